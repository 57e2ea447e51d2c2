"""An environment diagram as plain data. Its parts point at each other by name."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from eopl_repl.syntax.layout import Doc

Liveness = Literal["current", "live", "dead"]


class Bounds(NamedTuple):
    """The most of each thing that a diagram draws. None means no limit."""

    live_frames: int | None = None
    dead_frames: int | None = None
    bindings: int | None = None  # of one frame
    procedures: int | None = None
    containers: int | None = None  # pairs, vectors and the like; and as many locations
    length: int | None = None  # of one list or vector
    characters: int = 10_000  # of one body or value
    pointers: int | None = None  # followed in search of what is live
    gathers_types: bool = True  # a type's procedures share its row, and have no boxes


WHOLE = Bounds(gathers_types=False)
PAGE = Bounds(32, 16, 60, 40, 60, 16, 600)
PANE = Bounds(15, 8, 24, 12, 24, 8, 200, 5000)  # Its cost does not grow with the run.


class ProcedureText(NamedTuple):
    parameters: Sequence[str]
    body: str
    doc: Doc  # the body again, ready to be broken into rows


class DiagramSlot(NamedTuple):
    """What a binding or a cell holds."""

    # "left out" is a container that is not drawn; "recursive" is a name of `extend-env-rec`.
    kind: Literal[
        "value", "procedure", "pair", "object", "frame", "location", "left out", "recursive"
    ]
    text: str  # the value as it is written, or the name of what it points at
    code: ProcedureText | None = None
    location: int | None = None  # the number of the one that it points at

    @property
    def points(self) -> bool:
        return self.kind in ("procedure", "pair", "object", "frame", "location")


class FrameBox(NamedTuple):
    name: str
    parent: str | None
    bindings: Sequence[tuple[str, DiagramSlot]]
    more: int  # earlier bindings, left out
    state: Liveness
    call_of: str | None  # the procedure whose call made it
    recursive: bool  # made by `extend-env-rec`
    module: str | None = None  # whose frame it is


class Fold(NamedTuple):
    """Frames that are drawn as one."""

    within: str  # the nearest frame around them that is drawn
    text: str
    state: Liveness
    before: str | None  # the next frame, in order of creation, that is drawn under the same one


class Bubble(NamedTuple):
    name: str
    code: ProcedureText
    env: str | None  # under dynamic scope there is none
    state: Liveness
    duplicates: Sequence[str]  # dead closures with the same code and environment


class PairBox(NamedTuple):
    name: str
    car: DiagramSlot
    cdr: DiagramSlot
    state: Liveness

    @property
    def cells(self) -> Sequence[DiagramSlot]:
        return self.car, self.cdr


class ObjectBox(NamedTuple):
    """Any other value that holds things: a vector, a record, a promise, a continuation."""

    name: str
    label: str
    cells: Sequence[DiagramSlot]
    more: int
    state: Liveness
    written: str


class StoreCell(NamedTuple):
    """A location of the store."""

    location: int
    box: ObjectBox  # its content alone, or the fields of a pair, array or thunk, with that label
    changed: bool  # by the line that the diagram is of
    follows_gap: bool  # the location before it is not drawn


class Diagram(NamedTuple):
    frames: Sequence[FrameBox]  # in order of creation
    folds: Sequence[Fold]
    procedures: Sequence[Bubble]
    pairs: Sequence[PairBox]
    objects: Sequence[ObjectBox]
    result: DiagramSlot | None  # where the computation has come to a value
    notes: Sequence[str]  # what is left out
    forgotten: int  # dead frames that were not kept
    store: Sequence[StoreCell] | None = None  # in order, where the language has one

    @property
    def boxes(self) -> list[PairBox | ObjectBox]:
        return [*self.pairs, *self.objects]

    @property
    def targets(self) -> set[str]:
        """The names of the values that are drawn."""
        boxes = [*self.boxes, *(cell.box for cell in self.store or ())]
        return {box.name for box in boxes} | {bubble.name for bubble in self.procedures}

    @property
    def current(self) -> str:
        return next(frame.name for frame in self.frames if frame.state == "current")
