"""The names that a right side may use at one place, and the faults in using them."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from eopl_repl.errors import RulesError, did_you_mean
from eopl_repl.rules.syntax.patterns import ANNOTATION, METAVARIABLES, Meta, Pattern, metas, sort_of
from eopl_repl.syntax.source import Span


class Known(NamedTuple):
    depths: Mapping[str, int]  # for each name, the repetitions that it still has to stand in
    phrases: frozenset[str] = frozenset()  # those that are known to be expressions
    here: str | None = None  # what a form's left side calls its environment
    annotations: frozenset[str] = frozenset()

    @staticmethod
    def of(pattern: Pattern, here: str | None = None) -> "Known":
        depths: dict[str, int] = {}
        for meta, depth in metas(pattern):
            if meta.name in depths:
                hint = f"Give each its own number, as in {_renumbered(meta)}."
                raise RulesError(f"{meta.name} stands twice on the left side", meta.span, hint)
            depths[meta.name] = depth
        phrases = frozenset(meta.name for meta, _ in metas(pattern) if meta.is_phrase)
        annotations = frozenset(name for name in depths if sort_of(name) == ANNOTATION)
        return Known(depths, phrases, here, annotations)

    def adding(self, depths: Mapping[str, int]) -> "Known":
        here = None if self.here in depths else self.here
        phrases, annotations = self.phrases - set(depths), self.annotations - set(depths)
        return Known({**self.depths, **depths}, phrases, here, annotations)

    def including(self, inner: "Known") -> "Known":
        known = self.adding(inner.depths)
        return known._replace(phrases=known.phrases | inner.phrases)

    def use(self, name: str, span: Span) -> None:
        """Refuse a name that stands for nothing here, or for several things."""
        if name not in self.depths:
            raise self.missing(name, span)
        if self.depths[name]:
            hint = f"The left side repeats it, so use it inside a repetition: {{... {name} ...}}*"
            raise RulesError(f"{name} stands for several, but is used as one", span, hint)

    def missing(self, name: str, span: Span) -> RulesError:
        names = [*self.depths, *([self.here] if self.here else [])]
        hint = f"It has {', '.join(names)}." if names else "It has no metavariables."
        if not sort_of(name) and not name.startswith("ρ"):
            hint = did_you_mean(name, names) or f"{hint} {METAVARIABLES}"
        return RulesError(f"The left side has no {name}", span, hint)

    def repeating(self, used: Iterator[tuple[str, int]], span: Span) -> tuple[list[str], "Known"]:
        """The names that drive a repetition, and what is known inside it.

        `used` has each name in it, and the further repetitions around that.
        """
        mentions = list(used)
        names = list({name: None for name, inner in mentions if self.depths.get(name, 0) > inner})
        if not names:
            unknown = (name for name, _ in mentions if sort_of(name) and name not in self.depths)
            if name := next(unknown, None):
                raise self.missing(name, span)
            hint = "A repetition needs a metavariable that the left side repeats, as in {exp}*."
            raise RulesError("Nothing in this repetition repeats", span, hint)
        depths = {**self.depths, **{name: self.depths[name] - 1 for name in names}}
        return names, self._replace(depths=depths)


def _renumbered(meta: Meta) -> str:
    stem = meta.name.rstrip("0123456789")
    return f"{stem}1 and {stem}2"
