"""The four hats of the environment model, and the reasons that they give."""

from collections.abc import Sequence
from typing import TypeVar

from eopl_repl.machine.shapes import Reason, Shape, dots_if
from eopl_repl.machine.values import Environment

# A line of several rewrites gives only its weightiest reasons.
TIDYING, READING, FINDING, COMPUTING, NEWS = range(5)

Part = TypeVar("Part")
SHOWN = 8  # parts of a long form or frame that a term or a reason lists


def evaluator(rule: str, *effect: Shape, weight: int = NEWS) -> Reason:
    return Reason(rule, effect, hat="Grand Evaluator", weight=weight)


def double_bubble(rule: str, procedure: Shape, env: Environment) -> Reason:
    effect = ("new procedure ", procedure, ", whose environment is ", env)
    return Reason(rule, effect, hat="Double-bubble", weight=NEWS)


def trouble(rule: str, frame: Environment, *whose: Shape) -> Reason:
    assert frame.parent is not None
    effect = ("new frame ", frame, ", whose parent is ", *whose, frame.parent)
    return Reason(rule, effect, hat="Trouble", weight=NEWS)


def module_frame(rule: str, frame: Environment, name: Shape, *outlook: Shape) -> Reason:
    effect = ("new frame ", frame, " for the module ", name, *outlook)
    return Reason(rule, effect, hat="Trouble", weight=NEWS)


def bind(rule: str, *effect: Shape, weight: int = NEWS) -> Reason:
    return Reason(rule, effect, hat="Bind", weight=weight)


def bindings(rule: str, frame: Environment, nothing: str = "no variables") -> Reason:
    """What a new frame holds."""
    items = list(frame.bindings.items())
    effect = [piece for name, value in items[:SHOWN] for piece in (", ", name, " to ", value)][1:]
    if not effect:
        return bind(rule, nothing)
    if len(items) > SHOWN:
        effect.append(", ...")
    return bind(rule, frame, " binds ", *effect)


def some(parts: Sequence[Part], first: int = 0) -> list[Part | str]:
    """The parts from `first` on, cut short if they are many."""
    return [*parts[first : first + SHOWN], *dots_if(len(parts) > first + SHOWN)]
