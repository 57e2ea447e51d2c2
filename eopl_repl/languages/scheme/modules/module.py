"""A module: its forms, the modules declared inside it, and its frame once it has run."""

from collections.abc import Sequence
from typing import TypeGuard

from eopl_repl.languages.scheme.datums import Datum, ListDatum, abridged
from eopl_repl.languages.scheme.environments import Origin, TopFrame, global_env
from eopl_repl.machine.values import Environment
from eopl_repl.syntax.source import Source

DECLARERS = ("module", "module*", "module+")
_PRINTING = ("racket", "racket/base", "scheme", "scheme/base")  # each top-level value


class Module:
    def __init__(
        self, name: str, forms: Sequence[Datum], language: str, parent: "Module | None" = None
    ) -> None:
        self.name = name  # as a `require` writes it
        self.forms = forms
        self.language = language
        self.parent = parent
        self.sees_parent = False  # as a `module+` does
        self.source: Source | None = None  # if it is a whole file
        self.submodules: dict[str, Module] = {}
        self.frame: TopFrame | None = None
        self.has_run = False
        self.importer: Module | None = None  # the one that waits for it to run
        self.needs: list[Module] = []
        self.provided: list[Datum] = []  # the specs of its `provide` forms
        self.imported: dict[str, dict[str, Origin]] = {}  # by the text of each module path

    @property
    def prints(self) -> bool:
        return self.language in _PRINTING

    def submodule(self, name: str) -> "Module | None":
        if name not in self.submodules and (found := declared(name, self.forms, self)):
            self.submodules[name] = found
        return self.submodules.get(name)


def module_at(env: Environment) -> Module:
    """The module whose text is evaluated there. GE's is the session itself."""
    frame = global_env(env)
    if frame.module is None:
        frame.module = Module("the top level", (), "")
        frame.module.frame, frame.module.has_run = frame, True
    module: Module = frame.module
    return module


def is_declaration(datum: Datum) -> TypeGuard[ListDatum]:
    if not isinstance(datum, ListDatum) or datum.head not in DECLARERS:
        return False
    fewest = 2 if datum.head == "module+" else 3
    return len(datum.items) >= fewest and datum.items[1].name is not None


def declared(name: str, forms: Sequence[Datum], parent: Module | None) -> Module | None:
    """The module of that name among the forms. Those of `module+` are gathered into one."""
    pieces = [form for form in forms if is_declaration(form) and form.items[1].name == name]
    if not pieces:
        return None
    last = pieces[-1]
    if last.head == "module+":
        language, body = "#f", [form for piece in pieces for form in piece.items[2:]]
    else:
        language, body = abridged(last.items[2]), list(last.items[3:])
    module = Module(name, body, language, parent)
    if language == "#f" and parent:
        module.sees_parent, module.language = True, parent.language
    return module


def whole_text(forms: Sequence[Datum]) -> Module | None:
    """The module, if the forms are one `(module name language ...)`, as a #lang line implies."""
    match forms:
        case [ListDatum(head="module", items=[_, name, _, *_])] if name.name:
            return declared(name.name, forms, None)
    return None
