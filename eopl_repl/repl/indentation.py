"""Where the next line of an unfinished program begins."""

import re

from eopl_repl.repl.brackets import brackets_of, tokens_of
from eopl_repl.repl.typed import EntryProgram, code_of, fault_in
from eopl_repl.session.state import Session
from eopl_repl.syntax.peg import SyntaxFailure

STEP = 2

# By custom, these indent their bodies. Other lists line up under their first operand.
_HAS_BODY = re.compile(r"define.*|let(rec)?\*?(-values)?|lambda|λ|begin|when|unless|do|cases?")


def indentation(session: Session, before: str) -> int:
    """The column at which to go on, after the text `before`."""
    code = code_of(session, before)
    if not code.text:
        return STEP if before.strip() else 0  # a command, whose program is still to come
    tokens = tokens_of(code)
    if tokens and tokens[-1].type == "<open_string>":  # spaces would become a part of it
        return 0
    bracket = max(brackets_of(code).unclosed, default=-1)
    fault = fault_in(session, before)
    if isinstance(fault, SyntaxFailure) and fault.incomplete and fault.failure.inside:
        failure = fault.failure
        opener = failure.tokens[failure.opener]
        if opener.start > bracket and opener.type.rstrip("*").isalpha():
            # As the book has it: `in` under its `let`, and a body a step further in.
            is_body = "<expression>" in failure.expected
            column = _column(failure.source.text, opener.start)
            return column + STEP if is_body else column
    return _inside(code, bracket) if bracket >= 0 else 0


def _inside(code: EntryProgram, bracket: int) -> int:
    text = code.text
    column = _column(text, bracket)
    line_end = f"{text}\n".index("\n", bracket)
    items = [token for token in tokens_of(code) if bracket < token.start < line_end]
    is_plain_list = text[bracket - 1 : bracket].strip(" \t\n([")  # as in -(a, or in '(1 2
    if is_plain_list or not items or text[items[0].start] in "(['`":
        return column + 1
    if _HAS_BODY.fullmatch(text[items[0].start : items[0].end]):
        return column + STEP
    return _column(text, items[1].start) if items[1:] else column + 1


def _column(text: str, offset: int) -> int:
    return offset - text.rfind("\n", 0, offset) - 1
