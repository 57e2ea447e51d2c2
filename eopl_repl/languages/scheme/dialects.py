"""Where Racket gives another answer than MIT Scheme, a program that names its language gets it."""

from eopl_repl.languages.scheme.environments import BuiltIns
from eopl_repl.languages.scheme.library.output import AS_EXPRESSION
from eopl_repl.languages.scheme.primitives import Primitive

_NOT_ONLY_RACKETS = ("scheme", "sicp", "r5rs")
_RACKETS = {
    one.name: one
    for one in (
        Primitive("string-prefix?", "text string", str.startswith),
        Primitive("string-suffix?", "text string", str.endswith),
    )
}


def speak(language: str, library: BuiltIns) -> None:
    """It lasts for the session, as it does in DrRacket's interactions."""
    if language in _NOT_ONLY_RACKETS:
        return
    world = library.world
    if any(library.bindings[name] is not one for name, one in _RACKETS.items()):
        world.set_field(library, "bindings", library.bindings | _RACKETS)
    AS_EXPRESSION.set(world, language != "eopl")
