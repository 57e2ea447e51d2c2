"""A Markdown table of steps, with only its columns of work left."""

import re

from eopl_repl.syntax.source import Source

_TABLE = re.compile(r"(?m)(?:^[ \t]*\|.*\|[ \t]*\r?(?:\n|\Z)){2,}")
_TITLES = re.compile(r".*\n[ \t]*\|[-:| ]+\r?\n")


def without_tables(source: Source) -> Source:
    edits = []
    for table in _TABLE.finditer(source.text):
        if titles := _TITLES.match(source.text, *table.span()):
            edits.append((table.start(), table.end(), _work(table[0], len(titles[0]))))
    return source.edited(edits)


def _work(table: str, body: int) -> str:
    """The same room, with the rows that begin at `body` in it."""
    rows = [row.split("|") for row in table[body:].split("\n")]
    work = {n for row in rows for n, cell in enumerate(row) if _is_work(cell, is_first=n == 1)}
    kept = [
        " ".join([cell if n in work else " " * len(cell) for n, cell in enumerate(row)])
        for row in rows
    ]
    return re.sub(".", " ", table[:body]) + "\n".join(kept)


def _is_work(cell: str, is_first: bool) -> bool:
    """A number in the first column is the step's own."""
    is_value = not is_first and re.fullmatch(r"\s*(?:-?[0-9]+|#[tf])\s*", cell)
    return bool(is_value or re.search(r"[(<=«⌈]", cell))
