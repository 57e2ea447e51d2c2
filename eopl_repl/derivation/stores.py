"""What σ0, σ1, ... stand for. σn is the store after n changes, in every view and detail."""

from collections.abc import Iterator, Sequence
from itertools import islice

from eopl_repl.machine.shapes import Extension, Shape, StoreName
from eopl_repl.machine.store import Location, Store
from eopl_repl.machine.values import Value

Cell = tuple[Location, Value]

_ALIKE = 4  # This many new neighbours with one content are stated together, as an array is.
_INITIAL = 40  # cells that σ0 lists


def initial_store(store: Store) -> tuple[StoreName, Shape]:
    runs = _runs(store.initial, 0, len(store.initial))
    bindings = [cell for run in islice(runs, _INITIAL) for cell in _bindings(store.initial, run)]
    if any(runs):
        bindings.append(("...", None))
    return StoreName(0), Extension(bindings, None)


def stores_between(store: Store, before: int, after: int) -> Iterator[tuple[StoreName, Shape]]:
    """Each store after σ`before`, written as a change to the one before. An array is one change."""
    for run in _runs(store.changes, before, after):
        yield StoreName(run.stop), Extension(_bindings(store.changes, run), StoreName(run.start))


def _runs(cells: Sequence[Cell], start: int, stop: int) -> Iterator[range]:
    """Ranges of indexes: one cell each, except for a long run of neighbours with one content."""
    while start < stop:
        first, content = cells[start]
        end = start + 1
        while end < stop and cells[end][1] is content:
            if cells[end][0].number != first.number + end - start:
                break
            end += 1
        if end - start < _ALIKE:
            end = start + 1
        yield range(start, end)
        start = end


def _bindings(cells: Sequence[Cell], run: range) -> list[tuple[str, Shape | None]]:
    first, last = [(str(cells[at][0].number), cells[at][1]) for at in (run[0], run[-1])]
    return [first] if len(run) == 1 else [first, ("...", None), last]
