"""Frames and procedures in text. Each hangs below the frame that it points at."""

from collections import deque

from eopl_repl.derivation.diagram.model import (
    Bubble,
    Diagram,
    DiagramSlot,
    Fold,
    FrameBox,
    ProcedureText,
)
from eopl_repl.render.diagram import wording
from eopl_repl.render.diagram.children import absent_frames, children_of
from eopl_repl.render.diagram.text.arrows import ArrowCanvas, role_for
from eopl_repl.syntax.rows import Row, plain, start_of, width_of, wrapped

CURRENT_ROLE = "changed env"

# Corners, the two sides, then where a wire meets the top, the left and the right.
_BORDERS = {"current": "╔╗╚╝═║╧╢╫", "dead": "┌┐└┘╌╎┴┤┼"}
_PLAIN = "┌┐└┘─│┴┤┼"
_STEP = 4  # columns from a frame to those that hang beside its trunk
_NARROWEST = 22  # columns that a frame or a procedure needs
_LONGEST_VALUE = 48


class Forest:
    def __init__(self, diagram: Diagram, canvas: ArrowCanvas) -> None:
        self.canvas = canvas
        self.below = children_of(diagram)
        # Frames that are only named, with why, at the top of a tree of their own.
        self.stubs = deque((name, wording.NOT_DRAWN) for name in absent_frames(diagram))

    def draw(self) -> None:
        canvas = self.canvas
        roots = self.below[None]
        for frame in roots:
            if isinstance(frame, FrameBox):
                self._frame(frame, 0, "")
        while self.stubs:
            name, why = self.stubs.popleft()
            x = canvas.write(1, canvas.y + 1, canvas.name(name), "env")
            canvas.write(x, canvas.y + 1, canvas.fitted(f" ({why})", canvas.room - x), "note")
            canvas.y += 2
            self._hang(name, 0)
        for bubble in roots:
            if isinstance(bubble, Bubble):
                canvas.y += 1
                self._bubble(bubble, 0)

    def _hang(self, name: str, x: int) -> None:
        """Draw all that points at a frame, along one upright wire that ends in an arrow."""
        canvas, children = self.canvas, self.below[name]
        if not children:
            return
        trunk, top = x + 2, canvas.y
        frames = [item for item in children if not isinstance(item, Bubble)]
        straight = frames[0] if len(frames) == 1 and isinstance(frames[0], FrameBox) else None
        if x and children != [straight] and x + _STEP + _NARROWEST > canvas.room:
            canvas.write(trunk, top, canvas.fitted("(more below)", canvas.room - trunk), "note")
            canvas.y += 1
            self.stubs.append((name, "see above"))
            return
        canvas.y += 1
        for item in children:
            y = canvas.y
            if isinstance(item, Bubble):
                canvas.wire(name, [(trunk, top), (trunk, y), (x + 8, y), (x + 8, y + 1)])
                canvas.y += 1
                self._bubble(item, x + _STEP)
            elif isinstance(item, Fold):
                canvas.wire(name, [(trunk, top), (trunk, y), (trunk + 1, y)])
                for line in wrapped(canvas.name(item.text), canvas.room - x - _STEP - 1):
                    canvas.write(x + _STEP + 1, canvas.y, line, "note")
                    canvas.y += 1
            elif item is straight:
                canvas.wire(name, [(trunk, top), (trunk, y)])
                self._frame(item, x, "top")
            else:
                canvas.wire(name, [(trunk, top), (trunk, y + 1), (trunk + 1, y + 1)])
                self._frame(item, x + _STEP, "left")
        canvas.write(trunk, top, "▲")

    def _frame(self, frame: FrameBox, x: int, joined: str) -> None:
        canvas, top = self.canvas, self.canvas.y
        nw, ne, sw, se, across, side, up, left, right = tuple(_BORDERS.get(frame.state, _PLAIN))
        border = CURRENT_ROLE if frame.state == "current" else role_for(frame.state, "")
        lines = self._bindings(frame, canvas.room - x - 4) or [([], None)]
        title = f" {canvas.name(frame.name)} "
        inner = max(len(title) + 3, *(width_of(plain(row)) + 2 for row, _ in lines))
        # With no room beside the frame, its state goes in its lower edge.
        state = "".join(wording.state_remarks(frame.state))
        is_tight = bool(state) and x + inner + 3 + len(state) > canvas.room
        if is_tight:
            inner = max(inner, len(state) + 4)
        end = x + inner + 1
        canvas.write(x, top, f"{nw}{across}{up if joined == 'top' else across}", border)
        canvas.write(x + 3, top, f"{title.ljust(inner - 2, across)}{ne}", border)
        canvas.write(x + 3, top, title, border or "env")
        for y, (row, slot) in enumerate(lines, top + 1):
            canvas.write(x, y, left if joined == "left" and y == top + 1 else side, border)
            column = x + 2
            for text, role in row:
                column = canvas.write(column, y, text, role_for(frame.state, role))
            canvas.write(end, y, side, border)
            if slot and slot.text in canvas.pointed_at:
                canvas.write(column + 1, y, "─" * (end - column - 1), role_for(frame.state, ""))
                canvas.write(end, y, right, border)
                canvas.sources[slot.text].append(((end + 1, y), frame.state))
        bottom = top + len(lines) + 1
        canvas.write(x, bottom, f"{sw}{across * inner}{se}", border)
        role = "changed" if frame.state == "current" else "note"
        remarks = wording.frame_remarks(frame)
        shown = self._remark(end + 2, top, remarks, role)
        if is_tight:
            canvas.write(x + 3, bottom, f" {state} ", role)
        elif frame.module and shown < len(remarks) and width_of(remarks[-1]) + 4 <= inner:
            canvas.write(x + 3, bottom, f" {remarks[-1]} ", role)
        canvas.y = bottom + 1
        self._hang(frame.name, x)

    def _remark(self, x: int, y: int, remarks: list[str], role: str) -> int:
        """Write as many of the remarks as fit, and return their number."""
        while remarks and x + len(", ".join(remarks)) > self.canvas.room:
            remarks = remarks[:-1]
        self.canvas.write(x, y, ", ".join(remarks), role)
        return len(remarks)

    def _bindings(self, frame: FrameBox, room: int) -> list[tuple[Row, DiagramSlot | None]]:
        canvas = self.canvas
        lines: list[tuple[Row, DiagramSlot | None]] = []
        if frame.more:
            lines.append(([(canvas.fitted(wording.earlier_bindings(frame), room), "note")], None))
        for name, slot in frame.bindings:
            if slot.code:
                head = canvas.fitted(wording.heading(name, slot.code), room)
                lines += [(row, None) for row in self._code(head, "name", slot.code, room)]
                continue
            text = canvas.fitted(wording.held(slot), _LONGEST_VALUE)
            name = canvas.fitted(name, max(room - 2 - width_of(text), room // 2))
            text = canvas.fitted(text, room - 2 - width_of(name))
            lines.append(
                ([(name, "name"), (": ", ""), (text, "value")], slot if slot.points else None)
            )
        return lines

    def _bubble(self, bubble: Bubble, x: int) -> None:
        canvas, y = self.canvas, self.canvas.y
        plain_role = role_for(bubble.state, "")
        column = canvas.write(x, y, "(●)(●) " if bubble.env else "(●) ", plain_role)
        column = canvas.write(column, y, bubble.name, role_for(bubble.state, "heading"))
        self._remark(column + 1, y, wording.bubble_remarks(bubble), "note")
        canvas.targets[bubble.name] = [(canvas.right_edge(y, y) + 1, y)]
        canvas.write(x + 1, y + 1, "╰▶", plain_role)
        room = canvas.room - x - 4
        label = "parameters: " if room >= _NARROWEST else "p: "
        names = canvas.fitted(wording.parameters(bubble.code), room - len(label))
        rows = [[(label, ""), (names, "name")], *self._code("body:", "", bubble.code, room)]
        for canvas.y, row in enumerate(rows, y + 1):
            column = x + 4
            for text, role in row:
                column = canvas.write(column, canvas.y, text, role_for(bubble.state, role))
        canvas.y += 1

    def _code(self, head: str, role: str, code: ProcedureText, room: int) -> list[Row]:
        """A body beside its heading, or below it where that leaves too little room."""
        indent = width_of(head) + 1
        beside = room - indent >= min(len(code.body), _NARROWEST + 8)
        indent = indent if beside else 1
        rows: list[Row] = []
        for line in wording.body_lines(code, room - indent):
            line = self.canvas.safe(line)
            while line:  # only a very long token runs over
                part = start_of(line, room - indent) or line[0]
                rows.append([(" " * indent, ""), (part, "program")])
                line = line[len(part) :]
        if beside:
            rows[0][:1] = [(head, role), (" ", "")]
            return rows
        return [[(head, role)], *rows]
