"""Environment diagrams, drawn from the machine's own state."""

from eopl_repl.derivation.diagram.description import described
from eopl_repl.derivation.diagram.heap import Snapshot
from eopl_repl.derivation.diagram.model import PAGE, PANE, WHOLE, Bounds, Diagram
from eopl_repl.derivation.lines import Line, next_redex
from eopl_repl.derivation.run import Run
from eopl_repl.languages.language import Language
from eopl_repl.machine.terms import is_value
from eopl_repl.machine.values import Environment
from eopl_repl.machine.world import World

__all__ = ["PAGE", "PANE", "WHOLE", "Bounds", "Diagram", "diagram_at", "diagram_of"]


def diagram_at(run: Run, line: Line, bounds: Bounds = PANE, live_only: bool = False) -> Diagram:
    """As things stood at a line. It leaves the run at the line's moment.

    Dead frames come from the world's list of the newest. To go back to any line and see the same
    diagram as before, call `run.world.keep(None)` before the run begins.
    """
    run.travel(line.moment)
    top, redex = run.program.env, next_redex(line)
    result = line.term if line.context is None and is_value(line.term) else None
    current = redex.env if redex else top
    pending = (line.term, line.context)
    snapshot = Snapshot(
        run.language, run.world, line.moment, top, current, pending, result, line.stored
    )
    return described(snapshot, bounds, live_only)


def diagram_of(
    language: Language,
    env: Environment,
    world: World,
    bounds: Bounds = PAGE,
    live_only: bool = False,
) -> Diagram:
    """As things stand now, with nothing being evaluated."""
    return described(Snapshot(language, world, world.moment(), env, env), bounds, live_only)
