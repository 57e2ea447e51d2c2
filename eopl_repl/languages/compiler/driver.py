"""An unwatched run: the compiler goes ahead where it can, and the machine does the rest."""

import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module

from eopl_repl.catalog import LANGUAGES
from eopl_repl.errors import EoplError
from eopl_repl.languages.compiler import running
from eopl_repl.languages.compiler.running import HEIGHT, Compiled, Mode, Unwind, reduce, settle
from eopl_repl.machine.clock import must_check_time
from eopl_repl.machine.limits import program_too_big, rare_collections
from eopl_repl.machine.loop import step
from eopl_repl.machine.meters import UNWATCHED
from eopl_repl.machine.terms import Context, Expression, Pending, Term, ValueOf, depth_of, is_value
from eopl_repl.machine.values import NIL, Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.syntax.recursion import deep_recursion

# Computations that may be pending on Python's stack, where each can take kilobytes. A run inside a
# rule has only what Python allows anyone.
_ROOM, _NESTED_ROOM = 25_000, 20
# Python's variables hold what the machine would have dropped, such as the head of a stream. So
# after this many steps and frames all is handed back.
_STRETCH = 100_000

_mode: Callable[..., Mode] = cache(Mode)  # one object for each, which is quicker to tell


def evaluate(term: Term, world: World) -> Value:
    """`loop.evaluate`, with no hook."""
    with deep_recursion(), rare_collections():
        value: Value = world.runner()(_with_long_stack, term, world)
    return value


def _with_long_stack(term: Term, world: World) -> Value:
    return run(term, world)


# CPython gets its stack from the system in small pieces, and returns each as soon as it is empty,
# which can take a third of a recursion's time. After one huge frame, it has as much again to spare.
_with_long_stack.__code__ = _with_long_stack.__code__.replace(co_stacksize=2**18)


def run(term: Term, world: World) -> Value:
    """Go ahead wherever that can be done, and let the machine take the steps in between."""
    settings, context = world.settings, None
    is_metered = bool(settings.max_steps) or must_check_time(settings)
    world.mode = _mode(type(world), is_metered, _write)
    world.allowed = world.steps
    try:
        while context or not is_value(term):
            if not is_value(term):
                term, context = _ahead(term, context, world)
            if context or not is_value(term):
                _, _, term, context = step(term, context, world, UNWATCHED)
    except MemoryError:
        context, term = None, NIL  # Let go of what filled the memory.
        raise program_too_big() from None
    return term


def _ahead(term: ValueOf | Pending, context: Context, world: World) -> tuple[Term, Context]:
    """The term's value, or else a later state of the machine."""
    if running.HOT is None or not world.may_compile:
        return term, context
    depth = depth_of(context)
    # Close to max-depth there is no room, so the machine alone decides what is too deep.
    left = (world.settings.max_depth or sys.maxsize) - depth - HEIGHT
    room = min(left, _ROOM if type(world) is World else _NESTED_ROOM)
    if room < 0:
        return term, context
    world.handing_back = world.steps + world.frames_made + _STRETCH
    try:
        if isinstance(term, ValueOf):
            return settle((term.exp, term.env), world, room), context
        return settle(reduce(term.op, term.env, term.parts, world, room), world, room), context
    except Unwind as unwind:
        unwind.__traceback__ = None  # its frames hold it in turn
        for op, env, parts, values in reversed(unwind.waiting):
            depth += 1
            context = (op, env, parts, values, context, depth, len(values))
        return unwind.term, context


def _write(exp: Expression, env: Environment, world: World, only_warm: bool) -> Compiled:
    """Each family has a module here, which is imported when its first expression is hot."""
    family = LANGUAGES[world.settings.lang].module.partition(".")[0]
    writer = import_module(f"{__package__}.{family}").WRITER
    try:
        function: Compiled = writer(env, world, only_warm).function(exp)
    except EoplError:  # a faulty equation is an error only if the run comes to it
        return running.by_rules
    return function
