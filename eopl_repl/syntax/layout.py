"""Breaking lines by structure. A group stays on one row if it fits, and else takes its breaks."""

from collections.abc import Sequence
from typing import TypeAlias

from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.rows import Row, visible, width_of


class Text:
    """A token: never broken."""

    __slots__ = ("role", "size", "text")

    def __init__(self, text: str, role: str = "") -> None:
        self.text = text = text if text.isprintable() else visible(text)
        self.role = role
        self.size = len(text) if text.isascii() else width_of(text)


class Break:
    """`size` spaces, or a new row `indent` columns in from the start of its group."""

    __slots__ = ("indent", "lazy", "size")

    def __init__(self, indent: int = 0, size: int = 1, lazy: bool = False) -> None:
        self.indent = indent
        self.size = size
        self.lazy = lazy  # taken only when what follows it, up to the next break, does not fit


class Group:
    __slots__ = ("items", "opening", "role", "size", "written")

    def __init__(self, items: Sequence["Doc | Break"], role: str = "", opening: str = "") -> None:
        """An `opening` such as `(- ` goes before the items, and then `)` goes after them."""
        self.items = items
        self.role = role  # added to the roles of all that is inside
        self.opening = opening
        size = len(opening) + 1 if opening else 0
        for item in items:
            size += item.size
        self.size: int = size
        # a cache of the unbroken row, with its outer roles
        self.written: tuple[str, Row] | None = None

    def filled(self, index: int, doc: "Doc", size: int) -> "Group":
        """A copy with `doc` in place of the item at `index`. The copy is longer by `size`."""
        copy = object.__new__(type(self))
        copy.items = items = [*self.items]
        items[index] = doc
        copy.role, copy.opening, copy.written = self.role, self.opening, None
        copy.size = self.size + size
        return copy


class Hanging(Group):
    """Operands after a head. They move below it when one of them would not fit beside it."""

    __slots__ = ()


Doc: TypeAlias = Text | Group

OPEN, CLOSE, SPACE = Text("("), Text(")"), Text(" ")
_SHORT_HEAD = 4
_KEPT = 100  # pieces of a row that its group remembers
_LEAD = 8  # the columns that a group needs before its first chance to break
# The gaps between the items of a list: a firm one, and a lazy one.
_ALIGNED, _UNDER_HEAD = ((Break(indent), Break(indent, lazy=True)) for indent in (0, 1))


def separated(docs: Sequence[Doc], gap: Break) -> list[Doc | Break]:
    items: list[Doc | Break] = [gap] * (2 * len(docs) - 1)
    items[::2] = docs
    return items


def parenthesized(docs: Sequence[Doc], last_follows: bool = False) -> Group:
    """`(head a b)`, broken as Lisp is: operands aligned under the first."""
    if len(docs) < 2 or not isinstance(docs[0], Text):
        return Group([OPEN, *_spaced(docs, _UNDER_HEAD, last_follows), CLOSE])
    head, operands = docs[0], _spaced(docs[1:], _ALIGNED, last_follows)
    if head.size > _SHORT_HEAD:
        return Group([OPEN, head, Hanging([SPACE, Group(operands)]), CLOSE])
    if head.role or not head.text.isascii():
        return Group([OPEN, head, SPACE, Group(operands), CLOSE])
    return Group(operands, opening=f"({head.text} ")  # the same, and laid out in half the time


def _spaced(docs: Sequence[Doc], gaps: Sequence[Break], last_follows: bool) -> list[Doc | Break]:
    """Neighbouring atoms fill a row like prose."""
    firm, lazy = gaps
    items: list[Doc | Break] = []
    for doc in docs:
        if items:
            items.append(lazy if type(doc) is Text and type(items[-1]) is Text else firm)
        items.append(doc)
    if last_follows and len(docs) > 1 and type(docs[-1]) is Text:
        items[-2] = lazy
    return items


def flat(doc: Doc) -> Row:
    """The doc on one row."""
    return lay_out(doc, doc.size)[0]


def lay_out(doc: Doc, width: int, column: int = 0) -> list[Row]:
    """Rows that fit `width` where they can. The first starts at `column`; the rest are padded."""
    if isinstance(doc, Text):
        return [[(doc.text, doc.role)]]
    with deep_recursion():
        if column + doc.size <= width:
            return [[*_unbroken(doc, "")]]
        layout = _Layout(width, column)
        layout.break_up(doc, "", column, 0)
    return layout.rows


class _Layout:
    def __init__(self, width: int, column: int) -> None:
        self.width = width
        self.deepest = max(column, width * 3 // 5)  # deeper nesting is indented no further
        self.row: Row = []
        self.rows = [self.row]
        self.closing = False  # the row so far only ends lists, as in `-2) -2)`

    def break_up(self, group: Group, outer_roles: str, start: int, trailing: int) -> int:
        """Write a group that does not fit, from the column `start` to the one that is returned.

        `trailing` columns must follow it before the next break.
        """
        roles = f"{outer_roles} {group.role}" if group.role else outer_roles
        items, width = group.items, self.width
        if opening := group.opening:
            self.row.append((opening, roles))
            start, trailing = start + len(opening), trailing + 1
            size = group.size - len(opening) - 1
            if start > self.deepest and start + min(size, _LEAD) > width:
                start = self.new_row(self.deepest)
                if start + size + trailing <= width:
                    self.row += _unbroken(group, outer_roles)[1:]
                    return start + size + 1
        column = start
        count, index = len(items), 0  # the index is that of the item after this one
        for item in items:
            index += 1  # quicker than enumerate, in the hottest loop of a trace
            if type(item) is Text:
                end = column + item.size
                if end > width and column > self.deepest:  # brackets piled up to the margin
                    end = self.new_row(self.deepest) + item.size
                self.row.append((item.text, item.role + roles))
                column = end
                continue
            after, later = 0, index  # the columns between its end and the next break
            while later < count:
                if type(neighbour := items[later]) is Break:
                    break
                after += neighbour.size
                later += 1
            else:
                after += trailing
            if type(item) is Break:
                closes = index == count - 1 and type(items[-1]) is Text
                lazy = item.lazy or (closes and self.closing)
                if lazy and (column + 1 + after <= width or column < start + item.indent):
                    self.row.append((" " * item.size, roles))
                    column += item.size
                else:
                    column = self.new_row(start + item.indent, closes)
                continue
            inner: Group = item  # type: ignore[assignment]
            if type(item) is Hanging and self.hangs(item, column, after):
                column, inner = self.new_row(start + 2), item.items[1]  # type: ignore[assignment]
            elif column > self.deepest and column + min(item.size, _LEAD) > width:
                column = self.new_row(self.deepest)
            if column + inner.size + after > width:
                column = self.break_up(inner, roles, column, after)
                continue
            self.row += _unbroken(inner, roles)
            column += inner.size
        if opening:
            if column >= width and column > self.deepest:
                column = self.new_row(self.deepest)
            self.row.append((")", roles))
            column += 1
        return column

    def hangs(self, hanging: Hanging, column: int, trailing: int) -> bool:
        operands: Group = hanging.items[1]  # type: ignore[assignment]
        widest = max(operands.items[-1].size + trailing, *[item.size for item in operands.items])
        if column < self.width // 5 and widest + 2 > self.width:
            return False  # it breaks either way, and there is room to break it in
        return column + 1 + widest > self.width

    def new_row(self, indent: int, closing: bool = False) -> int:
        column = indent if indent < self.deepest else self.deepest
        self.row, self.closing = [(" " * column, "")], closing
        self.rows.append(self.row)
        return column


def _unbroken(group: Group, outer_roles: str) -> Row:
    """The group on one row. It is cached, since the next line of a chain is likely to have the
    group too.
    """
    if group.written and group.written[0] == outer_roles:
        return group.written[1]
    roles = f"{outer_roles} {group.role}" if group.role else outer_roles
    row: Row = [(group.opening, roles)] if group.opening else []
    for item in group.items:
        if type(item) is Text:
            row.append((item.text, item.role + roles))
        elif type(item) is Break:
            row.append((" " * item.size, roles))
        else:
            row += _unbroken(item, roles)  # type: ignore[arg-type]
    if group.opening:
        row.append((")", roles))
    if len(row) <= _KEPT:
        group.written = outer_roles, row
    return row
