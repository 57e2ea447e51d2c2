"""What stands between << and >> in an equation: words, marks, metavariables and repetitions."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias
from unicodedata import normalize

from eopl_repl.errors import RulesError
from eopl_repl.syntax.source import Span

# A sort is the rule of the grammar that a metavariable stands for.
EXPRESSION, BOOL_EXPRESSION = "expression", "bool_expression"
IDENTIFIER, NUMBER, ANNOTATION = "identifier", "number", "annotation"
SORTS = {
    **dict.fromkeys(("exp", "body", "rator", "rand"), EXPRESSION),
    "bool-exp": BOOL_EXPRESSION,
    "var": IDENTIFIER,
    "num": NUMBER,
    "ty": ANNOTATION,
}
METAVARIABLES = (
    "The metavariables are exp, body, rator, rand, var and num, each with optional digits."
)

_TOKEN = re.compile(
    r"""(?P<space>\s*)
        (?: (?P<close> \}(?P<times>[*+]) (?:\((?P<between>[,;]|[^\s\w(){}?]+)(?P<optional>\?)?\))? )
          | (?P<word> %?[^\W\d_][\w?-]* | -?[0-9]+ ) (?P<suffix>[*!])?
          | (?P<mark> [(){}\[\],;] | (?:(?!-[0-9])[^\s\w(){}\[\],;])+ | \S ) )""",
    re.VERBOSE,
)
_DEEPEST = 10  # repetitions inside one another


class Literal(NamedTuple):
    text: str
    span: Span
    spaced: bool  # from what is before it


class Meta(NamedTuple):
    name: str
    sort: str
    span: Span
    spaced: bool

    @property
    def is_phrase(self) -> bool:
        return self.sort not in (IDENTIFIER, NUMBER, ANNOTATION)


class Repeat(NamedTuple):
    items: "Pattern"
    least: int
    separator: Literal | None
    optional: bool  # the separator may be left out
    names: tuple[str, ...]  # of the metavariables inside, at any depth
    span: Span
    spaced: bool


Item: TypeAlias = Literal | Meta | Repeat
Pattern: TypeAlias = tuple[Item, ...]


def spelled(name: str) -> str:
    """One spelling for exp1, exp₁ and exp_1, and for ρ, rho and \\rho."""
    if not name.isalnum() or not name.isascii():
        name = re.sub(r"_\{?([0-9]+)\}?$", r"\1", normalize("NFKC", name).strip("$"))
    return re.sub(r"^\\?rho(?=[0-9']*$)", "ρ", name) if "rho" in name else name


def sort_of(name: str) -> str | None:
    return SORTS.get(name.rstrip("0123456789"))


def read_pattern(quote: Span) -> Pattern:
    """`quote` includes its brackets."""
    source, start, end = quote
    width = 2 if source.text[start] == source.text[start + 1] else 1
    items: list[Item] = []
    at = start + width
    while token := _TOKEN.match(source.text, at, end - width):
        spaced, first, at = bool(token["space"]), token.end("space"), token.end()
        name = spelled(token["word"] or "")
        if sort := sort_of(name):
            at = token.end("word")
            items.append(Meta(name, sort, Span(source, first, at), spaced))
        elif token["close"]:
            _close(items, token, Span(source, first, at))
        else:
            items.append(Literal(source.text[first:at], Span(source, first, at), spaced))
    return tuple(items)


def _close(items: list[Item], token: re.Match[str], closer: Span) -> None:
    """Gather what follows the last { that is still open. Any other brace is only a mark."""
    at, inner = len(items), 0
    while (at := at - 1) >= 0 and not (is_text(items[at], "{") and not inner):
        inner += is_text(items[at], "}") - is_text(items[at], "{")
    if at < 0:
        raise RulesError("This repetition never began", closer, "Write it as {exp}*.")
    opener, *inside = items[at:]
    span = opener.span.to(closer)
    depths = dict(metas(tuple(inside)))
    if not depths or max(depths.values()) >= _DEEPEST or may_be_empty(inside):
        hint = "Repeat something with a metavariable in it, as in {exp}* or {var = exp}+."
        raise RulesError("This cannot be repeated", span, hint)
    separator = Literal(token["between"], closer, False) if token["between"] else None
    names = tuple(dict.fromkeys(meta.name for meta in depths))
    least, optional = int(token["times"] == "+"), bool(token["optional"])
    items[at:] = [Repeat(tuple(inside), least, separator, optional, names, span, opener.spaced)]


def is_text(item: object, *texts: str) -> bool:
    return isinstance(item, Literal) and item.text in texts


def may_be_empty(items: Sequence[Item]) -> bool:
    return all(isinstance(item, Repeat) and not item.least for item in items)


def metas(pattern: Pattern, depth: int = 0) -> Iterator[tuple[Meta, int]]:
    """Each metavariable, and how many repetitions are around it."""
    for item in pattern:
        if isinstance(item, Meta):
            yield item, depth
        elif isinstance(item, Repeat):
            yield from metas(item.items, depth + 1)


def literals(pattern: Pattern) -> Iterator[Literal]:
    for item in pattern:
        if isinstance(item, Literal):
            yield item
        elif isinstance(item, Repeat):
            yield from literals(item.items)
            yield from [item.separator] if item.separator else ()


def skeleton(pattern: Pattern) -> tuple[object, ...]:
    """The same for patterns that differ only in the names of their metavariables."""
    return tuple(
        item.text
        if isinstance(item, Literal)
        else [item.sort.removeprefix("bool_")]
        if isinstance(item, Meta)
        else (skeleton(item.items), item.least, item.separator and item.separator.text)
        for item in pattern
    )


def written(pattern: Pattern, by_sort: bool = False, singular: bool = False) -> str:
    """As in its equation, or `by_sort` as the book writes a production."""
    texts = []
    for item in pattern:
        if isinstance(item, Literal):
            text = item.text
        elif isinstance(item, Meta):
            sort = "type" if item.sort == ANNOTATION else item.sort
            text = sort.capitalize().replace("_", "-") if by_sort else item.name
        else:
            text = written(item.items, by_sort, singular)
            shown = "?" * (item.optional and not by_sort)
            between = f"({item.separator.text}{shown})" if item.separator else ""
            text = text if singular else f"{{{text}}}{'*+'[item.least]}{between}"
        texts.append(" " * item.spaced + text)
    return "".join(texts).strip()
