"""Other ways to punctuate a term, rewritten as the book's. What is quoted is left alone."""

import re
from typing import NamedTuple

from eopl_repl.checker.document.markup import ARROW, OPEN_QUOTE, QUOTE
from eopl_repl.checker.terms.nodes import EVALUATOR
from eopl_repl.syntax.source import Source
from eopl_repl.syntax.typography import Edit

# The book's hyphenated words, as in (Value of ...), (numval 3) and (apply_env ...).
_HYPHENATED = (
    r"(?i:(value|type)[-_]?\s?(of)(?=[-/]\w|\s*[<«⟨(\"])|(?<=\()(value)[_ ]?(of)\b"
    r"|(num|bool|proc|list)[-_]?\s?(val)\b|(apply|extend|empty|init)[-_]?(env|procedure)(?![^\W_]))"
)
_FRAMES = r"(?:\[(?:[^\[\]]|\[[^\[\]]*\])*+\]\s?)*+"
_WORDS = re.compile(
    rf"""(?x)
      (?P<quote> {QUOTE} )
    | (?<![\w-]) (?P<hyphenated> {_HYPHENATED} )
    | (?<=\() (?P<procedure> (?:apply-)?closure(?=\ ) | apply-proc(?=\ ) )
    | (?<![\w-]) (?P<boolean> \#[TF]\b | True\b | False\b | TRUE\b | FALSE\b )
    | (?<![\w-]) (?P<subscript> (?:ρ|rho|σ|sigma) [ ] [0-9]+ (?=[ ]*(?:[)=,.\]]|\r?$)) )
    | (?<![\w-]) (?P<let> (?i:suppose|assume|define|given|take|here)(?:\ that)?:?
                 (?=\s+\S+\s*(?::?=|be\b|is\b)) )
    | (?P<sign> :=|≜
              | (?<=[)⌉]\ ) (?:which\ )? (?:is|equals|gives|yields|(?:evaluates|reduces)\ to)
                (?=\ +[-0-9\#⌈(])
              | (?<=\S\ )(?:be|is)(?=\s+(?:[\[{{]|\(\w+-env|<<)) )
    | (?P<store> (?<![\w-]) (?i:store) (?=:?[ ]*[\[{{]) :? )
    | (?P<empty> ∅ | (?<![\w(-])empty-env(?![\w(-]) )
    """,
    re.MULTILINE,
)
_UNBRACKETED = re.compile(
    rf"""(?x)
      {QUOTE} | \(\s*[\w/-]+
    | (?P<term> (?<![\w-]) (?: {EVALUATOR.pattern} \s* {QUOTE} ,? [ ]* {_FRAMES} [\w']*
                             | (?:num|bool)-val [ ]+ [\w\#-]+ ) )
    """
)
_TOKEN = re.compile(
    rf"""(?x)
      (?P<quote> {QUOTE} ) | (?P<open> [(\[{{⌈⌊] ) | (?P<close> [)\]}}⌉⌋] ) | (?P<comma> , )
    | (?P<arrow> {ARROW} | (?<!pending):(?=\s*[-\w\#⌈(\[]) ) | (?P<sign> = ) | (?P<row> [\n\r] )
    | (?P<word> (?: expval->\w+ | (?!{OPEN_QUOTE}|{ARROW})[^\s()\[\]{{}}⌈⌉⌊⌋,=:] )++ )
    """
)
# A helper of a rules file may end in -of too, and take a value.
_TAKES_A_PHRASE = re.compile(r"(?:value|type|translation|result)-of(?:[-/][a-z-]+)?")
_CALLED = re.compile(
    rf"{EVALUATOR.pattern}|\w+-val|expval->\w+|\w+\?|floor|ceil(?:ing)?|minus|\w+-env|[\w-]+-cont"
    r"|ref|loc"
)
# A [ that puts a value in front of an environment, as in [2]ρ. One in a quote is passed over.
_FRONT = re.compile(
    rf"{QUOTE}|"
    r"\[(?=(?:(?:[^\[\]=.\n\r]|\[-?[0-9]+\]){1,200}+\]\[?){1,20}+"
    r"(?:ρ|rho|s?env|p)[0-9₀-₉']*+(?![\w-]))"
)
_CELLS = r"\[[0-9]+ ?="
_STORE = re.compile(rf"(?s)(?:σ|sigma)[0-9₀-₉']*|{_CELLS}.*")
_OTHER_QUOTES = {'"': '"', "'": "'", "<": ">", "⟨": "⟩", "〈": "〉"}


class _OpenGroup(NamedTuple):
    opener: re.Match[str] | None
    callee: tuple[int, int] | None  # the word that it follows with no space
    items: list[tuple[int, int]]
    commas: list[int]
    edits: int  # how many were made before it


def respelled(source: Source) -> Source:
    source = source.edited(filter(None, map(_word, _WORDS.finditer(source.text))))
    terms = [found.span() for found in _UNBRACKETED.finditer(source.text) if found["term"]]
    source = source.edited(edit for a, b in terms for edit in _around(source.text, a, b, "(", ")"))
    source = source.edited(_punctuation(source.text))
    fronts = [found for found in _FRONT.finditer(source.text) if found[0] == "["]
    return source.edited((*found.span(), "[|") for found in fronts)


def _word(found: re.Match[str]) -> Edit | None:
    plain = found[0]
    if found["hyphenated"]:
        plain = "-".join([part for part in found.groups() if part][1:]).lower()
    elif found["procedure"]:
        plain = "apply-procedure" if "-" in plain else "procedure"
    elif found["boolean"]:
        plain = plain.lower()
    elif found["subscript"]:
        plain = plain.replace(" ", "")
    elif found["store"]:
        plain = "store ="
    elif not found["quote"]:
        plain = "Let" if found["let"] else "=" if found["sign"] else "[]"
    return None if plain == found[0] else (*found.span(), plain)


def _punctuation(text: str) -> list[Edit]:
    """Arrows for =, f(a,b) for (f a b), and an expression that has other quotes or none."""
    edits: list[Edit] = []
    groups = [_OpenGroup(None, None, [], [], 0)]
    has_sign = False  # on this row; after one, -> is part of what is said
    for token in _TOKEN.finditer(text):
        kind, group = token.lastgroup, groups[-1]
        if kind == "open":
            last = group.items[-1] if group.items else None
            is_call = (
                last
                and last[1] == token.start()
                and token[0] == "("
                and text[last[1] - 1] not in ")]>»⌉⌋"
            )
            groups.append(_OpenGroup(token, last if is_call else None, [], [], len(edits)))
        elif kind == "close" and group.opener:
            groups.pop()
            _close(text, group, groups[-1], edits)
            groups[-1].items.append((group.opener.start(), token.end()))
        elif kind == "arrow":
            is_binding = group.opener and group.opener[0] in "[{" and len(group.items) > 0
            is_step = not group.opener and token[0] != ":" and not (has_sign and token[0] in "->→")
            if is_binding or is_step:
                edits.append((*token.span(), "="))
        elif kind == "comma":
            group.commas.append(token.start())
        elif kind in ("sign", "row"):
            has_sign = kind == "sign" and (has_sign or not group.opener)
        else:
            group.items.append(token.span())
    return sorted(edits)


def _close(text: str, group: _OpenGroup, outer: _OpenGroup, edits: list[Edit]) -> None:
    assert group.opener
    items = group.items
    if group.callee:
        word = text[slice(*group.callee)]
        is_head = (
            outer.opener and outer.opener[0] == "(" and not outer.callee and len(outer.items) == 1
        )
        if (group.commas and not word.lstrip("-").isdigit()) or (
            _CALLED.fullmatch(word) and not is_head
        ):
            edits.append((group.callee[0], group.opener.end(), f"({word} "))
            items = [group.callee, *items]
    if len(items) > 3 and _STORE.fullmatch(text[slice(*items[-1])]):
        items = items[: _environment(text, items, _CELLS)]
    head = text[slice(*items[0])] if items else ""
    if head.endswith("/k") and len(items) > 3:  # less its continuation, which may be f(a,b)
        items = items[: -2 if items[-2][1] == items[-1][0] else -1]
    is_procedure = head == "procedure" and len(items) > 3
    if is_procedure:
        items = items[1:]  # Its body comes after its parameters.
    if len(items) > 1 and (is_procedure or _TAKES_A_PHRASE.fullmatch(head)):
        last = len(items) if head.endswith("program") else _environment(text, items)
        start, stop = items[1][0], items[max(last, 2) - 1][1]
        written = text[start:stop]
        if last < 2 or re.search(QUOTE, written) or re.fullmatch(r"[\w?#'.-]+", written):
            return  # a lone word may be a name for an expression, which is known only later
        edits[group.edits :] = [one for one in edits[group.edits :] if not start <= one[0] < stop]
        if _OTHER_QUOTES.get(written[0]) == written[-1]:
            edits += [(start, start + 1, "<<"), (stop - 1, stop, ">>")]
        elif not re.match("<<|«", written) and not re.search(">>|»", written):
            edits += _around(text, start, stop, "<<", ">>")


def _environment(text: str, items: list[tuple[int, int]], frame: str = r"[\[{]") -> int:
    """The index of the item where the last argument begins: frames, and what they extend."""
    index = len(items) - 1
    while index > 2 and re.match(frame, text[slice(*items[index - 1])]):
        index -= 1
    return index


def _around(text: str, start: int, end: int, left: str, right: str) -> list[Edit]:
    return [(start, start + 1, left + text[start]), (end, end, right)]
