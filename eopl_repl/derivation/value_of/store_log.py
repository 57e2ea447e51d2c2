"""The log of the book's figures 4.4 and 4.8: each allocation, and the state on entering a body."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from eopl_repl.derivation.notation import ALL_ATOMS
from eopl_repl.derivation.run import Rewrite, Run, Start
from eopl_repl.machine.shapes import Form, Shape
from eopl_repl.machine.store import Location
from eopl_repl.machine.terms import ValueOf, is_value
from eopl_repl.machine.values import NIL, Closure, Environment, Pair, Thunk, Value
from eopl_repl.rules.runtime.environments import RecFrame
from eopl_repl.rules.runtime.expval import (
    ConstructedValue,
    DatatypeValue,
    in_quotes,
    kind_of,
    one_or_list,
)
from eopl_repl.rules.runtime.form import LetForm, Word
from eopl_repl.syntax.layout import Break, Doc, Group, Text, separated
from eopl_repl.syntax.phrases import Phrase, unparse

_FIRST, _LAST = 6, 24  # cells of a long store that are listed, while folding is on
_BINDINGS = 24  # of one environment or cell, with those of the procedures in it
_SEPARATE = 8  # locations that are allocated together, and still get a line each
_CODE = 60  # characters of a thunk's expression
_DOTS = Text("...")


class Message(NamedTuple):
    text: str
    is_output: bool = False  # The text is the program's own output.


class BodyEntered(NamedTuple):
    """The run has entered a body. Call `env` and `store` at once, as they read the live state."""

    body: str  # as in "let x"
    env: Callable[[], Doc]
    store: Callable[[], Doc]


class FinalAnswer(NamedTuple):
    value: Doc


def log_of(run: Run) -> Iterator[Message | BodyEntered | FinalAnswer]:
    store = run.world.store
    cells = [location for location, _ in store.initial]
    printer = _RacketPrinter(cells, folds=bool(run.settings.fold))
    yield from _allocations(cells)
    before = run.world.moment()
    for event in run:
        if isinstance(event, Start):
            continue
        if event.unfolds and (names := _bound_by(event)):
            yield Message(f"entering {event.op.name} {names}")
        if event.output:
            yield Message(event.output, is_output=True)
        newest = cells[-1].number if cells else -1
        changes = store.changes[before.stores : event.moment.stores]
        made = [location for location, _ in changes if location.number > newest]
        cells += made
        yield from _allocations(made)
        if type(term := event.term) is ValueOf and term.env.number > before.frames:
            yield from _entrance(event, term.env, printer)
        before = event.moment
        if event.context is None and is_value(term):
            yield FinalAnswer(printer.answer(term))


def _allocations(made: Sequence[Location]) -> Iterator[Message]:
    if len(made) > _SEPARATE and made[-1].number - made[0].number < len(made):
        yield Message(f"newref: allocating locations {made[0].number} to {made[-1].number}")
    else:
        yield from (Message(f"newref: allocating location {one.number}") for one in made)


def _bound_by(rewrite: Rewrite) -> str:
    scopes = rewrite.op.scopes() if isinstance(rewrite.op, LetForm) else ()
    return " ".join(dict.fromkeys(name for names, _ in scopes for name in names))


def _entrance(
    rewrite: Rewrite, env: Environment, printer: "_RacketPrinter"
) -> Iterator[BodyEntered]:
    if not isinstance(env, RecFrame):  # the book's interpreter says nothing of a letrec
        body = " ".join(["proc" if env.procedure else rewrite.op.name, *env.bindings])
        yield BodyEntered(body, lambda: printer.env(env), printer.store)


class _RacketPrinter:
    """Values as Racket prints the book's data types."""

    def __init__(self, cells: Sequence[Location], folds: bool) -> None:
        self._cells = cells
        self._folds = folds
        self._most = self._left = _BINDINGS if folds else ALL_ATOMS // 100

    def env(self, env: Environment) -> Doc:
        self._left = self._most
        return self._env(env)

    def answer(self, value: Value) -> Doc:
        self._left = self._most
        return self._value(value)

    def store(self) -> Doc:
        cells = self._cells
        if not self._folds or len(cells) <= _FIRST + _LAST + 1:
            return _column(map(self._cell, cells))
        first, last = map(self._cell, cells[:_FIRST]), map(self._cell, cells[-_LAST:])
        return _column([*first, Text(f"... {len(cells) - _FIRST - _LAST:,} more", "note"), *last])

    def _cell(self, location: Location) -> Doc:
        return _column([Text(str(location.number), "env"), self.answer(location.content)])

    def _env(self, env: Environment) -> Doc:
        return _column(self._within_budget(self._bindings(env)))

    def _bindings(self, env: Environment | None) -> Iterator[Doc]:
        while env:
            if isinstance(env, RecFrame):
                yield _row("letrec", _doc(Form(*env.names())), _DOTS)
            for name, value in env.bindings.items():
                yield _column([Text(name, "name"), self._value(value)])
            env = env.parent

    def _elements(self, value: Value) -> Iterator[Doc]:
        while type(value) is Pair:
            yield self._value(value.car)
            value = value.cdr
        if value is not NIL:
            yield Group([Text(". "), self._value(value)])

    def _within_budget(self, items: Iterator[Doc]) -> Iterator[Doc]:
        """Each item is counted before it is made, since a procedure's environment may hold the
        procedure.
        """
        self._left -= 1
        while self._left >= 0:
            if (item := next(items, None)) is None:
                self._left += 1
                return
            yield item
            self._left -= 1
        yield _DOTS

    def _value(self, value: Value) -> Doc:
        if type(value) is Location:
            return Text(str(value.number), "env")
        if type(value) is Closure:
            parameters = _doc(one_or_list(value.code.parameters))
            return _row("procedure", parameters, _DOTS, self._env(value.env))
        if type(value) is Thunk:
            code = unparse(value.exp, _CODE)
            code = code if len(code) <= _CODE else f"{code[:_CODE]}..."
            return _row("a-thunk", Text(f"<<{code}>>", "program"), self._env(value.env))
        if type(value) is DatatypeValue:
            fields = self._within_budget(self._value(field) for field in value.fields)
            return _struct(value.variant.constructor, *fields)
        if isinstance(value, Environment):
            return self._env(value)
        if type(value) is Word:
            return Text(value.text)
        if type(value) is Pair or value is NIL:
            inside = _column(self._within_budget(self._elements(value)))
        elif isinstance(value, ConstructedValue):
            shape = value.notation(_BINDINGS)
            inside = _struct(*shape.items) if type(shape) is Form else _doc(shape)
        elif type(value) is bool:
            inside = Text("#t" if value else "#f")
        else:
            inside = Text(str(value))
        kind = kind_of(value)
        return _struct(kind.constructor, inside) if kind else inside


def _doc(shape: Shape | Text) -> Doc:
    if type(shape) is Location:
        return _doc(str(shape.number))
    if type(shape) is Form:
        return _row(*shape.items)
    if isinstance(shape, Phrase):
        return Text(in_quotes(shape), "program")
    return shape if isinstance(shape, (Text, Group)) else Text(str(shape))


def _row(*items: Shape | Text, opening: str = "(") -> Doc:
    inside = Group(separated([_doc(item) for item in items], Break(lazy=True)))
    return Group([Text(opening), inside, Text(")")])


def _struct(name: Shape, *fields: Shape | Text) -> Doc:
    return _row(f"struct:{name}", *fields, opening="#(")


def _column(items: Iterable[Doc]) -> Doc:
    """A list that is laid out on one row if it fits, and else with a row for each item."""
    return Group([Text("("), Group(separated(list(items), Break())), Text(")")])
