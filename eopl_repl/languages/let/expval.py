"""Expressed values: their kinds, the extractors that check them, and how they are written."""

from eopl_repl.errors import WrongTypeError
from eopl_repl.languages import printer
from eopl_repl.machine.shapes import Form, Kind, Shape, Wrap
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import NIL, UNNAMED, Closure, Environment, Pair, Value
from eopl_repl.settings import Settings
from eopl_repl.syntax.phrases import unparse
from eopl_repl.syntax.rows import to_ascii

NUM = Kind("num-val", "expval->num", "alone", brackets=True)
BOOL = Kind("bool-val", "expval->bool", "alone")
PROC = Kind("proc-val", "expval->proc", "never")
LIST = Kind("list-val", "expval->list", "always")

NOUNS = {NUM: "number", BOOL: "boolean", PROC: "procedure", LIST: "list"}
_IN_MESSAGE = 12  # atoms of a value in an error


def kind_of(value: Value) -> Kind:
    if type(value) is bool:
        return BOOL
    if type(value) is Closure:
        return PROC
    return LIST if value is NIL or type(value) is Pair else NUM


def extract(kind: Kind, value: Value, exp: Expression, hint: str | None = None) -> Value:
    """The book's `expval->num` and its kin. `exp` is where the value came from."""
    if kind_of(value) is not kind:
        summary = f"{kind.extractor}: expected a {NOUNS[kind]}, but found {describe(value)}"
        raise WrongTypeError(summary, exp.span, hint)
    return value


def describe(value: Value) -> str:
    if type(value) is Closure:
        return f"the procedure {value.code.label}" if value.code.label else "a procedure"
    text = printer.write(value, lambda _: "(procedure ...)", _IN_MESSAGE)
    end = value
    while type(end) is Pair:
        end = end.cdr
    noun = "pair" if type(value) is Pair and end is not NIL else NOUNS[kind_of(value)]
    return f"the {noun} {text if len(text) < 60 else text[:57] + '...'}"


def env_name(env: Environment) -> str | None:
    return None if env.number == UNNAMED else f"ρ{env.number}"


def write(value: Value, settings: Settings, budget: int | None = None) -> str:
    def procedure(closure: Closure) -> str:
        names = closure.code.parameters
        parameters = names[0] if len(names) == 1 else f"({' '.join(names)})"
        env = f" {env_name(closure.env)}" if settings.scope == "lexical" else ""
        env = to_ascii(env) if settings.ascii else env
        return f"(procedure {parameters} <<{unparse(closure.code.body)}>>{env})"

    return printer.write(value, procedure, budget)


def one_or_list(items: "list[Shape] | tuple[Shape, ...]") -> Shape:
    """The book writes one name bare, and the exercises write any other number as a list."""
    return items[0] if len(items) == 1 else Form(*items)


def notation(value: Value, settings: Settings, budget: int) -> Shape:
    left = budget

    def bare(value: Value) -> Shape:
        nonlocal left
        left -= 1
        if type(value) is Closure:
            env = [value.env] if settings.scope == "lexical" else []
            return Form("procedure", one_or_list(value.code.parameters), value.code.body, *env)
        if type(value) is not Pair:
            return Form() if value is NIL else write(value, settings)
        items = []
        while type(value) is Pair and left > 0:
            items.append(bare(value.car))
            value = value.cdr
        if value is not NIL:
            items += ["..."] if type(value) is Pair else [".", bare(value)]
        return Form(*items)

    return Wrap(kind_of(value), bare(value), done=True)
