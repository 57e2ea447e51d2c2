"""Where a printed value may be broken: between its elements, aligned under the first."""

from eopl_repl.machine.printer import Bracket, PrintedValue
from eopl_repl.syntax.layout import Break, Doc, Group, Text

UNBROKEN = 20  # characters of a value that is too short to be broken


def datum_doc(value: PrintedValue) -> Doc:
    """Elements fill each row, and a list inside stays whole if a row has room for it."""
    lists: list[list[Doc | Break]] = [[]]  # those that are open, outermost first
    prefix = ""  # A quote or a label such as #0= belongs to the piece after it.
    for piece in value.pieces:
        is_bracket = type(piece) is Bracket
        if piece == "'" or (piece.startswith("#") and piece[1:-1].isdigit() and piece[-1] == "="):
            prefix += piece
        elif piece == " " and len(lists) > 1:
            lists[-1].append(Break(lists[-1][0].size, lazy=True))
        elif is_bracket and piece[-1] in "({":
            lists.append([Text(prefix + piece)])
            prefix = ""
        else:
            lists[-1].append(Text(prefix + piece))
            prefix = ""
            if is_bracket and len(lists) > 1:
                closed = lists.pop()
                lists[-1].append(Group(closed))
    return Group([item for items in lists for item in items])
