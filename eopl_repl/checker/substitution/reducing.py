"""The machine's rules, applied at any place of a term. Each application is made only once."""

from collections.abc import Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from typing import NamedTuple, cast

from eopl_repl.checker.substitution.values import unknowns_in
from eopl_repl.derivation.run import Rewrite
from eopl_repl.derivation.substitution.changes import is_call, is_program, seen_in
from eopl_repl.derivation.substitution.dialect import (
    Dialect,
    NamedBinding,
    Stuck,
    Visibility,
    beyond,
)
from eopl_repl.derivation.substitution.text import WhereNames, flat_text
from eopl_repl.errors import EoplError, LimitError, WrongTypeError
from eopl_repl.machine.loop import evaluate
from eopl_repl.machine.terms import Control, Pending, Term, ValueOf, is_value
from eopl_repl.machine.values import Closure, Environment, Unknown, Value
from eopl_repl.machine.world import Moment, World

_LOOKS = 8  # at work that has been done, for the price of one step
_GUESS = 2000  # steps
_PER_CALL = 10  # about as many steps as a procedure's call takes


class NeverEnds(EoplError):
    """A call is made again before it has returned."""


class Reduction(NamedTuple):
    """A term's operands are brought to their values, and then its own rule is applied."""

    redex: ValueOf | Pending
    result: Term
    shows: bool  # whether that rule changes the text
    lines: int = 0  # that the trace takes for it all
    prints: bool = False


class Evaluated(NamedTuple):
    value: Value
    lines: int = 0
    prints: bool = False


class Assumed:
    """What has come up while unbound names were taken for unknown values."""

    def __init__(self) -> None:
        self.names: set[str] = set()
        self.stuck: list[Pending] = []
        self.operands: dict[NamedBinding, Term] = {}  # that each parameter has its value from
        self.inside: set[NamedBinding] = (
            set()
        )  # the parameters of calls that the evaluator would not make


class Reducer:
    """Call it inside `deep_recursion`, and the world's `runner`."""

    def __init__(self, dialect: Dialect, world: World) -> None:
        self.dialect = dialect
        self.world = world
        self.unknowns: dict[str, Unknown] = {}  # the unbound names that were taken for values
        self.has_unknowns = False  # whether a right line has relied on one
        self.is_inside = False  # whether it is at work where the evaluator would not be
        self.unpredictable: str | None = None  # a built-in such as `random`, once it is applied
        self._assumed: Assumed | None = None
        self._remembers = False
        self._printed = False
        self._looks = 0
        # A term has no equality but its identity.
        self._steps: dict[ValueOf | Pending, Reduction] = {}
        self._finishes: dict[ValueOf | Pending, Evaluated] = {}
        self._rules: dict[Hashable, Reduction] = {}
        world.write = self._print

    def spend(self, looks: int = 1) -> None:
        self._looks += looks
        if self._looks >= _LOOKS:
            self._looks = 0
            self.world.steps += 1
            self.world.allow(self.world.steps)

    @contextmanager
    def briefly(self, most: int = _GUESS) -> Iterator[None]:
        """For a guess at what was meant, which may never end and is not worth much."""
        world = self.world
        settings, steps = world.settings, world.steps
        # Half of the steps that are left are kept for whatever is tried next.
        if settings.max_steps:
            most = min(most, (settings.max_steps - steps) // 2)
        world.settings, world.steps = settings._replace(max_steps=max(most, 1)), 0
        try:
            yield
        finally:
            world.settings, world.steps = settings, steps + world.steps

    @contextmanager
    def assuming(self) -> Iterator[Assumed]:
        """Meanwhile, an unbound name is an unknown value and no error."""
        before = self._assumed, self._steps, self._finishes
        self._assumed, self._steps, self._finishes = Assumed(), {}, {}
        try:
            yield self._assumed
        finally:
            self._assumed, self._steps, self._finishes = before

    @contextmanager
    def for_good(self) -> Iterator[None]:
        """For steps that will not be taken back, so a thunk may keep its value by need."""
        if self.dialect.settings.call == "need":
            self._steps, self._finishes, self._rules = {}, {}, {}
        self._remembers = True
        try:
            yield
        finally:
            self._remembers = False

    @contextmanager
    def inside(self) -> Iterator[None]:
        """For work in a procedure's body or an untaken branch, which need never end."""
        before, self.is_inside = self.is_inside, True
        try:
            with self.briefly():
                yield
        finally:
            self.is_inside = before

    def step(self, term: ValueOf | Pending, calls: set[Hashable]) -> Reduction:
        """`calls` are those that this term is the result of."""
        self.spend()
        if term not in self._steps:
            self._steps[term] = self._step(term)
        step = self._steps[term]
        if is_call(redex := step.redex) and isinstance(redex, Pending):
            call = tuple([_identity(value) for value in redex.values])
            if call in calls:
                raise NeverEnds("This call leads back to itself", redex.op.span)
            calls.add(call)
        return step

    def finish(self, term: Term) -> Evaluated:
        with suppress(LimitError), self.briefly():
            return self._finish(term)
        with self.patiently(term):
            return self._finish(term)

    def _finish(self, term: Term) -> Evaluated:
        if is_value(term):
            return Evaluated(term)
        if term not in self._finishes:
            rest: Term = term
            lines, prints = 0, False
            calls: set[Hashable] = set()
            while not is_value(rest):
                step = self.step(rest, calls)
                rest, lines, prints = step.result, lines + step.lines, prints or step.prints
            self._finishes[term] = Evaluated(rest, lines, prints)
        return self._finishes[term]

    def patiently(self, term: Term) -> AbstractContextManager[None]:
        """For long work on a term. It is cut short if the term is out of reach in any case."""
        world = self.world
        if not world.settings.max_steps:
            return nullcontext()
        most = world.settings.max_steps // _PER_CALL
        before, restore = world.moment(), world.checkpoint()
        try:
            with self.briefly(most):
                evaluate(term, world)  # The machine is much faster, and counts only calls.
        except LimitError:
            return self.briefly(most)
        except EoplError:
            pass
        finally:
            self._undo(before)
            restore()
        return nullcontext()

    def next_step(self, term: ValueOf | Pending) -> tuple[Reduction, Term, Pending | None]:
        """The leftmost rule, the whole term after it, and what waits for its result."""
        path: list[tuple[Pending, int]] = []
        while isinstance(term, Pending) and (index := _unfinished(term)) is not None:
            path.append((term, index))
            term = cast("ValueOf | Pending", term.parts[index])
        step = self.step(term, set())
        whole = step.result
        for outer, index in reversed(path):
            whole = Pending(
                outer.op, outer.env, (*outer.parts[:index], whole, *outer.parts[index + 1 :])
            )
        return step, whole, path[-1][0] if path else None

    def settled(self, term: Term) -> Term:
        """After the rewrites that come next and change nothing."""
        if self.has_unknowns:
            with self.assuming():
                if is_value(stuck := self._settled(term)):
                    return stuck
        return self._settled(term)

    def _settled(self, term: Term) -> Term:
        ahead = term
        with suppress(EoplError):  # Whoever goes on from here meets the error again.
            while not is_value(ahead):
                step, ahead, waiting = self.next_step(ahead)
                if step.shows and not (waiting and self._is_spelling(step)):
                    break
                if is_program(ahead, self.dialect):
                    term = ahead
        return term

    def _is_spelling(self, step: Reduction) -> bool:
        """Whether its redex is only the way that a program has of writing a boolean."""
        if type(step.result) is not bool:
            return False
        names = WhereNames(self.dialect)
        return flat_text(step.redex, self.dialect, names) == flat_text(
            step.result, self.dialect, names
        )

    def _step(self, term: ValueOf | Pending) -> Reduction:
        if isinstance(term, ValueOf):
            if term.exp.operands:
                return Reduction(term, term.exp.unfold(term.env, self.world.settings), shows=False)
            if self._assumed and (name := self._unbound_name(term)):
                self._assumed.names.add(name)
                return Reduction(term, self.unknowns.setdefault(name, Unknown(name)), shows=False)
            return self._applied(term, (term.exp, term.env))
        values: list[Value] = []
        lines, prints = 0, False
        for part in term.parts:
            if values and term.op.guard and not any(isinstance(one, Unknown) for one in values):
                term.op.guard(values)
            done = self._finish(part)
            values.append(done.value)
            is_test = done.lines > 0 and self.dialect.is_test(done.value, term.op)
            lines += done.lines - (is_test and self.dialect.settings.detail == "lecture")
            prints |= done.prints
        redex = Pending(term.op, term.env, values)
        key = (term.op, term.env, *[id(value) for value in values])
        if self._assumed or self.has_unknowns:
            step = self._applied_or_stuck(redex, key)
        else:
            step = self._applied(redex, key)
        if self._assumed and is_call(redex) and type(step.result) is ValueOf:
            self._note_operands(term, cast(Closure, values[0]), step.result.env, self._assumed)
        return step._replace(lines=step.lines + lines, prints=step.prints or prints)

    def _unbound_name(self, term: ValueOf) -> str | None:
        dialect = self.dialect
        if dialect.variable(term.exp) is None:
            return None
        found = dialect.look_up(term.exp, term.env)
        if type(found) is not NamedBinding or found.frame is not None:
            return None
        return found.name if dialect.global_value(found.name) is None else None

    def _note_operands(
        self, call: Pending, procedure: Closure, frame: Environment, assumed: Assumed
    ) -> None:
        if "." not in (parameters := procedure.code.parameters):
            for name, operand in zip(parameters, call.parts[1:], strict=False):
                assumed.operands.setdefault(NamedBinding(name, frame), operand)
                if self.is_inside:
                    assumed.inside.add(NamedBinding(name, frame))

    def _applied_or_stuck(self, redex: Pending, key: Hashable) -> Reduction:
        inspected = () if is_call(redex) else self.dialect.inspected(redex)
        if not any(isinstance(value, Unknown) for value in inspected):
            try:
                return self._applied(redex, key)
            except WrongTypeError:
                # The unknown part may be of the right type, as in (cadr (cons 1 x)).
                if not any(unknowns_in(redex.parts)):
                    raise
        if self._assumed:
            self._assumed.stuck.append(redex)
        return Reduction(redex, Stuck(redex), shows=False)

    def _applied(self, redex: ValueOf | Pending, key: Hashable) -> Reduction:
        if key not in self._rules:
            self.spend(_LOOKS)
            self._printed = False
            result = self._rule(redex)
            shows = is_program(redex, self.dialect)
            if shows and is_program(result, self.dialect):
                shows = seen_in(redex, result, self.dialect) is Visibility.CHANGE
            elif shows:
                shows = is_call(redex) or self.dialect.seen(redex, result) is not Visibility.NOTHING
            self._rules[key] = Reduction(redex, result, shows, int(shows), self._printed)
        return self._rules[key]

    def _rule(self, redex: ValueOf | Pending) -> Term:
        world, dialect = self.world, self.dialect
        assert world.journal is not None
        if isinstance(redex, Pending) and dialect.forcing(redex) and not self._remembers:
            return redex.parts[-1]  # To keep the value would change the lines above.
        before = world.moment()
        op, values = (redex.exp, ()) if isinstance(redex, ValueOf) else (redex.op, redex.values)
        try:
            result = op.rule(values, redex.env, world)
        except EoplError as error:
            error.span = error.span or op.span
            raise
        if isinstance(redex, Pending) and dialect.built_in(redex) in dialect.unpredictable:
            self.unpredictable = dialect.built_in(redex)
            self._printed |= self.is_inside  # There it is an effect, which no step may have.
        if isinstance(result, Control):
            raise beyond("a jump here, so this step cannot be checked", op, "follows it")
        rewrite = Rewrite((redex, None, result, None), world.moment(), "")
        dialect.observe(rewrite)
        if obstacle := dialect.obstacle(rewrite, world.journal.changes[before.changes :]):
            # Other lines are still to be judged, so the effect must not last.
            self._undo(before)
            raise obstacle
        return dialect.spread(result)

    def _undo(self, before: Moment) -> None:
        assert self.world.journal is not None
        self.world.journal.take_back(before.changes)
        del self.world.store.changes[before.stores :]

    def _print(self, text: str) -> None:
        self._printed = True


def _unfinished(term: Pending) -> int | None:
    return next((index for index, part in enumerate(term.parts) if not is_value(part)), None)


def _identity(value: Value) -> Hashable:
    """A `letrec` makes a new closure at each look-up, though of the same code and environment."""
    if isinstance(value, Closure):
        return cast(Hashable, value.code), value.env
    return (int, value) if type(value) is int else id(value)
