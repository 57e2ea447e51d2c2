"""`:let` in a language whose programs leave nothing behind."""

from eopl_repl.languages.let.environments import Frame
from eopl_repl.languages.program import Program
from eopl_repl.machine.reach import reachable
from eopl_repl.machine.values import Closure, Environment, Value
from eopl_repl.session.state import Scope


def extended(scope: Scope, name: str, value: Value, program: Program) -> Scope:
    """The scope with one more frame.

    Of the frames and closures that `program` made, only those that the value holds are kept. They
    are numbered again, so that the session's environments count up without gaps.
    """
    world = scope.world.branch()
    alive = reachable([value])
    frames = [f for f in alive if isinstance(f, Environment) and f.number > world.frames_made]
    closures = [c for c in alive if isinstance(c, Closure) and c.number > world.procedures_made]
    for frame in sorted(frames, key=lambda frame: frame.number):
        world.new_frame(frame)
    for closure in sorted(closures, key=lambda closure: closure.number):
        world.procedures_made = closure.number = world.procedures_made + 1
        world.procedures.append(closure)
    return Scope(world.new_frame(Frame({name: value}, program.env)), world)
