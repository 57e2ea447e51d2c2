"""Breaking lines by structure. A group stays on one row if it fits, and else takes its breaks."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.rows import Row, visible, width_of


class Text:
    """A token: never broken."""

    __slots__ = ("role", "size", "text")

    def __init__(self, text: str, role: str = "") -> None:
        self.text = visible(text)
        self.role = role
        self.size = width_of(self.text)


class Break(NamedTuple):
    """`size` spaces, or a new row `indent` columns in from the start of its group."""

    indent: int = 0
    size: int = 1
    # A lazy break is taken only when what follows it, up to the next break, does not fit.
    lazy: bool = False


class Group:
    __slots__ = ("items", "role", "size")

    def __init__(self, items: Sequence["Doc | Break"], role: str = "") -> None:
        self.items = items
        self.role = role  # added to the roles of all that is inside
        self.size: int = sum([item.size for item in items])


class Hanging(Group):
    """Operands after a head. They move below it when one of them would not fit beside it."""

    __slots__ = ()


Doc: TypeAlias = Text | Group

OPEN, CLOSE, SPACE = Text("("), Text(")"), Text(" ")
_SHORT_HEAD = 4
_BREAKS = {(indent, lazy): Break(indent, lazy=lazy) for indent in (0, 1) for lazy in (False, True)}


def separated(docs: Sequence[Doc], gap: Break) -> list[Doc | Break]:
    items: list[Doc | Break] = [gap] * (2 * len(docs) - 1)
    items[::2] = docs
    return items


def parenthesized(docs: Sequence[Doc], last_follows: bool = False) -> Group:
    """`(head a b)`, broken as Lisp is: operands aligned under the first."""
    if len(docs) < 2 or not isinstance(docs[0], Text):
        return Group([OPEN, *_spaced(docs, 1, last_follows), CLOSE])
    operands = Group(_spaced(docs[1:], 0, last_follows))
    if docs[0].size <= _SHORT_HEAD:
        return Group([OPEN, docs[0], SPACE, operands, CLOSE])
    return Group([OPEN, docs[0], Hanging([SPACE, operands]), CLOSE])


def _spaced(docs: Sequence[Doc], indent: int, last_follows: bool) -> list[Doc | Break]:
    """Neighbouring atoms fill a row like prose."""
    items = separated(docs, _BREAKS[indent, False])
    for index in range(1, len(docs)):
        follows = type(docs[index - 1]) is Text or (last_follows and index == len(docs) - 1)
        if follows and type(docs[index]) is Text:
            items[2 * index - 1] = _BREAKS[indent, True]
    return items


def flat(doc: Doc) -> Row:
    """The doc on one row."""
    return lay_out(doc, doc.size)[0]


def lay_out(doc: Doc, width: int, column: int = 0) -> list[Row]:
    """Rows that fit `width` where they can. The first starts at `column`; the rest are padded."""
    layout = _Layout(width, column)
    with deep_recursion():
        layout.place(doc, "", 0)
    return layout.rows


class _Layout:
    def __init__(self, width: int, column: int) -> None:
        self.width = width
        self.column = column
        self.deepest = max(column, width * 3 // 5)  # deeper nesting is indented no further
        self.rows: list[Row] = [[]]
        self.closing = False  # the row so far only ends lists, as in `-2) -2)`

    def place(self, doc: Doc, roles: str, trailing: int) -> None:
        """`trailing` columns must follow the doc before the next break."""
        if isinstance(doc, Text) or self.column + doc.size + trailing <= self.width:
            self.write(doc, roles)
            self.column += doc.size
            return
        roles = f"{roles} {doc.role}" if doc.role else roles
        start = self.column
        following = _following(doc.items, trailing)
        for index, (item, after) in enumerate(zip(doc.items, following, strict=True)):
            if isinstance(item, Break):
                closes = index == len(doc.items) - 2 and isinstance(doc.items[-1], Text)
                lazy = item.lazy or (closes and self.closing)
                if lazy and self.stays(after, start + item.indent):
                    self.write(item, roles)
                    self.column += item.size
                else:
                    self.new_row(start + item.indent)
                    self.closing = closes
            elif isinstance(item, Hanging) and self.hangs(item, after):
                self.new_row(start + 2)
                self.place(item.items[1], roles, after)  # type: ignore[arg-type]
            else:
                if self.column > self.deepest and self.column + _lead(item) > self.width:
                    self.new_row(self.deepest)  # openers or closers piled up to the margin
                self.place(item, roles, after)

    def stays(self, size: int, indent: int) -> bool:
        return self.column + 1 + size <= self.width or self.column < indent

    def hangs(self, hanging: Hanging, trailing: int) -> bool:
        operands: Group = hanging.items[1]  # type: ignore[assignment]
        widest = max(operands.items[-1].size + trailing, *[item.size for item in operands.items])
        if self.column < self.width // 5 and widest + 2 > self.width:
            return False  # it breaks either way, and there is room to break it in
        return self.column + 1 + widest > self.width

    def new_row(self, indent: int) -> None:
        self.column, self.closing = min(indent, self.deepest), False
        self.rows.append([(" " * self.column, "")])

    def write(self, doc: Doc | Break, roles: str) -> None:
        if isinstance(doc, Text):
            self.rows[-1].append((doc.text, f"{doc.role}{roles}"))
        elif isinstance(doc, Break):
            self.rows[-1].append((" " * doc.size, roles))
        else:
            roles = f"{roles} {doc.role}" if doc.role else roles
            for item in doc.items:
                self.write(item, roles)


def _following(items: Sequence[Doc | Break], trailing: int) -> list[int]:
    """For each item, the columns between its end and the next break of the same group."""
    sizes = []
    for item in reversed(items):
        sizes.append(trailing)
        trailing = 0 if isinstance(item, Break) else trailing + item.size
    return sizes[::-1]


def _lead(doc: Doc) -> int:
    """The columns that a doc needs before its first chance to break."""
    return doc.size if isinstance(doc, Text) else min(doc.size, 8)
