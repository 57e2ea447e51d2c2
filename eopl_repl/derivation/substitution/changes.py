"""The rewrites gathered into what they do to the program's text, and those changes into lines."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple
from weakref import WeakKeyDictionary

from eopl_repl.derivation.lines import Line
from eopl_repl.derivation.run import Rewrite, Run, Start
from eopl_repl.derivation.substitution.dialect import Dialect, Visibility
from eopl_repl.derivation.substitution.text import ReadBack, WhereNames, flat_text
from eopl_repl.errors import UsageError
from eopl_repl.languages.language import Language
from eopl_repl.machine.terms import (
    Pending,
    Term,
    ValueOf,
    depth_of,
    is_value,
    links,
    operation_of,
    plug,
)
from eopl_repl.machine.values import Environment
from eopl_repl.settings import Settings
from eopl_repl.syntax.recursion import deep_recursion

_HELD = 100  # lines that wait, in case eq? shows that the first of them was already wrong

_dialects: WeakKeyDictionary[Run, Dialect] = WeakKeyDictionary()


def dialect_for(language: Language, top: Environment, settings: Settings) -> Dialect:
    if language.family == "scheme":
        from eopl_repl.derivation.substitution.scheme import SchemeDialect

        return SchemeDialect(language, top, settings)
    from eopl_repl.derivation.substitution.let import LetDialect

    return LetDialect(language, top, settings)


def dialect_of(run: Run) -> Dialect:
    """The run's one dialect. All readers of a run share it, since it learns the names defined."""
    if run not in _dialects:
        _dialects[run] = dialect_for(run.language, run.program.env, run.settings)
    return _dialects[run]


class Change(NamedTuple):
    """Rewrites from one state that is a program to the next. Most are a single one."""

    rewrites: Sequence[Rewrite]
    seen: Visibility

    @property
    def is_call(self) -> bool:
        return is_call(self.rewrites[0].redex)


def is_call(redex: ValueOf | Pending) -> bool:
    return isinstance(redex, Pending) and redex.op.call(redex.values) is not None


def is_program(term: Term, dialect: Dialect) -> bool:
    """Whether some program says what the term does. The inside of an equation has no text."""
    waiting = [term]
    while waiting:
        if type(term := waiting.pop()) is Pending:
            with deep_recursion():
                if dialect.pending(term) is None:
                    return False
            waiting += term.parts
    return True


def seen_in(redex: ValueOf | Pending, result: Term, dialect: Dialect) -> Visibility:
    if is_call(redex):
        return Visibility.CHANGE
    if isinstance(redex, ValueOf) and redex.exp.operands:
        return Visibility.NOTHING
    if (seen := dialect.seen(redex, result)) is None:
        names = WhereNames(dialect)
        is_same = flat_text(redex, dialect, names) == flat_text(result, dialect, names)
        return Visibility.NOTHING if is_same else Visibility.CHANGE
    return seen


def changes_in(rewrites: Iterable[Rewrite], run: Run, detail: str) -> Iterator[Change]:
    dialect = dialect_of(run)
    taken: list[Rewrite] = []
    blocked = 0  # the depth of a pending computation that has no text
    for rewrite in rewrites:
        taken.append(rewrite)
        first, context = taken[0], rewrite.context
        if 0 < blocked <= depth_of(context):
            continue
        newer = takewhile(lambda link: depth_of(link) > first.depth, links(context))  # noqa: B023
        depths = [
            depth_of(link)
            for link in (newer if len(taken) > 1 else ())
            if not is_program(plug(link, 0), dialect)
        ]
        blocked = min(depths, default=0)
        if blocked or not (rewrite.unfolds or is_program(rewrite.term, dialect)):
            continue
        run.travel(rewrite.moment)
        seen = Visibility.CHANGE
        if context is first.before:
            seen = seen_in(first.redex, rewrite.term, dialect)
        if seen is Visibility.CHANGE and context and not is_call(first.redex):
            has_line = detail == "full" and not dialect.spells_booleans
            if not has_line and dialect.is_test(rewrite.term, operation_of(context)):
                seen = Visibility.PASSING
        yield Change(taken, seen)
        taken = []


def lines_of(
    run: Run, detail: str | None = None, events: Iterable[Start | Rewrite] | None = None
) -> Iterator[Line]:
    """A line ends just before the next change, so its redex is the part that changes next."""
    return _ChangeGrouper(run, detail or run.settings.detail, events, only_calls=False).lines()


def call_lines_of(
    run: Run, detail: str | None = None, events: Iterable[Start | Rewrite] | None = None
) -> Iterator[Line]:
    """The shape of the process, as SICP draws it: no line for the inside of a body."""
    return _ChangeGrouper(run, "lecture", events, only_calls=True).lines()


class _ChangeGrouper:
    def __init__(
        self, run: Run, detail: str, events: Iterable[Start | Rewrite] | None, only_calls: bool
    ) -> None:
        self._run = run
        self._dialect = dialect_of(run)
        self._detail = detail
        self._events = iter(run if events is None else events)
        self._only_calls = only_calls
        self._obstacle: UsageError | None = None

    def lines(self) -> Iterator[Line]:
        number = 0
        for form, start in enumerate(self._events):
            assert isinstance(start, Start)
            number += 1
            yield Line(number, start.term, None, start.moment, (), form, -1)
            self._obstacle = self._dialect.objection(start.term.exp)
            for rewrites in () if self._obstacle else self._sound_groups(start):
                number, last = number + 1, rewrites[-1]
                yield Line(number, last.term, last.context, last.moment, rewrites, form, -1)
            if self._obstacle:
                self._run.error = self._obstacle
                return

    def _sound_groups(self, start: Start) -> Iterator[list[Rewrite]]:
        dialect = self._dialect
        self._run.travel(start.moment)
        most = _HELD if dialect.may_compare_copies(start.term.exp) else 0
        held: deque[list[Rewrite]] = deque()
        for group in self._groups(start):
            held.append(group)
            if len(held) > most:
                yield held.popleft()
        yield from takewhile(lambda group: not any(map(dialect.copies_compared, group)), held)

    def _groups(self, start: Start) -> Iterator[list[Rewrite]]:
        # The next line's rewrites. Rewrites that change no text may still join them.
        due: list[Rewrite] = []
        coming: list[Rewrite] = []
        self._run.travel(start.moment)
        # The first line is as it was written, so the next shows the values of its variables.
        reading = ReadBack(self._dialect, WhereNames(self._dialect))
        reading.text(start.term)
        is_filled = not reading.is_as_written
        inside: list[int] = []  # the depths of the calls whose bodies have made no call yet
        for change in changes_in(self._rewrites(start), self._run, self._detail):
            seen, last = change.seen, change.rewrites[-1]
            if seen is Visibility.NOTHING and is_filled:
                seen = Visibility.CHANGE
            is_filled = False
            if seen is Visibility.NOTHING and due:
                due += change.rewrites
                continue
            if due and (not self._only_calls or change.is_call or not _is_open(inside, due[-1])):
                yield due
            elif due:
                coming = due
            if change.is_call:
                inside = [change.rewrites[0].depth]
            due = []
            coming += change.rewrites
            is_last = last.context is None and is_value(last.term)
            if seen is Visibility.CHANGE or (
                is_last and seen is Visibility.NOTHING and self._differs(start.term, last.term)
            ):
                due, coming = coming, []
        if due:
            yield due

    def _differs(self, term: ValueOf, result: Term) -> bool:
        names = WhereNames(self._dialect)
        return flat_text(term, self._dialect, names) != flat_text(result, self._dialect, names)

    def _rewrites(self, start: Start) -> Iterator[Rewrite]:
        """The rewrites of one top-level expression, as far as substitution can explain them."""
        journal, before = self._run.world.journal, start.moment.changes
        assert journal is not None
        for rewrite in self._events:
            assert isinstance(rewrite, Rewrite)
            self._run.travel(rewrite.moment)
            self._dialect.observe(rewrite)
            changes = journal.changes[before : rewrite.moment.changes]
            before = rewrite.moment.changes
            if obstacle := self._dialect.obstacle(rewrite, changes):
                self._obstacle = obstacle
                return
            yield rewrite
            if rewrite.context is None and is_value(rewrite.term):
                return


def _is_open(inside: list[int], last: Rewrite) -> bool:
    """Whether the latest call is still without its value."""
    if inside and depth_of(last.context) - is_value(last.term) < inside[0]:
        inside.clear()
    return bool(inside)
