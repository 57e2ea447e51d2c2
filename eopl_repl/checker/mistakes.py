"""What can be the matter with a line: it is shown to be wrong, or we cannot tell."""

from collections.abc import Sequence
from typing import NamedTuple

from eopl_repl.derivation.chain import WrittenLine
from eopl_repl.errors import EoplError, one_of
from eopl_repl.syntax.layout import Doc, flat
from eopl_repl.syntax.rows import plain
from eopl_repl.syntax.source import Span

Where = Sequence[tuple[str, Doc]]  # names, each with what it stands for

BACKWARDS = "This goes backwards: it undoes work that the line above has done."

_LISTED = 12  # stretches of lines that are named
_QUOTED = 200  # characters of a term in a sentence


class Mistake(NamedTuple):
    """Why a line is `wrong`. An `EoplError` in its place makes the line `unread`."""

    summary: str
    span: Span
    finding: str = ""  # what belongs in the marked place
    rule: str = ""
    working: Sequence[WrittenLine] = ()  # the rule at work: a term, and what it gives
    hint: str | None = None
    is_demand: bool = False  # the line may be true, but it is not what was asked for

    @property
    def message(self) -> str:
        sentences = [f"{self.summary}.", self.finding]
        if self.working:
            redex, result = (in_sentence(line.term) for line in self.working)
            where = where_clause(self.working[1].where)
            sentences.append(f"By the rule `{self.rule}`, {redex} = {result}{where}.")
        return " ".join([sentence for sentence in (*sentences, self.hint) if sentence])


class Doubt(EoplError):
    """A line was read, but the file does not say enough to judge it."""

    kind = "syntax"


def rule_at_work(
    redex: Doc, result: Doc, rule: str, reason: str, where: Where = ()
) -> list[WrittenLine]:
    """The two lines of a mistake's `working`."""
    return [
        WrittenLine(1, True, redex, None, (), (), ""),
        WrittenLine(2, False, result, rule, [reason], where, ""),
    ]


def where_clause(where: Where) -> str:
    names = [f"{name} = {in_sentence(doc)}" for name, doc in where]
    return f", where {' and '.join(names)}" if names else ""


def in_sentence(term: Doc) -> str:
    return shortened(plain(flat(term)))


def shortened(text: str) -> str:
    return text if len(text) <= _QUOTED else f"{text[:_QUOTED]} ..."


def lines_named(numbers: Sequence[int]) -> str:
    """As in lines 1-3, 7 and 9."""
    known = set(numbers)
    lines = sorted(known)
    firsts = [line for line in lines if line - 1 not in known]
    lasts = [line for line in lines if line + 1 not in known]
    named = [f"{a}-{b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True)]
    if len(named) > _LISTED:
        named[_LISTED:] = ["more"]
    return ("lines " if lines[1:] else "line ") + one_of(named).replace(" or ", " and ")
