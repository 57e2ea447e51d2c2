"""Abstract syntax as rows: the book's constructors, or a drawing of the tree."""

from collections import deque
from collections.abc import Iterator, Sequence

from eopl_repl.machine.terms import Expression
from eopl_repl.syntax.layout import Break, Doc, Group, Text, lay_out, parenthesized, separated
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.rows import Page, Row

# Before a branch, before the last branch, and below a branch that has more after it.
_STROKES = "├─ ", "└─ ", "│  "
_ASCII_STROKES = "|- ", "`- ", "|  "


def constructor_rows(exp: Expression, page: Page) -> list[Row]:
    with deep_recursion():
        return lay_out(_constructors(exp), page.width)


def _constructors(field: object) -> Doc:
    if isinstance(field, Expression):
        name, *fields = field.abstract()
        return parenthesized([Text(str(name), "name"), *[_constructors(f) for f in fields]])
    if isinstance(field, (list, tuple)):
        return parenthesized([_constructors(item) for item in field])
    return Text(str(field))


def syntax_tree_rows(exp: Expression, page: Page) -> Iterator[Row]:
    """A subtree that would start past the middle of the page is numbered, and drawn below."""
    branch, last_branch, trunk = _ASCII_STROKES if page.ascii else _STROKES
    later: deque[tuple[int, object]] = deque([(1, exp)])
    numbered = 1
    while later:
        number, root = later.popleft()
        if number > 1:
            yield from ([], [(f"Tree {number}", "heading")])
        # Each field, with the strokes before its first row and those before the rest.
        stack = [(root, "", "")]
        while stack:
            field, first, margin = stack.pop()
            words, branches = _node(field)
            if branches and len(margin) + len(branch) > page.width // 2:
                numbered += 1
                later.append((numbered, field))
                words, branches = [words[0], Text(f"... tree {numbered}", "note")], []
            doc = Group(separated(words, Break(2, lazy=True)))
            for row in lay_out(doc, page.width - len(margin)):
                yield [(first, "reason"), *row]
                first = margin
            for index, inner in enumerate(reversed(branches)):
                before, below = (branch, trunk) if index else (last_branch, " " * len(trunk))
                stack.append((inner, margin + before, margin + below))


def _node(field: object) -> tuple[list[Doc], Sequence[object]]:
    """What is written at a node, and its branches. Leading names stay beside their constructor."""
    if isinstance(field, Expression):
        name, *fields = field.abstract()
        words = next((n for n, one in enumerate(fields) if _has_expression(one)), len(fields))
        with deep_recursion():
            return [Text(str(name), "name"), *map(_constructors, fields[:words])], fields[words:]
    if isinstance(field, (list, tuple)) and _has_expression(field):
        return [Text(f"(list of {len(field)})", "note")], field
    with deep_recursion():
        return [_constructors(field)], ()


def _has_expression(field: object) -> bool:
    waiting = [field]
    while waiting and not isinstance(waiting[-1], Expression):
        if isinstance(item := waiting.pop(), (list, tuple)):
            waiting += item
    return bool(waiting)
