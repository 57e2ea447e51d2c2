"""Which family's writer an expression needs. Neither is imported before then."""

from eopl_repl.errors import EoplError
from eopl_repl.languages.compiler.running import by_rules
from eopl_repl.languages.compiler.writing import Compiled
from eopl_repl.languages.let.form import LetForm
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Environment
from eopl_repl.machine.world import World


def compiled(exp: Expression, env: Environment, world: World, only_warm: bool) -> Compiled:
    if not isinstance(exp, LetForm):
        from eopl_repl.languages.compiler.scheme import SchemeWriter

        return SchemeWriter(env, world, only_warm).function(exp)
    from eopl_repl.languages.compiler.let import LetWriter

    try:
        return LetWriter(env, world, only_warm).function(exp)
    except EoplError:  # a faulty equation is an error only if the run comes to it
        return by_rules
