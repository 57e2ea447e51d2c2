"""Frames and procedures in text. Each hangs below the frame that it points at."""

from collections import deque

from eopl_repl.derivation.diagram.model import Bubble, Code, Diagram, Fold, FrameBox, Slot
from eopl_repl.render.diagram import wording
from eopl_repl.render.diagram.children import absent_frames, children_of
from eopl_repl.render.diagram.text.arrows import Sheet, role_for
from eopl_repl.syntax.rows import Row, plain, width_of, wrapped

CURRENT_ROLE = "changed env"

# Corners, the two sides, then where a wire meets the top, the left and the right.
_BORDERS = {"current": "╔╗╚╝═║╧╢╫", "dead": "┌┐└┘╌╎┴┤┼"}
_PLAIN = "┌┐└┘─│┴┤┼"
_STEP = 4  # columns from a frame to those that hang beside its trunk
_NARROWEST = 22  # columns that a frame or a procedure needs
_LONGEST_VALUE = 48


class Forest:
    def __init__(self, diagram: Diagram, sheet: Sheet) -> None:
        self.sheet = sheet
        self.below = children_of(diagram)
        # Frames that are only named, with why, at the top of a tree of their own.
        self.stubs = deque((name, wording.NOT_DRAWN) for name in absent_frames(diagram))

    def draw(self) -> None:
        sheet = self.sheet
        roots = self.below[None]
        for frame in roots:
            if isinstance(frame, FrameBox):
                self._frame(frame, 0, "")
        while self.stubs:
            name, why = self.stubs.popleft()
            x = sheet.write(1, sheet.y + 1, sheet.name(name), "env")
            sheet.write(x, sheet.y + 1, sheet.fitted(f" ({why})", sheet.room - x), "note")
            sheet.y += 2
            self._hang(name, 0)
        for bubble in roots:
            if isinstance(bubble, Bubble):
                sheet.y += 1
                self._bubble(bubble, 0)

    def _hang(self, name: str, x: int) -> None:
        """All that points at a frame, along one trunk that ends in an arrow."""
        sheet, hangers = self.sheet, self.below[name]
        if not hangers:
            return
        trunk, top = x + 2, sheet.y
        frames = [item for item in hangers if not isinstance(item, Bubble)]
        straight = frames[0] if len(frames) == 1 and isinstance(frames[0], FrameBox) else None
        if x and hangers != [straight] and x + _STEP + _NARROWEST > sheet.room:
            sheet.write(trunk, top, sheet.fitted("(more below)", sheet.room - trunk), "note")
            sheet.y += 1
            self.stubs.append((name, "see above"))
            return
        sheet.y += 1
        for item in hangers:
            y = sheet.y
            if isinstance(item, Bubble):
                sheet.wire(name, [(trunk, top), (trunk, y), (x + 8, y), (x + 8, y + 1)])
                sheet.y += 1
                self._bubble(item, x + _STEP)
            elif isinstance(item, Fold):
                sheet.wire(name, [(trunk, top), (trunk, y), (trunk + 1, y)])
                for line in wrapped(sheet.name(item.text), sheet.room - x - _STEP - 1):
                    sheet.write(x + _STEP + 1, sheet.y, line, "note")
                    sheet.y += 1
            elif item is straight:
                sheet.wire(name, [(trunk, top), (trunk, y)])
                self._frame(item, x, "top")
            else:
                sheet.wire(name, [(trunk, top), (trunk, y + 1), (trunk + 1, y + 1)])
                self._frame(item, x + _STEP, "left")
        sheet.write(trunk, top, "▲")

    def _frame(self, frame: FrameBox, x: int, joined: str) -> None:
        sheet, top = self.sheet, self.sheet.y
        nw, ne, sw, se, across, side, up, left, right = tuple(_BORDERS.get(frame.state, _PLAIN))
        border = CURRENT_ROLE if frame.state == "current" else role_for(frame.state, "")
        lines = self._bindings(frame, sheet.room - x - 4) or [([], None)]
        title = f" {sheet.name(frame.name)} "
        inner = max(len(title) + 3, *(width_of(plain(row)) + 2 for row, _ in lines))
        # With no room beside the frame, its state goes in its lower edge.
        state = "".join(wording.state_remarks(frame.state))
        is_tight = bool(state) and x + inner + 3 + len(state) > sheet.room
        inner = max(inner, is_tight * (len(state) + 4))
        end = x + inner + 1
        sheet.write(x, top, f"{nw}{across}{up if joined == 'top' else across}", border)
        sheet.write(x + 3, top, f"{title.ljust(inner - 2, across)}{ne}", border)
        sheet.write(x + 3, top, title, border or "env")
        for y, (row, slot) in enumerate(lines, top + 1):
            sheet.write(x, y, left if joined == "left" and y == top + 1 else side, border)
            column = x + 2
            for text, role in row:
                column = sheet.write(column, y, text, role_for(frame.state, role))
            sheet.write(end, y, side, border)
            if slot and slot.text in sheet.pointed_at:
                sheet.write(column + 1, y, "─" * (end - column - 1), role_for(frame.state, ""))
                sheet.write(end, y, right, border)
                sheet.sources[slot.text].append(((end + 1, y), frame.state))
        bottom = top + len(lines) + 1
        sheet.write(x, bottom, f"{sw}{across * inner}{se}", border)
        role = "changed" if frame.state == "current" else "note"
        remarks = wording.frame_remarks(frame)
        shown = self._remark(end + 2, top, remarks, role)
        if is_tight:
            sheet.write(x + 3, bottom, f" {state} ", role)
        elif frame.module and shown < len(remarks) and width_of(remarks[-1]) + 4 <= inner:
            sheet.write(x + 3, bottom, f" {remarks[-1]} ", role)
        sheet.y = bottom + 1
        self._hang(frame.name, x)

    def _remark(self, x: int, y: int, remarks: list[str], role: str) -> int:
        """As many as fit. It gives their number."""
        while remarks and x + len(", ".join(remarks)) > self.sheet.room:
            remarks = remarks[:-1]
        self.sheet.write(x, y, ", ".join(remarks), role)
        return len(remarks)

    def _bindings(self, frame: FrameBox, room: int) -> list[tuple[Row, Slot | None]]:
        sheet = self.sheet
        lines: list[tuple[Row, Slot | None]] = []
        if frame.more:
            lines.append(([(sheet.fitted(wording.earlier_bindings(frame), room), "note")], None))
        for name, slot in frame.bindings:
            if slot.code:
                head = sheet.fitted(wording.heading(name, slot.code), room)
                lines += [(row, None) for row in self._code(head, "name", slot.code, room)]
                continue
            text = sheet.fitted(wording.held(slot), _LONGEST_VALUE)
            name = sheet.fitted(name, max(room - 2 - width_of(text), room // 2))
            text = sheet.fitted(text, room - 2 - width_of(name))
            lines.append(
                ([(name, "name"), (": ", ""), (text, "value")], slot if slot.points else None)
            )
        return lines

    def _bubble(self, bubble: Bubble, x: int) -> None:
        sheet, y = self.sheet, self.sheet.y
        plain_role = role_for(bubble.state, "")
        column = sheet.write(x, y, "(●)(●) " if bubble.env else "(●) ", plain_role)
        column = sheet.write(column, y, bubble.name, role_for(bubble.state, "heading"))
        self._remark(column + 1, y, wording.bubble_remarks(bubble), "note")
        sheet.targets[bubble.name] = [(sheet.right_edge(y, y) + 1, y)]
        sheet.write(x + 1, y + 1, "╰▶", plain_role)
        room = sheet.room - x - 4
        label = "parameters: " if room >= _NARROWEST else "p: "
        names = sheet.fitted(wording.parameters(bubble.code), room - len(label))
        rows = [[(label, ""), (names, "name")], *self._code("body:", "", bubble.code, room)]
        for sheet.y, row in enumerate(rows, y + 1):
            column = x + 4
            for text, role in row:
                column = sheet.write(column, sheet.y, text, role_for(bubble.state, role))
        sheet.y += 1

    def _code(self, head: str, role: str, code: Code, room: int) -> list[Row]:
        """A body beside its heading, or below it where that leaves too little room."""
        indent = width_of(head) + 1
        beside = room - indent >= min(len(code.body), _NARROWEST + 8)
        indent = indent if beside else 1
        rows: list[Row] = []
        for line in wording.body_lines(code, room - indent):
            line = self.sheet.safe(line)
            while line:  # only a very long token runs over
                part = wording.start_of(line, room - indent) or line[0]
                rows.append([(" " * indent, ""), (part, "program")])
                line = line[len(part) :]
        if beside:
            rows[0][:1] = [(head, role), (" ", "")]
            return rows
        return [[(head, role)], *rows]
