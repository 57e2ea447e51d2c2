"""Promises and the streams of SICP, section 3.5. A stream is a pair whose cdr is a promise."""

from dataclasses import dataclass

from eopl_repl.errors import WrongTypeError
from eopl_repl.languages.scheme.application import BuiltInStep, Caller
from eopl_repl.languages.scheme.data import UNSPECIFIED, Promise, elements, is_stream_pair, new_list
from eopl_repl.languages.scheme.library.mapping import in_order, newest
from eopl_repl.languages.scheme.library.table import LIBRARY, builtin, constant, define
from eopl_repl.languages.scheme.primitives import checked
from eopl_repl.machine import costs
from eopl_repl.machine.shapes import Form, Shape
from eopl_repl.machine.terms import Term, is_value
from eopl_repl.machine.values import NIL, Pair, Value
from eopl_repl.machine.world import charge

constant("the-empty-stream stream-nil empty-stream", NIL)
define("promise?", "any", lambda v: type(v) is Promise)
define("make-promise", "any", lambda v: v if type(v) is Promise else Promise(v))
define("stream-pair?", "any", is_stream_pair)
define("stream?", "any", lambda v: v is NIL or is_stream_pair(v))
define("stream-null? empty-stream? stream-empty?", "any", lambda v: v is NIL)
define("stream-car stream-first", "stream-pair", lambda stream: stream.car)


def _forcing(result: Term) -> str:
    return "finds the value there already" if is_value(result) else "forces the promise"


@builtin("force", "caller any", _forcing)
def _force(caller: Caller, promise: Value) -> Term:
    if type(promise) is not Promise:
        return promise
    if is_value(promise.term):
        return promise.term
    return ForcingStep(caller, promise).awaiting(promise.term)


@dataclass(eq=False)
class ForcingStep(BuiltInStep):
    caller: Caller
    promise: Promise

    def proceed(self, value: Value) -> Term:
        if not is_value(self.promise.term):  # it may have forced itself meanwhile
            self.caller.world.set_field(self.promise, "term", value)
        return self.promise.term

    def shape(self, part: Shape) -> Shape:
        return Form("remember", part)

    def effect(self, value: Value) -> str:
        return "keeps the value in the promise"


define(
    "stream-cdr stream-rest",
    "caller stream-pair",
    lambda caller, s: _force(caller, s.cdr),
    _forcing,
)


def _rest(caller: Caller, stream: Pair) -> Term:
    return caller.calls(LIBRARY["stream-cdr"], stream)


def _not_ended(stream: Value) -> Pair:
    if not isinstance(stream, Pair):
        raise WrongTypeError("the stream ends too soon")
    return stream


@builtin("list->stream", "list")
def _list_to_stream(items: list[Value]) -> Value:
    charge(2 * costs.PAIR * len(items))
    stream: Value = NIL
    for item in reversed(items):
        stream = Pair(item, Promise(stream))
    return stream


define("stream", "any*", lambda *items: _list_to_stream(list(items)))


@builtin("stream-tail", "caller stream index")
def _tail(caller: Caller, stream: Value, count: int) -> Term:
    return caller.again(_rest(caller, _not_ended(stream)), count - 1) if count else stream


@builtin("stream-ref", "caller stream index")
def _ref(caller: Caller, stream: Value, index: int) -> Term:
    pair = _not_ended(stream)
    return caller.again(_rest(caller, pair), index - 1) if index else pair.car


@builtin("stream->list", "caller any index?")
def _to_list(caller: Caller, stream: Value, most: int | None = None, done: Value = NIL) -> Term:
    if done is NIL and (items := elements(stream)):  # as in (stream->list (stream-head s 5))
        return new_list(items[:most])
    if most == 0 or (pair := checked("stream", stream)) is NIL:
        return new_list(in_order(done))
    taken = Pair(pair.car, done)
    left = None if most is None else most - 1
    if left == 0:  # the rest is not needed, so it is not forced
        return new_list(in_order(taken))

    def shape(part: Shape) -> Shape:
        return Form("cons*", *newest(taken), Form("stream->list", part, *([left] if left else [])))

    return caller.after(_rest(caller, pair), lambda s: _to_list(caller, s, left, taken), shape)


@builtin("stream-head", "caller stream index")
def _head(caller: Caller, stream: Value, count: int) -> Term:
    """The first elements, as a list."""
    if count < 2:
        return new_list([_not_ended(stream).car]) if count else NIL
    pair = _not_ended(stream)
    return caller.calls(LIBRARY["cons"], pair.car, caller.again(_rest(caller, pair), count - 1))


@builtin("stream-take", "caller stream index")
def _take(caller: Caller, stream: Value, count: int) -> Term:
    return caller.calls(
        LIBRARY["list->stream"], caller.calls(LIBRARY["stream-head"], stream, count)
    )


@builtin("stream-length", "caller stream")
def _length(caller: Caller, stream: Value) -> Term:
    return caller.calls(LIBRARY["length"], caller.calls(LIBRARY["stream->list"], stream))


@builtin("stream-map", "caller procedure stream stream*")
def _map(caller: Caller, procedure: Value, *given: Value) -> Term:
    streams = [stream for stream in given if isinstance(stream, Pair)]
    if len(streams) < len(given):
        return NIL
    later = caller.again(procedure, *[_rest(caller, stream) for stream in streams])
    return caller.after(
        caller.calls(procedure, *[stream.car for stream in streams]),
        lambda first: Pair(first, Promise(later)),
        lambda part: Form("cons-stream", part, later),
        "delays the rest",
    )


@builtin("stream-filter", "caller procedure stream")
def _filter(caller: Caller, test: Value, stream: Value) -> Term:
    if not isinstance(stream, Pair):
        return NIL
    later = caller.again(test, _rest(caller, stream))
    return caller.choice(caller.calls(test, stream.car), Pair(stream.car, Promise(later)), later)


@builtin("stream-for-each", "caller procedure stream")
def _for_each(caller: Caller, procedure: Value, stream: Value) -> Term:
    if not isinstance(stream, Pair):
        return UNSPECIFIED
    later = caller.again(procedure, _rest(caller, stream))
    return caller.in_turn(caller.calls(procedure, stream.car), later)


@builtin("stream-append", "caller stream*")
def _append(caller: Caller, *streams: Value) -> Term:
    pairs = [stream for stream in streams if isinstance(stream, Pair)]
    if len(pairs) < 2:
        return pairs[0] if pairs else NIL
    first, *others = pairs
    return Pair(first.car, Promise(caller.again(_rest(caller, first), *others)))
