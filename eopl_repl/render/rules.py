"""A rule as its name and its equation, broken by structure as a chain is."""

import re
from collections.abc import Iterator

from eopl_repl.machine.shapes import Equation
from eopl_repl.syntax.layout import Break, Doc, Group, Text, lay_out, parenthesized, separated
from eopl_repl.syntax.rows import Page, Row, to_ascii

_COLUMN = 10
_TOKEN = re.compile(r"<<.*?>>|[() ]|(?:(?!<<)[^() ])+")
_PREMISE = re.compile(r"(?:<<.*?>>|(?!, ).)+,?")


def equation_rows(equation: Equation, page: Page) -> list[Row]:
    left, right = (to_ascii(side) if page.ascii else side for side in equation[1:3])
    right, _, where = right.partition(" where ")
    items: list[Doc | Break] = [_doc(left), Break(2), Text("= "), _doc(right)]
    if premises := [_doc(one.strip()) for one in _PREMISE.findall(where)]:
        items += [Break(4), Text("where "), Group(separated(premises, Break()))]
    column = min(_COLUMN, page.width // 7)
    first, *rest = lay_out(Group(items), page.width, column)
    if len(equation.rule) >= column:
        return [[(equation.rule, "heading")], [(" " * column, ""), *first], *rest]
    return [[(equation.rule.ljust(column), "heading"), *first], *rest]


def _doc(text: str) -> Doc:
    return Group(separated(_items(iter(_TOKEN.findall(text))), Break(lazy=True)))


def _items(tokens: Iterator[str]) -> list[Doc]:
    """What stands between spaces, up to the next unmatched parenthesis."""
    items: list[list[Doc]] = [[]]
    for token in tokens:
        if token == ")":
            break
        if token == " ":
            items.append([])
        elif token == "(":
            items[-1].append(parenthesized(_items(tokens)))
        else:
            items[-1].append(Text(token, "program" if token.startswith("<<") else ""))
    return [item[0] if len(item) == 1 else Group(item) for item in items if item]
