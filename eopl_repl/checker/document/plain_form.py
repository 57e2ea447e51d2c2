"""The rows of the plain form, as grammars/plain-form.peg has them."""

import re
from typing import Any

from parsimonious.exceptions import ParseError
from parsimonious.grammar import Grammar

from eopl_repl.syntax.scanner import grammar_text

_GRAMMAR: Any = Grammar(grammar_text("plain-form.peg"))

HEADING = re.compile(_GRAMMAR["heading"].re.pattern)
TREE_NUMBER = re.compile(_GRAMMAR["tree_number"].re.pattern)


def kind_of(row: str) -> str | None:
    """The name of the rule that a row begins as, if it is in the plain form."""
    try:
        kind: str = _GRAMMAR.match(row).children[0].expr_name
    except ParseError:
        return None
    return kind
