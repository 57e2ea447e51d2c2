"""Lines that are drawn across a page and are no bar of a tree.

If a chain were cut in two at one, each half could be right and the step between them wrong.
"""

import re
from collections.abc import Sequence

from eopl_repl.checker.document import plain_form, prose
from eopl_repl.checker.document.entries import Entry
from eopl_repl.checker.document.markup import QUOTE
from eopl_repl.checker.terms.quotes import is_quoted_in

_NEAR = 60  # entries below a bar, among which a premise's expression is looked for
_WORK = re.compile(r"(?s)\s*[⌈⌊]*\((?:.*(?:value-of|apply-)|(?:[-+*/]|if|\w+\?)\s).*[)⌉⌋]\s*")
_QUESTION = re.compile(r"[⌈⌊]*\(?\w+[-_ ]?of\b")


def without_dividers(entries: Sequence[Entry]) -> tuple[list[Entry], list[Entry]]:
    """The other entries, and the lines that are drawn across a chain or between two."""
    kept: list[Entry] = []
    dividers: list[Entry] = []
    chain: list[str] = []
    for at, entry in enumerate(entries):
        text = entry.span.text
        if _is_line(text):
            below = entries[at + 1 : at + 2]
            if any(_goes_on(chain, one.span.text, True) for one in below) or _divides(entries, at):
                dividers.append(entry)
                continue
        if at and dividers and dividers[-1] is entries[at - 1]:
            entry = entry._replace(opens=True, is_ruled=not (entry.opens or dividers[-1].opens))
        if entry.opens and _goes_on(chain, text, entry.is_ruled):
            entry = entry._replace(opens=False, is_apart=False)
        is_new = entry.opens or not chain or not (chain[-1][-1:] == "=" or _is_work(chain[-1]))
        if not prose.DEFINITION.match(text):
            chain = [] if is_new and not entry.is_signed else chain
            chain.append(text)
        kept.append(entry)
    return kept, dividers


def _is_line(text: str) -> bool:
    is_work = prose.BOOKS.search(text) or "=" in prose.BAR.sub("", text)
    return bool(prose.BAR.search(text)) and not is_work


def _divides(entries: Sequence[Entry], index: int) -> bool:
    """Whether a line is drawn between answers or under a title."""
    text = entries[index].span.text
    below = entries[index + 1 : index + _NEAR]
    if not below or below[0].opens or not any(prose.BOOKS.search(one.span.text) for one in below):
        return not any(mark in text for mark in "()") or bool(prose.BAR.match(text))
    if entries[index].opens or not prose.BAR.fullmatch(text):
        return False
    top = index - 1
    while not (entries[top].opens or entries[top].is_apart):
        top -= 1
    if not (entries[index].is_apart or below[0].is_apart or entries[index - 1].is_signed):
        return False
    quotes = [re.findall(QUOTE, one.span.text) for one in entries[top:index]]
    above = next((found[0] for found in quotes if found), "")
    parts = re.findall(QUOTE, below[0].span.text)
    is_beside = re.search(r"=.*\S  +\(\w+-of", below[0].span.text) and not below[0].is_apart
    if is_beside and any(is_quoted_in(part, above) for part in parts):
        return False  # These are premises, under their conclusion.
    wholes = [quote for one in below for quote in re.findall(QUOTE, one.span.text)]
    return not any(is_quoted_in(above, whole) for whole in wholes)


def _goes_on(chain: Sequence[str], below: str, is_ruled: bool) -> bool:
    """In the book's notation. `chain` has the rows since the last value, without definitions."""
    if not chain or not prose.BOOKS.search(chain[0]) or prose.DEFINITION.match(below):
        return False
    if chain[-1].endswith("="):
        return True
    if not _is_work(chain[-1]) or plain_form.TREE_NUMBER.fullmatch(below):
        return False
    if prose.SIGN.match(below):
        return True
    if not (is_ruled or chain[1:]):  # a question that is left unanswered
        return False
    if not _QUESTION.match(below):
        is_term = prose.BOOKS.search(below) or re.match(r"\([-+*/] |\(if |-?[0-9]|#[tf]", below)
        return bool(is_term)
    quotes, own = re.findall(QUOTE, " ".join(chain)), re.findall(QUOTE, below)[:1]
    is_again = bool(quotes) and any(is_quoted_in(quotes[0], one) for one in own)
    return not is_again and any(is_quoted_in(one, whole) for one in own for whole in quotes)


def _is_work(row: str) -> bool:
    """Whether the term that a row ends in is surely no value."""
    last = re.split(r"=(?![^\[\]]*+\]|[⌈\[])", re.sub(QUOTE, "", row))[-1]
    return bool(_WORK.fullmatch(last)) and not prose.REFERENCE.search(last)
