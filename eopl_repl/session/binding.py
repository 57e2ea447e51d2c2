"""`:let` in a language whose programs leave nothing behind."""

from eopl_repl.languages.let.language import LetLanguage
from eopl_repl.languages.program import Program
from eopl_repl.machine.reach import reachable
from eopl_repl.machine.store import Location
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Closure, Environment, Value
from eopl_repl.rules.runtime.environments import Frame
from eopl_repl.session.state import Bindings


def extended(
    scope: Bindings, name: str, exp: Expression, value: Value, program: Program
) -> Bindings:
    """The scope with one more frame.

    Of the frames and closures that `program` made, only those that the value holds are kept. They
    are numbered again, so that the session's environments count up without gaps.
    """
    assert isinstance(program.language, LetLanguage)
    value = program.language.book.denote(value, program.world)
    alive = reachable([value, program.env])
    store = program.world.store
    store.set_initial(item for item in alive if isinstance(item, Location))
    scope.world.store = store
    world = scope.world.branch()
    frames = [f for f in alive if isinstance(f, Environment) and f.number > world.frames_made]
    closures = [c for c in alive if isinstance(c, Closure) and c.number > world.procedures_made]
    for frame in sorted(frames, key=lambda frame: frame.number):
        world.new_frame(frame)
    for closure in sorted(closures, key=lambda closure: closure.number):
        world.procedures_made = closure.number = world.procedures_made + 1
        world.procedures.append(closure)
    defined = Frame({name: value}, program.env)
    defined.definition = exp
    return Bindings(world.new_frame(defined), world)
