"""The machine's own frames, closures and pairs, described as the parts of a diagram."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from math import log10

from eopl_repl.derivation.diagram.heap import Heap, Snapshot
from eopl_repl.derivation.diagram.model import (
    Bounds,
    Bubble,
    Diagram,
    DiagramSlot,
    Fold,
    FrameBox,
    Liveness,
    ObjectBox,
    PairBox,
    ProcedureText,
    StoreCell,
)
from eopl_repl.derivation.diagram.selection import Selection
from eopl_repl.errors import count
from eopl_repl.machine.printer import CompoundValue
from eopl_repl.machine.store import Location
from eopl_repl.machine.values import Abstraction, Closure, Environment, Pair, Value
from eopl_repl.rules.runtime.environments import RecFrame
from eopl_repl.rules.runtime.expval import location_of, record_of
from eopl_repl.syntax.layout import Break, Doc, Group, Text, separated
from eopl_repl.syntax.phrases import Phrase, phrase_doc, unparse

_ATOMS = 4  # of a container that is not drawn
_OBJECT_ATOMS = 40
_TYPE_ROW = 44  # characters


def described(snapshot: Snapshot, bounds: Bounds, live_only: bool) -> Diagram:
    return _Description(Heap(snapshot, bounds, live_only), bounds, live_only).diagram()


class _Description:
    def __init__(self, heap: Heap, bounds: Bounds, live_only: bool) -> None:
        self.heap = heap
        self.bounds = bounds
        self.live_only = live_only
        self.snapshot = heap.snapshot
        self.chosen = Selection(heap, bounds)
        self._codes: dict[int, ProcedureText] = {}
        self._pointers: dict[int, DiagramSlot] = {}
        self._atoms: dict[int, DiagramSlot] = {}
        self._left_out = False  # whether any container is left out
        made: Counter[str] = Counter()
        for key, value in self.chosen.containers.items():
            is_pair = isinstance(value, Pair)
            letter = "C" if is_pair else "V"
            made[letter] += 1
            name = f"{letter}{made[letter]}"
            self._pointers[key] = DiagramSlot("pair" if is_pair else "object", name)

    def diagram(self) -> Diagram:
        containers, result = self.chosen.containers.values(), self.snapshot.result
        if result is not None and self._write(result, 1) is None:
            result = None
        return Diagram(
            [self._frame(frame) for frame in self.chosen.frames],
            list(self._folds()),
            [self._bubble(closure) for closure in self.chosen.closures],
            [self._pair(value) for value in containers if isinstance(value, Pair)],
            [self._object(value) for value in containers if not isinstance(value, Pair)],
            None if result is None else self._slot(result),
            list(self._notes()),
            0 if self.live_only or self.bounds.pointers else self._unseen,
            list(self._cells()) if self.snapshot.language.has_store else None,
        )

    def _name(self, frame: Environment) -> str:
        return self.snapshot.language.env_name(frame) or f"ρ{self.chosen.number(frame)}"

    def _frame(self, frame: Environment) -> FrameBox:
        members = dict(self.chosen.members(frame))
        bindings = []
        more = len(frame.bindings)
        for name, value in self.chosen.bindings(frame):
            slot, names = self._slot(value), members.pop(id(value), [])
            more -= 1 + len(names)
            bindings.append((name, _with(slot, names)))
        if isinstance(frame, RecFrame):
            definitions = list(frame.definitions.items())[-(self.bounds.bindings or 0) :]
            bindings = [(name, self._recursive(code, frame)) for name, code in definitions]
            more = len(frame.definitions) - len(bindings)
        parent = self.heap.parent(frame)
        return FrameBox(
            self._name(frame),
            self._name(parent) if parent else None,
            bindings,
            more,
            self.heap.state(frame),
            _procedure_name(frame.procedure) if frame.procedure else None,
            isinstance(frame, RecFrame),
            self.snapshot.language.module_of(frame),
        )

    def _recursive(self, code: Abstraction, frame: Environment) -> DiagramSlot:
        """A name of `extend-env-rec`, written as the closure that a lookup would build."""
        written = "" if self.bounds.procedures else self._write(Closure(code, frame, 0))
        return DiagramSlot("recursive", written or "", self._code(code))

    def _bubble(self, closure: Closure) -> Bubble:
        return Bubble(
            _procedure_name(closure),
            self._code(closure.code),
            self._name(closure.env) if self.heap.lexical else None,
            self.heap.state(closure),
            [_procedure_name(duplicate) for duplicate in self.chosen.duplicates[closure]],
        )

    def _code(self, code: Abstraction) -> ProcedureText:
        if id(code) not in self._codes:
            most = self.bounds.characters
            body = unparse(code.body, most)
            doc: Doc
            if len(body) <= most:
                doc = phrase_doc(code.body)
            else:
                body = f"{body[:most].rsplit(' ', 1)[0]} ..."
                doc = Group(separated([Text(word) for word in body.split(" ")], Break(lazy=True)))
            self._codes[id(code)] = ProcedureText(code.parameters, body, doc)
        return self._codes[id(code)]

    def _pair(self, pair: Pair) -> PairBox:
        name = self._pointers[id(pair)].text
        return PairBox(name, self._slot(pair.car), self._slot(pair.cdr), self.heap.state(pair))

    def _object(self, value: Value) -> ObjectBox:
        inside = self.chosen.inside(value)
        cells = [self._slot(item) for item in inside[: self.bounds.length]]
        label = written = self._write(value, _OBJECT_ATOMS) or ""
        if isinstance(value, CompoundValue):
            label = value.written_parts()[0]
        elif record := record_of(value):
            label = record[0]
        return ObjectBox(
            self._pointers[id(value)].text,
            label.strip("#<>[]() ").removeprefix("struct:").replace(":", " ") or "vector",
            cells,
            len(inside) - len(cells),
            self.heap.state(value),
            written,
        )

    def _cells(self) -> Iterator[StoreCell]:
        expected = 0
        for location in sorted(self.chosen.locations, key=lambda location: location.number):
            label, inside = record_of(location.content) or ("", [location.content])
            slots = [self._slot(item) for item in inside[: self.bounds.length]]
            written = (label and self._write(location.content, _OBJECT_ATOMS)) or ""
            name, state = _location_name(location), self.heap.state(location)
            box = ObjectBox(name, label, slots, len(inside) - len(slots), state, written)
            yield StoreCell(
                location.number, box, location in self.chosen.changed, location.number > expected
            )
            expected = location.number + 1

    def _slot(self, value: Value) -> DiagramSlot:
        if location := location_of(value):
            return DiagramSlot("location", _location_name(location), location=location.number)
        if isinstance(value, Phrase):
            return DiagramSlot("value", f"<<{self._cut(unparse(value, self.bounds.characters))}>>")
        if isinstance(value, Closure):
            return DiagramSlot("procedure", _procedure_name(value))
        if isinstance(value, Environment):
            return DiagramSlot("frame", self._name(value))
        if id(value) in self._pointers:
            return self._pointers[id(value)]
        if self.chosen.is_container(value):
            self._left_out = True
            return DiagramSlot("left out", self._write(value, _ATOMS) or "")
        if id(value) not in self._atoms:
            self._atoms[id(value)] = DiagramSlot("value", self._atom(value))
        return self._atoms[id(value)]

    def _atom(self, value: Value) -> str:
        most = self.bounds.characters
        # Writing out a number takes time that grows faster than its length.
        if type(value) is int and value and (digits := int(log10(abs(value))) + 1) > most:
            return f"(about {digits:,} digits)"
        return self._cut(self._write(value) or "unspecified")

    def _cut(self, text: str) -> str:
        most = self.bounds.characters
        return text if len(text) <= most else f"{text[:most]}..."

    def _write(self, value: Value, budget: int | None = None) -> str | None:
        return self.snapshot.language.write(value, self.snapshot.world.settings, budget)

    def _folds(self) -> Iterator[Fold]:
        drawn = set(self.chosen.frames)
        # The search was bounded, so the frames that were found are not all there are.
        if self.bounds.pointers:
            return
        around: dict[Environment | None, Environment] = {frame: frame for frame in drawn}
        groups: dict[tuple[Environment, Liveness], list[Environment]] = {}
        for frame in self.chosen.in_order(set(self.heap.frames) - drawn):
            around[frame] = within = around.get(frame.parent, self.chosen.frames[0])
            groups.setdefault((within, self.heap.state(frame)), []).append(frame)
        for (within, state), frames in groups.items():
            first, last = frames[0], frames[-1]
            span = self._name(first)
            if last is not first:
                span += f" to {self._name(last)}"
            later = (
                f for f in self.chosen.frames if f.parent is within and f.number > first.number
            )
            before = next(map(self._name, later), None)
            text = f"{count(len(frames), f'{state} frame')} folded: {span}"
            yield Fold(self._name(within), text, state, before)

    @cached_property
    def _unseen(self) -> int:
        frames = self.chosen.frames if self.bounds.pointers else self.heap.frames
        return self.snapshot.moment.frames - sum(frame.number > 0 for frame in frames)

    def _notes(self) -> Iterator[str]:
        heap, chosen = self.heap, self.chosen
        if self._unseen and self.bounds.pointers:
            yield f"Not shown: {count(self._unseen, 'other frame')}."
        elif self._unseen and self.live_only:
            yield f"Hidden: {count(self._unseen, 'dead frame')}."
        elif self._unseen:
            kept = (
                f"Only the newest {self.snapshot.world.frames.maxlen:,} frames are kept when dead"
            )
            yield f"{kept}. Not kept: {count(self._unseen, 'older frame')}."
        procedures = len(heap.closures) - sum(
            1 + len(chosen.duplicates[c]) for c in chosen.closures
        )
        left = [count(procedures, "procedure")] if procedures > 0 else []
        if self._left_out and not self.bounds.pointers:
            hidden = (v for key, v in heap.live.items() if key not in chosen.containers)
            pairs = sum(isinstance(value, Pair) for value in hidden)
            left.append(count(pairs, "live pair") if pairs else "some data")
        if locations := len(heap.locations) - len(chosen.locations):
            left.append(count(locations, "location"))
        if left and not self.bounds.pointers:
            yield f"Not drawn: {' and '.join(left)}. --format json has everything."


def _with(slot: DiagramSlot, names: list[str]) -> DiagramSlot:
    """A datatype's row, which lists its procedures so that they need no rows of their own."""
    text = f"{slot.text} with {', '.join(names)}"
    if len(text) > _TYPE_ROW:
        text = f"{slot.text} with {count(len(names), 'procedure')}"
    return slot._replace(text=text) if names else slot


def _location_name(location: Location) -> str:
    return f"L{location.number}"


def _procedure_name(closure: Closure) -> str:
    return f"P{closure.number}"
