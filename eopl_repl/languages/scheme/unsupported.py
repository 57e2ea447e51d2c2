"""What other Schemes have and this one lacks, so that a program that uses it is told by name."""

from typing import NamedTuple


class Missing(NamedTuple):
    feature: str  # with its verb
    names: str
    hint: str | None = None
    is_syntax: bool = False  # its operands are no expressions, so analysis stops at it

    def summary(self, name: str) -> str:
        return f"{name}: {self.feature} not supported"


_HANDLERS = "Use with-handlers, as in (with-handlers ([exn:fail? exn-message]) (car 1))."
_MISSING = (
    Missing(
        "this kind of macro is",
        "syntax-case syntax-parse define-macro defmacro er-macro-transformer sc-macro-transformer "
        "rsc-macro-transformer",
        "Use syntax-rules.",
        True,
    ),
    Missing("this kind of structure is", "define-structure", "Use struct.", True),
    Missing("contracts are", "define/contract", "Use define.", True),
    Missing("classes are", "class class* interface", "Use define-datatype or struct.", True),
    Missing("sets are", "list->set set-add set-member? set-union", "Use a list, or a hash table."),
    Missing("nondeterminism is", "amb", None, True),
    Missing(
        "this form of handler is",
        "with-exception-handler call-with-exception-handler raise-continuable ignore-errors",
        _HANDLERS,
    ),
    Missing(
        "file ports are",
        "open-input-file open-output-file call-with-input-file call-with-output-file "
        "with-input-from-file with-output-to-file "
        "file-exists? delete-file transcript-on transcript-off",
        "load reads a program, and display writes to the screen.",
    ),
    Missing(
        "this part of SLLGEN is",
        "sllgen:make-stream-scanner",
        "Use sllgen:make-string-scanner.",
        True,
    ),
    Missing("complex numbers are", "make-rectangular make-polar"),
    Missing("threads are", "parallel-execute thread make-thread", "Call the procedures in turn."),
    Missing("pictures are", "paint einstein segments->painter draw-line"),
)
_KEYWORD = Missing("keyword arguments are", "")
_BY_NAME = {name: missing for missing in _MISSING for name in missing.names.split()}


def unsupported(name: str) -> Missing | None:
    return _KEYWORD if name.startswith("#:") else _BY_NAME.get(name)
