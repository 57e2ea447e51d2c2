"""The claims that stand among words, as in "since (value-of <<x>> ρ) = 10"."""

import re
from collections.abc import Iterator
from operator import add, mul, sub
from typing import NamedTuple

from eopl_repl.checker.document.markup import QUOTE
from eopl_repl.checker.document.sentences import CONSTANT
from eopl_repl.checker.marks import Mark, mark_of
from eopl_repl.checker.mistakes import Doubt, Mistake
from eopl_repl.syntax.source import Source, Span

_LONGEST = 2000  # characters of words that are searched
_BRACKETS = re.compile(rf"{QUOTE}|([(⌈⌊])|([)⌉⌋])")
_TERM_START = re.compile(
    r"[⌈⌊]*+\((?:[a-z]+-of|apply-[\w/]+|expval->\w+|[-+*/<>=]|[a-z]+\?)\s"
    r"|(?:(?<=[Ss]ince )|(?<=[Bb]ecause ))\("
)
_CALL_START = re.compile(rf"{_TERM_START.pattern}|(?<![\w(])\([^\W\d][^\s()]*+ ")
_SIGN = re.compile(r"`? *(?:=+>?|is|equals|gives|evaluates to) +`?")
_ENDS = r"(?! ?[-+*/] ?[\w(]|[\w/^]|[.,][0-9])"  # No more of a formula comes after it.
_VALUE = re.compile(CONSTANT + _ENDS)
_INFIX = re.compile(
    r"(?<![\w)./^*+-])(?<![-+*/] )(-?[0-9]{1,30})( [-+*] |[-+*])(-?[0-9]{1,30}) (?:=|is) "
    rf"(-?[0-9]{{1,60}}){_ENDS}"
)
_OPERATIONS = {"+": add, "-": sub, "*": mul}
_REASON = re.compile(r"(?i)\b(?:since|because)\b")
_OPERATION = r"(?:[-+*/]|[a-z]+\?)\((?:[^()]|\([^()]*+\))*+\)"
_BINDING = re.compile(
    rf"(?<![\w\[,?-])(?<!\S\()(?<![-+*/] )(?P<name>[a-z][\w?]*+|{_OPERATION}) "
    rf"(?:=|is|is bound to|maps to) (?P<value>{_VALUE.pattern})"
)


class Binding(NamedTuple):
    """As in "x is 10" or "zero?(x) is #f", which do not say in which environment."""

    program: str
    value: Span


def equations_in(words: Span, of_programs: bool = False) -> Iterator[tuple[Span, Span]]:
    """Each term that is said to equal another, with that other. Any call may be a program."""
    start = _CALL_START if of_programs else _TERM_START
    source, at, end = words.source, words.start, min(words.end, words.start + _LONGEST)
    while found := start.search(source.text, at, end):
        left = _bracketed(Span(source, found.start(), end))
        at = left.end if left else found.end()
        if left and (sign := _SIGN.match(source.text, at, end)):
            value = _VALUE.match(source.text, sign.end(), end)
            right = Span(source, *value.span()) if value else None
            if right is None and source.text[sign.end() : end].startswith(("(", "⌈", "⌊")):
                right = _bracketed(Span(source, sign.end(), end))
            if right:
                yield left, right
                at = right.start


def is_only_a_remark(words: Span) -> bool:
    """After `;`, words are passed over unless they give a reason or a whole judgement."""
    text = words.text
    return text.startswith((";", "%")) and not (_REASON.search(text) or "-of " in text)


def is_reason(claim: Span) -> bool:
    """Whether the row of a claim gives it as a reason, and so surely means it."""
    text = claim.source.text
    return bool(_REASON.search(text, text.rfind("\n", 0, claim.start) + 1, claim.start))


def false_arithmetic(source: Source) -> Iterator[Mark]:
    """As in "since 10 - 5 = 6", which is the same in every notation."""
    for found in _INFIX.finditer(source.text):
        left, sign, right, claimed = found.groups()
        true = _OPERATIONS[sign.strip()](int(left), int(right))
        if true != int(claimed):
            claim, said = Span(source, *found.span()), f"{left}{sign}{right} is {true}."
            if is_reason(claim):
                yield mark_of(Mistake("This aside is false", claim, said), claim.position()[0])
            else:
                yield mark_of(Doubt("This may be a claim", claim, said), claim.position()[0])


def bindings_in(words: Span) -> Iterator[Binding]:
    end = min(words.end, words.start + _LONGEST)
    for found in _BINDING.finditer(words.source.text, words.start, end):
        yield Binding(found["name"], Span(words.source, *found.span("value")))


def _bracketed(rest: Span) -> Span | None:
    """As far as the bracket that closes its first."""
    depth = 0
    for bracket in _BRACKETS.finditer(rest.source.text, rest.start, rest.end):
        depth += bool(bracket[1]) - bool(bracket[2])
        if bracket[2] and depth <= 0:
            return rest._replace(end=bracket.end())
    return None
