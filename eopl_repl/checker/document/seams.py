"""Whether a chain with no value yet goes on below a rule or a heading.

If it were cut in two there, each half could be right and the step between them wrong.
"""

import re
from collections.abc import Mapping, Sequence

from eopl_repl.checker.document import prose
from eopl_repl.checker.document.markup import QUOTE

_WORK = re.compile(r"(?s)\s*[⌈⌊]*\((?:.*(?:value-of|apply-)|(?:[-+*/]|if|\w+\?)\s).*[)⌉⌋]\s*")
_QUESTION = re.compile(r"[⌈⌊]*\(?\w+[-_ ]?of\b")
_TOKEN = re.compile(r"[\w?]+|\S")
_NAME = re.compile(r"(?<![\w#])[^\W\d][\w?!*/<>=-]*+(?!\w)")
_CALL_ON_CONSTANTS = re.compile(r"""\(([^\s()]+)(?:\s+(?:'\([^()]*\)|[^\s()]+))*\s*\)""")


def term_goes_on(chain: Sequence[str], below: str, is_ruled: bool) -> bool:
    """In the book's notation. `chain` has the rows since the last value, without definitions."""
    if not chain or not prose.BOOKS.search(chain[0]) or prose.DEFINITION.match(below):
        return False
    if chain[-1].endswith("="):
        return True
    if not is_work(chain[-1]) or prose.TREE_NUMBER.fullmatch(below):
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


def is_work(row: str) -> bool:
    """Whether the term that a row ends in is surely no value."""
    last = re.split(r"=(?![^\[\]]*+\]|[⌈\[])", re.sub(QUOTE, "", row))[-1]
    return bool(_WORK.fullmatch(last)) and not prose.REFERENCE.search(last)


def is_quoted_in(part: str, whole: str) -> bool:
    tokens = _TOKEN.findall(part.strip("<>«»⟨⟩").partition("...")[0])
    pattern = r"(?<![\w?-])" + r"\s*".join(map(re.escape, tokens)) + r"(?![\w?-])"
    return bool(re.search(pattern, whole))


def program_goes_on(
    chain: Sequence[str], below: str, is_ruled: bool, definitions: Mapping[str, str]
) -> bool:
    """In the substitution style. `definitions` has the text of each name's."""
    first, above = chain[0], chain[-1]
    if below.split() == first.split() or not (is_ruled or chain[1:]):
        return False
    if (called := called_on_constants(below)) and called == called_on_constants(first):
        # The same question about other numbers, unless the procedure has been seen to loop.
        return is_ruled and len(chain) > 1 and called == called_on_constants(above)
    names = _NAME.findall(above)
    known = {*names, *prose.CONSTANTS, "if", "error"}
    for name in names:  # it grows
        found = set(_NAME.findall(definitions.get(name, ""))) - known
        known |= found
        names += found
    return known.issuperset(_NAME.findall(below))  # no step makes up a name


def called_on_constants(text: str) -> str | None:
    call = _CALL_ON_CONSTANTS.fullmatch(text)
    return call[1] if call else None
