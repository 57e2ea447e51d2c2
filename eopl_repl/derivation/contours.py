"""The contour diagram of section 3.5: a program's text in boxes, each the scope of some names."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple, TypeAlias

from eopl_repl.derivation.abbreviations import common_length
from eopl_repl.rules.runtime.form import Declared, LetForm, Word
from eopl_repl.syntax.layout import Break, Doc, Group, Text
from eopl_repl.syntax.phrases import Concrete, Phrase, flattened
from eopl_repl.syntax.recursion import deep_recursion

Frame: TypeAlias = tuple[Word, ...]  # names that are declared together
Frames: TypeAlias = tuple[Frame, ...]  # outermost first


class Contour(NamedTuple):
    names: Sequence[str]
    inside: list["Doc | Contour"]  # from the top down. A doc is a stretch of the text.


class Contours(NamedTuple):
    program: Contour  # it declares nothing
    legend: list[str]  # a sentence for each kind of mark that is used


def contours_of(exp: LetForm, initial: Sequence[str]) -> Contours:
    """`initial` are the names of the environment, innermost first."""
    drawing = _Drawing(initial)
    with deep_recursion():
        drawing.phrase(exp)
    drawing.end_row()
    return Contours(drawing.open[0], drawing.legend())


class _Drawing:
    def __init__(self, initial: Sequence[str]) -> None:
        self.open = [Contour((), [])]
        self._initial = initial
        self._row: list[Doc | Break] = []
        self._boxed: dict[int, bool] = {}
        self._marks: set[str] = set()

    def legend(self) -> list[str]:
        names = ", ".join(self._initial)
        sentences = {
            "depth": "#n is the lexical depth: the number of contours crossed to the declaration.",
            "position": "#n.p also gives the position, from 0, among the names of that contour.",
            "initial": f"Outside lie the environment's names, a contour each: {names} (outermost).",
            "free": "#free has no declaration.",
        }
        return [sentence for mark, sentence in sentences.items() if mark in self._marks]

    def end_row(self) -> None:
        while self._row and isinstance(self._row[-1], Break):
            self._row.pop()
        if self._row:
            self.open[-1].inside.append(Group(self._row))
        self._row = []

    def phrase(self, exp: LetForm) -> None:
        if not self._has_contour(exp):
            self._row.append(self._doc(exp, exp.concrete(), list(exp.variables())))
            return
        pieces = list(flattened(exp.concrete()))
        around = _frames_around(exp, {id(one) for one in pieces if isinstance(one, Phrase)})
        unmarked = list(exp.variables())
        entered = Frames()
        between = list[str | Break]()
        for piece in [*pieces, None]:
            if isinstance(piece, (str, Break)):
                between.append(piece)
                continue
            # Text between two subexpressions lies in the contours that are around both.
            frames = around.get(id(piece), ())
            shared = common_length(entered, frames)
            for _ in entered[shared:]:
                self.end_row()
                self.open.pop()
            for item in between:
                self._add(item if isinstance(item, Break) else self._marked(item, unmarked))
            for frame in frames[shared:]:
                self.end_row()
                self.open.append(contour := Contour([word.text for word in frame], []))
                self.open[-2].inside.append(contour)
            entered, between = frames, []
            if isinstance(piece, LetForm):
                self.phrase(piece)

    def _add(self, item: Doc | Break) -> None:
        is_space = isinstance(item, Break) or (isinstance(item, Text) and not item.text.strip())
        if self._row or not is_space:
            self._row.append(
                Break(item.indent, item.size, lazy=True) if isinstance(item, Break) else item
            )

    def _has_contour(self, exp: LetForm) -> bool:
        if id(exp) not in self._boxed:
            inner = [bool(names) or self._has_contour(one) for names, one in exp.scopes()]
            self._boxed[id(exp)] = any(inner)
        return self._boxed[id(exp)]

    def _doc(self, exp: LetForm, pieces: Concrete, unmarked: list[str]) -> Doc:
        items: list[Doc | Break] = []
        for piece in pieces:
            if isinstance(piece, str):
                items.append(self._marked(piece, unmarked))
            elif isinstance(piece, Break):
                items.append(piece)
            elif isinstance(piece, LetForm):
                items.append(self._doc(piece, piece.concrete(), list(piece.variables())))
            elif not isinstance(piece, Phrase):
                items.append(self._doc(exp, piece, unmarked))
        return Group(items)

    def _marked(self, text: str, unmarked: list[str]) -> Doc:
        """The text, with a depth after each of the form's own variables, as in `set x#0 =`."""
        if not unmarked:
            return Text(text)
        items: list[Doc] = []
        for word in re.split(r"([\s(),;\[\]{}]+)", text):
            items.append(Text(word))
            if word in unmarked:
                unmarked.remove(word)
                items.append(Text(f"#{self._address(word)}", "env"))
        return Group(items)

    def _address(self, name: str) -> str:
        for depth, contour in enumerate(reversed(self.open)):
            if name in contour.names:
                is_shared = len(contour.names) > 1
                self._marks |= {"depth", "position"} if is_shared else {"depth"}
                return f"{depth}.{contour.names.index(name)}" if is_shared else str(depth)
        if name not in self._initial:
            self._marks.add("free")
            return "free"
        self._marks |= {"depth", "initial"}
        return str(len(self.open) - 1 + self._initial.index(name))


def _frames_around(exp: LetForm, written: set[int]) -> dict[int, Frames]:
    """The frames around each subexpression. An implied form, such as the rest of a `let*`, is
    opened.
    """
    found: dict[int, Frames] = {}
    waiting: list[tuple[Frames, LetForm]] = [((), exp)]
    while waiting:
        outer, form = waiting.pop()
        for names, inner in form.scopes():
            frames = (*outer, *_frames(names))
            if id(inner) in written:
                found[id(inner)] = frames
            else:
                waiting.append((frames, inner))
    return found


def _frames(names: Sequence[str]) -> Frames:
    declared = [name for name in names if isinstance(name, Declared)]
    frames: list[Frame] = []
    for (frame, within), _ in groupby(declared, lambda name: (name.frame, name.within)):
        frames.insert(frames.index(within) + 1 if within in frames else 0, frame)
    return tuple(frames)
