"""Where Racket gives another answer than MIT Scheme, a program that names its language gets it."""

from collections.abc import Mapping

from eopl_repl.languages.scheme.environments import BuiltIns
from eopl_repl.languages.scheme.library.output import AS_EXPRESSION
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.machine.values import Value

_NOT_ONLY_RACKETS = ("scheme", "sicp", "r5rs")
_OLD_PRETTY = ("mzlib/pretty", '(lib "pretty.ss")', '(lib "pretty.ss" "mzlib")')
_RACKETS = {
    one.name: one
    for one in (
        Primitive("string-prefix?", "text string", str.startswith),
        Primitive("string-suffix?", "text string", str.endswith),
    )
}


def use_dialect(language: str, library: BuiltIns) -> None:
    """Follow the language a program names. This lasts for the session, as it does in DrRacket."""
    if language in _NOT_ONLY_RACKETS:
        return
    _rebind(library, _RACKETS)
    AS_EXPRESSION.set(library.world, language != "eopl")


def use_library(path: str, library: BuiltIns) -> None:
    """Note a library of Racket's is required. The book takes `pretty-print` from an old one."""
    if path in _OLD_PRETTY:
        _rebind(library, {"pretty-print": library.bindings["pretty-write"]})


def _rebind(library: BuiltIns, names: Mapping[str, Value]) -> None:
    if any(library.bindings[name] is not one for name, one in names.items()):
        library.world.set_field(library, "bindings", {**library.bindings, **names})
