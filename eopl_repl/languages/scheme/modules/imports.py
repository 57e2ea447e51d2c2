"""What a spec of `require` takes from a module, and binding that in the importer's frame."""

from collections.abc import Mapping
from typing import TypeAlias

from eopl_repl.errors import ParseError, did_you_mean
from eopl_repl.languages.scheme.data import symbol
from eopl_repl.languages.scheme.datums import Datum, Keyword, ListDatum, abridged
from eopl_repl.languages.scheme.environments import Origin, TopFrame, built_ins, define_in
from eopl_repl.languages.scheme.forms.form import SPECIAL_FORMS, parts_of, word_of
from eopl_repl.languages.scheme.forms.scopes import Macro, MacroUse
from eopl_repl.languages.scheme.modules.paths import is_built_in
from eopl_repl.machine.values import Value
from eopl_repl.machine.world import World

Names: TypeAlias = dict[str, Origin]

# Each spec that holds another, and where. The words without -in are mzscheme's.
_INNER = {
    **dict.fromkeys(("only-in", "except-in", "rename-in", "only", "all-except", "rename"), 1),
    **dict.fromkeys(("prefix-in", "prefix"), 2),
}


class Synonym(Macro):
    """A special form under another name."""

    def expand(self, use: MacroUse) -> Datum:
        form = use.form
        return ListDatum(
            form.span, [Keyword(form.span, symbol(self.name)), *form.items[1:]], form.tail
        )


def path_in(spec: Datum) -> Datum:
    while isinstance(spec, ListDatum) and spec.head in _INNER:
        at = _INNER[spec.head]
        spec = parts_of(spec, f"a module in {spec.head}", at + 1)[at]
    return spec


def renames(spec: Datum) -> bool:
    if not isinstance(spec, ListDatum) or spec.head not in _INNER:
        return False
    if spec.head in ("only-in", "except-in", "only", "all-except"):
        return renames(spec.items[1]) or any(item.name is None for item in spec.items[2:])
    return True


def built_in_names(frame: TopFrame) -> Names:
    library = built_ins(frame)
    return {name: Origin(library, name) for name in (*library.bindings, *SPECIAL_FORMS)}


def chosen(spec: Datum, exports: Names) -> Names:
    """The exports that the spec takes, by the names that it gives them."""
    if not isinstance(spec, ListDatum) or spec.head not in _INNER:
        return exports
    inner = spec.items[_INNER[spec.head]]
    names, items = chosen(inner, exports), spec.items[2:]
    if spec.head.startswith("prefix"):
        return {word_of(spec.items[1]) + name: origin for name, origin in names.items()}
    if spec.head == "rename":
        items = [ListDatum(spec.span, items[::-1])]
    taken: Names = {}
    left = dict(names)
    for item in items:
        old, new = parts_of(item, "(name new-name)", 2, 2) if item.name is None else (item, item)
        if word_of(old) in names:
            taken[word_of(new)] = names[word_of(old)]
            left.pop(word_of(old), None)
        elif not is_built_in(path_in(spec)):  # We have only a part of Racket's libraries.
            summary = f"{spec.head}: {abridged(inner)} does not provide {old.name}"
            raise ParseError(summary, old.span, did_you_mean(word_of(old), names))
    if "except" in spec.head:
        return left
    return left | taken if spec.head == "rename-in" else taken


def bind(names: Mapping[str, Origin], frame: TopFrame, world: World) -> list[str]:
    """Bind the imported names in the frame, and return those that were bound there."""
    library, bound = built_ins(frame), []
    renamed = {name: origin for name, origin in names.items() if origin != Origin(library, name)}
    for name, origin in renamed.items():
        if origin.frame is library and len(renamed) > len(SPECIAL_FORMS):
            continue
        bound.append(name)
        define_in(frame, name, _value(origin), world)
        world.set_item(frame.imports, name, origin)
        if isinstance(origin.frame, TopFrame):
            readers = origin.frame.readers.setdefault(origin.name, [])
            if Origin(frame, name) not in readers:
                readers.append(Origin(frame, name))
    # A whole library under a prefix would crowd the frame, so it joins the other built-in names.
    if prefixed := {name: _value(o) for name, o in renamed.items() if name not in bound}:
        world.set_field(library, "bindings", prefixed | library.bindings)
    return bound


def _value(origin: Origin) -> Value:
    bindings = origin.frame.bindings
    return bindings[origin.name] if origin.name in bindings else Synonym(origin.name)
