"""The commonest built-in procedures that evaluate, done without making the terms of their rules.

Each takes what `running.tail` does, and leaves to that whatever is not its plain case.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from eopl_repl.languages.compiler.running import Unwind, apply, attempt, cold, reduce, settle, tail
from eopl_repl.languages.scheme.application import Caller
from eopl_repl.languages.scheme.data import Promise, Record
from eopl_repl.languages.scheme.forms.datatypes import CheckingStep, VariantConstructor
from eopl_repl.languages.scheme.library import LIBRARY
from eopl_repl.languages.scheme.library.mapping import MappingStep
from eopl_repl.languages.scheme.library.streams import ForcingStep
from eopl_repl.languages.scheme.primitives import Primitive
from eopl_repl.machine.terms import Operation, Pending, ValueOf
from eopl_repl.machine.values import Closure, Environment, Pair, Value
from eopl_repl.machine.world import World


def _stream_cdr(
    op: Operation, env: Environment, values: Sequence[Any], world: World, room: int
) -> Any:
    promise = values[1].cdr if type(values[1]) is Pair else None
    if type(promise) is not Promise or type(term := promise.term) is not ValueOf:
        return tail(op, env, values, world, room)
    if world.mode.is_metered:
        attempt(op, env, world.step)
    try:
        value = _value_of(term.exp, term.env, world, room - 1)
    except Unwind as unwind:
        forcing = ForcingStep(Caller(values[0], op.span, env, world), promise)
        unwind.waiting.append((forcing, env, (term,), []))
        raise
    if promise.term is term:  # it may have forced itself meanwhile
        world.set_field(promise, "term", value)
    return promise.term


def _map(op: Operation, env: Environment, values: Sequence[Any], world: World, room: int) -> Any:
    if type(term := apply(op, env, values, world)) is not Pending:
        return term
    first, procedure = term.op, values[1]
    code: Any = procedure.code if type(procedure) is Closure else None
    if not (isinstance(first, MappingStep) and code and code.size == 2 and room > 0):
        return reduce(term.op, term.env, term.parts, world, room)
    (name,), done, is_metered = code.required, first.done, world.mode.is_metered
    for index, (item,) in enumerate(first.rows):
        try:
            frame = world.new_frame(Environment({name: item}, procedure.env, -1, procedure))
            if is_metered:
                attempt(op, env, world.step)
            value = _value_of(code.body, frame, world, room - 1)
        except Unwind as unwind:
            unwind.waiting.append((replace(first, index=index, done=done), env, term.parts, []))
            raise
        if index + 1 == len(first.rows):
            break
        done = Pair(value, done)
        if is_metered:
            attempt(op, env, world.step)
    return tail(replace(first, index=index, done=done), env, [value], world, room)


def _construct(
    op: Operation, env: Environment, values: Sequence[Any], world: World, room: int
) -> Any:
    tests = values[0].function.tests
    record = Record(values[0].function.variant, list(values[1:]))
    for index, test in enumerate(tests):
        if world.mode.is_metered:
            attempt(op, env, world.step)
        call = [test, record.items[index]]
        try:
            try:
                call[0] = predicate = _value_of(test.exp, test.env, world, room - 2)
            except Unwind as unwind:
                unwind.waiting.append((op, env, call, []))
                raise
            if type(predicate) is Primitive and not predicate.needs:
                passed = attempt(op, env, predicate.apply, call[1:])
            else:
                passed = settle(tail(op, env, call, world, room - 1), world, room - 1)
            if passed is False:
                raise Unwind(passed)
        except Unwind as unwind:
            checking = CheckingStep(Caller(values[0], op.span, env, world), tests, record, index)
            unwind.waiting.append((checking, env, (Pending(op, env, call),), []))
            raise
    return record


def _value_of(exp: Any, env: Environment, world: World, room: int) -> Value:
    value = (exp.compiled or cold)(exp, env, world, room)
    return settle(value, world, room) if type(value) is tuple else value


_WAYS = {(LIBRARY["stream-cdr"], 1): _stream_cdr, (LIBRARY["map"], 2): _map}


def quick_way(procedure: Primitive, operands: int) -> Callable[..., Any] | None:
    if isinstance(procedure.function, VariantConstructor) and operands == procedure.fewest:
        return _construct
    return _WAYS.get((procedure, operands))
