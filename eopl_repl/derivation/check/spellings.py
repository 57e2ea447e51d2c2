"""Where people have a second way to write something, and the tracer uses only one."""

from collections.abc import Sequence

from eopl_repl.derivation.check.written import BOOLEANS, NUMERAL, Dots, Listed, Node, peeled
from eopl_repl.languages.let.environments import RecFrame
from eopl_repl.languages.let.procedures import APPLY
from eopl_repl.machine.shapes import Extension, Form, Shape
from eopl_repl.machine.values import Closure, Environment
from eopl_repl.settings import Settings
from eopl_repl.syntax.phrases import Phrase


def same_word(written: str, true: str) -> bool:
    if written in BOOLEANS and true[0] == "#":
        return BOOLEANS[written] == BOOLEANS[true]
    if NUMERAL.fullmatch(written):
        sign, digits = ("-", written[1:]) if written[0] == "-" else ("", written)
        return true == (sign + digits.lstrip("0") if digits.strip("0") else "0")
    return written == true


def style_of(value: Node, settings: Settings) -> Settings:
    """Under dynamic scope, a procedure may still show the environment that it was made in."""
    if settings.scope == "dynamic" and type(core := peeled(value).core) is Listed:
        has_env = core.head == "procedure" and len(core.items) == 4
        return settings._replace(scope="lexical") if has_env else settings
    return settings


def without_caller(node: Listed, form: Form, settings: Settings) -> Form:
    """Under dynamic scope, a call need not show the caller's environment."""
    if (
        settings.scope == "dynamic"
        and node.head == APPLY
        and len(form.items) == len(node.items) + 1
    ):
        return Form(*form.items[:-1])
    return form


def as_written(node: Node, env: Environment) -> Environment:
    """A circular frame is still what extend-env-rec makes, and may be written so."""
    if type(node) is Listed and env.parent and env.bindings:
        own = {
            name: value.code
            for name, value in env.bindings.items()
            if type(value) is Closure and value.env is env
        }
        return RecFrame(own, env.parent) if len(own) == len(env.bindings) else env
    return env


def paired(node: Listed, form: Form) -> Sequence[tuple[Node, Shape]] | None:
    """Each item with its shape. Dots stand for operands or elements, not for other parts."""
    items, shapes = node.items, form.items
    at = next((index for index, item in enumerate(items) if type(item) is Dots), None)
    if at is not None:
        end = len(shapes) - (len(items) - at - 1)
        hidden = shapes[at:end]
        if end < at or any(isinstance(one, (Environment, Extension, Phrase)) for one in hidden):
            return None
        items, shapes = [*items[:at], *items[at + 1 :]], (*shapes[:at], *shapes[end:])
    return list(zip(items, shapes, strict=True)) if len(items) == len(shapes) else None
