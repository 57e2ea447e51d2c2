"""Racket's exception structures, which is how a program sees an error."""

import re
from typing import cast

from eopl_repl.errors import EoplError, UserError
from eopl_repl.languages.scheme.data import Marker, Opaque, String
from eopl_repl.languages.scheme.writing import write
from eopl_repl.machine.values import Value

MARKS = Marker("continuation-mark-set")

# For each kind of error, its structure. The name of a structure begins with its parent's.
_STRUCTURES = {
    "type": "exn:fail:contract",
    "arity": "exn:fail:contract:arity",
    "division-by-zero": "exn:fail:contract:divide-by-zero",
    "unbound": "exn:fail:contract:variable",
    "syntax": "exn:fail:syntax",
    "input": "exn:fail:filesystem",
}
# Students' tests look for Racket's words in a message, so a handler sees them before ours.
_RACKETS_WORDS = (
    (r"^(\S+): (?=expected )", r"\1: contract violation; "),
    (r"^(.+?) (?=takes .* but was given)", r"\1: arity mismatch; it "),
    (r"^Cannot (?=call )", "application: not a procedure; cannot "),
    (r"bad value for the (\S+) field", r"bad value for \1 field"),
    (r"^(hash-ref|hash-update!?): the table has no key", r"\1: no value found for key;"),
    (r"^(\S+): index (\S+) is out of range", r"\1: index is out of range; index: \2"),
    (r"^No binding for (\S+)", r"\1: undefined; it has no binding"),
)


class Exn(Opaque):
    __slots__ = ("error", "message", "structure")

    def __init__(self, structure: str, message: str, error: EoplError | None = None) -> None:
        self.structure = structure
        self.message = String(message)
        self.error = error  # what it is reported as, if nothing catches it

    def is_a(self, structure: str) -> bool:
        return f"{self.structure}:".startswith(f"{structure}:")

    def written(self) -> str:
        return f"#(struct:{self.structure} {write(self.message)} {MARKS.written()})"

    def in_term(self) -> str:
        return f"#<{self.structure}>"


def seen_as(error: EoplError, message: str, structure: str = "exn:fail") -> EoplError:
    """Give the error the message and the structure that a program's handler is to see."""
    error.raised = Exn(structure, message, error)
    return error


def raised_by(error: EoplError) -> Value:
    """The value that a handler gets."""
    if error.raised is None:
        message = error.summary
        for ours, rackets in () if isinstance(error, UserError) else _RACKETS_WORDS:
            message = re.sub(ours, rackets, message)
        seen_as(error, message, _STRUCTURES.get(error.kind, "exn:fail"))
    return cast(Value, error.raised)
