"""What the specs of `provide` give out, once the module has run."""

from collections.abc import Sequence

from eopl_repl.errors import ParseError, did_you_mean
from eopl_repl.languages.scheme.datums import Datum, ListDatum, abridged
from eopl_repl.languages.scheme.environments import (
    Origin,
    built_ins,
    frame_of,
    imported,
    value_in,
)
from eopl_repl.languages.scheme.forms.form import SPECIAL_FORMS, Malformed, parts_of, word_of
from eopl_repl.languages.scheme.forms.scopes import Alias
from eopl_repl.languages.scheme.forms.structs import Constructor
from eopl_repl.languages.scheme.modules.imports import Names
from eopl_repl.languages.scheme.modules.module import Module
from eopl_repl.languages.scheme.modules.paths import is_built_in
from eopl_repl.languages.scheme.unsupported import unsupported


def exports_of(module: Module) -> Names:
    try:
        return _Exporter(module).each(module.provided)
    except Malformed as error:
        raise ParseError(f"provide: {error.summary}", error.span) from None


class _Exporter:
    def __init__(self, module: Module) -> None:
        assert module.frame is not None
        self.module = module
        self.frame = module.frame

    def each(self, specs: Sequence[Datum]) -> Names:
        return {name: origin for spec in specs for name, origin in self.one(spec).items()}

    def one(self, spec: Datum) -> Names:
        if not isinstance(spec, ListDatum):
            return self.named(spec, spec)
        parts = spec.items[1:]
        match spec.head, parts:  # the words without -out are mzscheme's
            case ("all-defined-out" | "all-defined" | "all-defined-except", _):
                imports = self.frame.imports
                own = {n: Origin(self.frame, n) for n in self.frame.bindings if not imports.get(n)}
                return _without(own, self.each(parts))
            case ("all-from-out" | "all-from", _):
                return {name: origin for path in parts for name, origin in self.came(path).items()}
            case ("all-from-except", [path, *names]):
                return _without(self.came(path), self.each(names))
            case ("except-out", [inner, *names]):
                return _without(self.one(inner), self.each(names))
            case ("prefix-out", [prefix, inner]):
                return {word_of(prefix) + name: origin for name, origin in self.one(inner).items()}
            case ("rename", [old, new]):
                return self.named(old, new)
            case ("rename-out", _):
                pairs = [parts_of(part, "(name new-name)", 2, 2) for part in parts]
                return {n: o for old, new in pairs for n, o in self.named(old, new).items()}
            case ("struct-out" | "struct", [name, *_]):
                return self.structure(name)
            case ("combine-out" | "protect-out", _):
                return self.each(parts)
            case ("contract-out", _):  # the contracts are not checked
                return self.each([self.contracted(part) for part in parts])
        raise Malformed("a name, or a form such as (all-defined-out)", spec)

    def named(self, old: Datum, new: Datum) -> Names:
        name = word_of(old)
        if isinstance(old, Alias) and old.renaming.variable in self.frame.bindings:
            name = old.renaming.named()
        if frame_of(name, self.frame) or name in SPECIAL_FORMS:
            return {word_of(new): self.origin(name)}
        if unsupported(name):
            return {}
        summary = f"provide: {self.module.name} neither defines nor imports {name}"
        raise ParseError(summary, old.span, did_you_mean(name, self.frame.bindings))

    def origin(self, name: str) -> Origin:
        frame = frame_of(name, self.frame) or built_ins(self.frame)
        return imported(frame, name) or Origin(frame, name)

    def came(self, path: Datum) -> Names:
        names = self.module.imported.get(abridged(path, 1000))
        if names is None and not is_built_in(path):
            raise ParseError(f"provide: {abridged(path)} has not been required", path.span)
        return {name: o for name, o in (names or {}).items() if self.origin(name) == o}

    def structure(self, name: Datum) -> Names:
        if not isinstance(made := value_in(word_of(name), self.frame), Constructor):
            raise Malformed("the name of a struct", name)
        return {name: self.origin(name) for name in made.family if frame_of(name, self.frame)}

    def contracted(self, row: Datum) -> Datum:
        first = parts_of(row, "(name contract)", 2)[0]
        return row if first.name == "struct" else first


def _without(names: Names, others: Names) -> Names:
    unwanted = set(others.values())
    return {name: origin for name, origin in names.items() if origin not in unwanted}
