"""Expanding one program's macros: it makes fresh names, and stops an expansion that never ends."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property

from eopl_repl.errors import LimitError
from eopl_repl.languages.scheme.datums import Datum, ListDatum, inside
from eopl_repl.languages.scheme.forms.scopes import Macro, MacroUse, Scope, TopScope
from eopl_repl.machine.clock import check_time
from eopl_repl.machine.world import charge

_DEEPEST = 10_000  # expansions inside one another
_MOST_WORK = 1_500_000  # datums matched, made or analysed for one top-level form
_STEP = 20  # the work of an expansion or of analysing a form, besides its datums


class Expander:
    def __init__(self, datums: Sequence[Datum], top: TopScope) -> None:
        self._datums = datums
        self._top = top
        self._numbers: Counter[str] = Counter()
        self.begin()

    def begin(self) -> None:
        """Start a top-level form, with its count of work at zero."""
        self.open: list[ListDatum] = []  # the uses whose expansions are being analysed
        self._work = 0
        self._sizes: dict[Datum, int] = {}

    def expand(self, macro: Macro, form: ListDatum, scope: Scope) -> Datum:
        """Expand one use. The use stays in `open` until the caller pops it."""
        self.open.append(form)
        check_time()
        self.spend(_STEP)
        expansion = macro.expand(MacroUse(form, scope, self._fresh, self.spend))
        # An expansion shares its parts, so it can be far larger than the work of making it.
        if len(self.open) > _DEEPEST or self._size(expansion) > _MOST_WORK:
            raise self._endless()
        return expansion

    def spend(self, work: int) -> None:
        self._work += work
        charge(work * 5)
        if self._work > _MOST_WORK:
            raise self._endless()

    def _endless(self) -> LimitError:
        heads = Counter(form.head for form in self.open)
        name = heads.most_common(1)[0][0]
        use = next(form for form in self.open if form.head == name)
        summary = f"The expansion of {name} does not end, or is too large"
        return LimitError(summary, use.span, f"Does {name} reach a rule that does not use it?")

    def _size(self, datum: Datum) -> int:
        if datum.name is None and datum not in self._sizes:
            size = 1
            for part in inside(datum):
                size += self._size(part)
            self._sizes[datum] = size
        return self._sizes.get(datum, 1)

    def _fresh(self, name: str) -> str:
        while True:
            self._numbers[name] += 1
            variable = f"{name}.{self._numbers[name]}"
            if variable not in self._written and not self._top.has(variable):
                return variable

    @cached_property
    def _written(self) -> set[str | None]:
        return {datum.name for datum in everything_in(self._datums)}


def everything_in(datums: Sequence[Datum]) -> Iterator[Datum]:
    waiting = list(datums)
    while waiting:
        yield (datum := waiting.pop())
        waiting += inside(datum)
