"""A step that is told in a sentence, as in "So we end with 5"."""

import re
from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

_ATOM = r"(?:-?[0-9]+(?:/[0-9]+)?|#[tf]|true|false)"
CONSTANT = rf"(?:{_ATOM}|[⌈\[]{_ATOM}[⌉\]]|\(\w+-val {_ATOM}\))"
_CLOSING = r"(?:,? (?:as|at|in|under|which is) [a-zρ ]+0?)?[.!]?$"
_LINK = r"(?:so|thus|hence|therefore|finally|and|then|next|now)"
_RESULTS = (
    r"(?:gives?|gets?|yields|equals|becomes|obtain|returns|end (?:up )?(?:with|at)|are left with"
    r"|arrive at|(?:evaluates|reduces|simplifies) to)(?: us)?:?"
)
_SAID = re.compile(
    r"(?i)(?:\b(?:answer|result|ans|output|(?:the|final|its|^)\s*value)"
    r"(?: (?:of (?:the|this) \w+ )?is(?: therefore)?:?| ?(?:[-=]+>|[:=.→])|)"
    r"|\b(?:we|which|that|this|it|program|whole \w+) (?:finally )?"
    rf"(?:{_RESULTS}|is:?|have:?)"
    r"|^(?:so|thus|hence|therefore|finally|giving|gives|equals),?)"
    rf"\s*(?P<step>{CONSTANT}(?={_CLOSING})|[⌈\[(].*[⌉\])](?=[.!]?$))"
)
_SAID_FIRST = re.compile(
    rf"(?i)(?P<step>{CONSTANT}),? (?:is (?:the|our|my) (?:final )?(?:answer|result|value)"
    r"|as (?:required|expected|needed|wanted))[.!]?$"
)
_CONCLUDED = re.compile(
    r"(?i)(?:so|thus|hence|therefore|in the end|in conclusion)\b.*"
    r"(?:(?:evaluates|reduces) to|returns|has(?: the)? value|(?:value|result) of .* is) +"
    rf"(?P<step>{CONSTANT})(?={_CLOSING})"
)
_HINTED = re.compile(
    rf"(?i)(?:\b(?:{_RESULTS}|giving|leav(?:es|ing)|makes|produces|raises|results in|be|is|with|to)"
    rf"|:) +(?:an )?(?P<step>{CONSTANT}|error)(?={_CLOSING})"
)
_OF_A_NAME = re.compile(r"(?i)(?:\b[a-z][0-9]?|bound|maps|set) $")
_LEAD = re.compile(rf"(?i)(?:[^(=]*?\b{_RESULTS}|(?:{_LINK},? )*(?:{_LINK},?|evaluate)) +")
_INFIX = re.compile(r"-?[0-9]+ [-+*/] -?[0-9]+(?=[.,]?$)")
_ONLY_WORDS = re.compile(r"[.,:]?(?: (?:and|so|then|which|as|by)\b[a-zA-Z ,]*[.:]?)?")

# Words that stand for = between a term and its value.
SIGN = re.compile(
    rf"(?i)(?:{_LINK},? )*(?:i\.e\.,?|giving|we (?:get|have|obtain)|the (?:answer|result) is"
    rf"|(?:which )?(?:is|gives|equals))(?= +{CONSTANT}\.?[ \t]*(?![^\n\r]))"
    rf"|(?:which )?(?:evaluates|reduces) to(?= +(?:\(|{CONSTANT}\.?[ \t]*(?![^\n\r])))"
)


class When(Enum):
    """When it is a step, since a sentence may as well speak of a part."""

    ALWAYS = auto()
    LAST = auto()  # "We look up x, which is 10", if no step follows it
    MISSING = auto()  # "Subtracting gives 4", if the chain has no other value


class Told(NamedTuple):
    start: int
    end: int
    when: When = When.ALWAYS

    @property
    def is_guess(self) -> bool:
        return self.when is not When.ALWAYS


def value_in(row: str) -> Told | None:
    if len(row) > 500 or re.search(r"-of\b|=.*=", row):
        return None
    if re.search(rf"{_RESULTS} \(.*\),? which ", row):  # the term is a step too
        return None
    if found := _SAID_FIRST.match(row) or _SAID.search(row):
        is_late = found.start() > len("and then so ") and "(" not in found["step"]
        is_sure = not is_late or "answer" in row
        return Told(*found.span("step"), When.ALWAYS if is_sure else When.LAST)
    if found := _CONCLUDED.match(row):
        return Told(*found.span("step"), When.LAST)
    if (found := _HINTED.search(row)) and not _OF_A_NAME.search(row[: found.start()]):
        return Told(*found.span("step"), When.MISSING)
    return None


def term_in(row: str, is_program: Callable[[str], bool]) -> Told | None:
    """What "which becomes" or "Next," leads up to."""
    if len(row) > 500 or not (lead := _LEAD.match(row)):
        return None
    start = lead.end()
    if infix := _INFIX.match(row, start):
        return Told(*infix.span())
    ends = [found.end() for found in re.finditer(r"[\w)](?![\w)])", row) if found.end() > start]
    end = next((at for at in ends if _ONLY_WORDS.fullmatch(row, at)), None)
    return Told(start, end) if end and is_program(row[start:end]) else None
