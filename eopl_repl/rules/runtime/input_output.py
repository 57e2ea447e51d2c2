"""`print` and `error`, which write their operands with a space between, and `read`."""

import re
from collections.abc import Sequence

from eopl_repl.errors import UserError, WrongTypeError
from eopl_repl.machine.pacing import EAGER, OWN_LINE
from eopl_repl.machine.values import Value
from eopl_repl.machine.world import World
from eopl_repl.rules.runtime import expval
from eopl_repl.rules.runtime.kinds import NUM
from eopl_repl.rules.runtime.primitives import Effect, RulePrimitive
from eopl_repl.syntax.numerals import read_integer


def output_function(head: str, lexical: bool) -> RulePrimitive:
    """If `lexical`, a procedure is written with its environment."""

    def line(world: World, values: Sequence[Value]) -> str:
        return " ".join([expval.write(one, lexical, world.settings.ascii) for one in values])

    def print_line(world: World, *values: Value) -> int:
        world.write(f"{line(world, values)}\n")
        return 1  # as in exercise 3.15

    def fail(world: World, *values: Value) -> Value:
        raise UserError(line(world, values))

    function, pacing = (print_line, EAGER) if head == "print" else (fail, OWN_LINE)
    return RulePrimitive(
        (None,), None, function, True, Effect.OTHER, takes_phrases=True, pacing=pacing
    )


def _read(world: World) -> int:
    """It takes from a setting, and not from the keyboard, so that a run can be repeated."""
    world.will_read()
    world.charge(len(world.settings.input) // 10)
    words = world.settings.input.replace(",", " ").split()
    at = world.extras.get("read", 0)
    if at == len(words):
        raise UserError("read: there is no more input", hint="Give it as in --input 3,4.")
    if not re.fullmatch("-?[0-9]+", words[at]):
        raise WrongTypeError(f"read: expected a number, but found {words[at][:30]}")
    world.extras["read"] = at + 1
    return read_integer(words[at])


READ = RulePrimitive((), NUM, _read, effect=Effect.OTHER, pacing=OWN_LINE)
