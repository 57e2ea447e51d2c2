"""From a module path, such as `"lang.scm"`, `'shop` or `(submod "." test)`, to its module."""

from contextlib import suppress
from os import path

from eopl_repl.errors import EoplError, InputError, ParseError
from eopl_repl.languages.scheme import reader
from eopl_repl.languages.scheme.datums import Datum, ListDatum, abridged, string_in
from eopl_repl.languages.scheme.modules.module import Module, whole_text
from eopl_repl.machine.world import World
from eopl_repl.syntax.pasted import cleaned, unwrapped
from eopl_repl.syntax.source import Source, Span

PLAIN = ""  # the language of a file that is no module: requiring it loads it, once


def source_named(name: str, at: Span | None, world: World) -> Source:
    """The file beside the one that names it, or else from the working folder."""
    folder = path.dirname(at.source.name or "") if at else ""
    name = "./-" if name == "-" else name  # a file, not standard input
    beside = path.join(folder, name)
    others = [] if path.splitext(name)[1] else [f"{beside}.scm"]
    if folder:
        others.append(name)
    try:
        return world.read(beside)
    except InputError:
        for other in others:
            with suppress(InputError):
                return world.read(other)
        raise


def forms_in(source: Source) -> list[Datum]:
    return reader.read(cleaned(unwrapped(source)[0], scheme=True))


def language_line(source: Source) -> str | None:
    try:
        declared = unwrapped(source.given)[1]
    except ParseError:  # it is a part of a page, such as a derivation's line
        return None
    return declared.text if declared else None


def is_built_in(datum: Datum) -> bool:
    """Whether the path is one of Racket's libraries. What we have of those is always bound."""
    if isinstance(datum, ListDatum) and len(datum.items) > 1:
        if datum.head == "submod":
            return is_built_in(datum.items[1])
        return datum.head not in ("quote", "file")
    return string_in(datum) is None


def module_named(datum: Datum, here: Module, world: World) -> Module:
    """The module that a path names. The path must not be one of Racket's libraries."""
    if (name := string_in(datum)) is not None:
        return _file(name, datum, here, world)
    assert isinstance(datum, ListDatum)
    _, first, *rest = datum.items
    if datum.head == "file" and (name := string_in(first)) is not None:
        return _file(name, datum, here, world)
    if datum.head == "quote":
        around: Module | None = here
        while around and not around.submodule(first.name or ""):
            around = around.parent
        return _step(around or here, first)
    if datum.head != "submod":
        raise ParseError(f"{abridged(datum)} is not the path of a module", datum.span)
    if string_in(first) in (".", ".."):
        module, rest = here, [first, *rest]
    else:
        module = module_named(first, here, world)
    for step in rest:
        module = _step(module, step)
    return module


def files_may_have_changed(world: World) -> None:
    """Forget which modules were found up to date, since a new program is beginning."""
    world.extras.pop("current modules", None)


def _step(module: Module, step: Datum) -> Module:
    found = {".": module, "..": module.parent}.get(string_in(step) or "")
    if found := found or module.submodule(step.name or ""):
        return found
    hint = 'A file is required by its name, as in (require "shop.rkt").'
    raise ParseError(f"There is no module {abridged(step)} in {module.name}", step.span, hint)


def _file(name: str, datum: Datum, here: Module, world: World) -> Module:
    source = source_named(name, datum.span, world)
    known: dict[object, Module] = world.extras.setdefault("modules", {})
    key = path.abspath(source.name or "")
    module = known.get(key) or known.get((key, here))
    if module is None or not _is_current(module, world):
        module = _module_in(source, name)
        known.pop(key, None)
        known[(key, here) if module.language == PLAIN else key] = module
        world.extras.setdefault("current modules", {})[module] = True
    return module


def _module_in(source: Source, name: str) -> Module:
    forms, language = forms_in(source), language_line(source)
    if not language and any(isinstance(f, ListDatum) and f.head == "provide" for f in forms):
        language = "eopl"
    module = (not language and whole_text(forms)) or Module(name, forms, language or PLAIN)
    module.name, module.source = name, source
    return module


def _is_current(module: Module, world: World) -> bool:
    """False if its file has been edited during the session, or any that it needs."""
    checked: dict[Module, bool] = world.extras.setdefault("current modules", {})
    if module not in checked:
        checked[module] = True
        try:
            old = module.source
            is_same = old is None or world.read(old.name or "").text == old.text
        except EoplError:
            is_same = False
        checked[module] = is_same and all(_is_current(other, world) for other in module.needs)
    return checked[module]
