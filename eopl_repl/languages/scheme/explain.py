"""The reasons that Scheme's rules give.

Each names its actor as the tutorial on the environment model does: the Grand Evaluator evaluates,
Double-bubble makes procedures, Trouble makes frames, and Bind looks after their names.
"""

from collections.abc import Sequence
from typing import TypeVar

from eopl_repl.machine.shapes import Reason, Shape, dots_if
from eopl_repl.machine.values import Environment

# A line of several rewrites gives only its weightiest reasons.
TIDYING, READING, FINDING, COMPUTING, NEWS = range(5)

Part = TypeVar("Part")
SHOWN = 8  # parts of a long form or frame that a term or a reason lists


def evaluation(rule: str, *effect: Shape, weight: int = NEWS) -> Reason:
    return Reason(rule, effect, actor="Grand Evaluator", weight=weight)


def new_procedure(rule: str, procedure: Shape, env: Environment) -> Reason:
    effect = ("new procedure ", procedure, ", whose environment is ", env)
    return Reason(rule, effect, actor="Double-bubble", weight=NEWS)


def new_frame(rule: str, frame: Environment, *whose: Shape) -> Reason:
    assert frame.parent is not None
    effect = ("new frame ", frame, ", whose parent is ", *whose, frame.parent)
    return Reason(rule, effect, actor="Trouble", weight=NEWS)


def module_frame(rule: str, frame: Environment, name: Shape, *outlook: Shape) -> Reason:
    effect = ("new frame ", frame, " for the module ", name, *outlook)
    return Reason(rule, effect, actor="Trouble", weight=NEWS)


def binding(rule: str, *effect: Shape, weight: int = NEWS) -> Reason:
    return Reason(rule, effect, actor="Bind", weight=weight)


def frame_bindings(rule: str, frame: Environment, nothing: str = "no variables") -> Reason:
    """The reason that lists what a new frame binds."""
    items = list(frame.bindings.items())
    effect = [piece for name, value in items[:SHOWN] for piece in (", ", name, " to ", value)][1:]
    if not effect:
        return binding(rule, nothing)
    if len(items) > SHOWN:
        effect.append(", ...")
    return binding(rule, frame, " binds ", *effect)


def first_few(parts: Sequence[Part], first: int = 0) -> list[Part | str]:
    """The parts from `first` on, cut short if they are many."""
    return [*parts[first : first + SHOWN], *dots_if(len(parts) > first + SHOWN)]
