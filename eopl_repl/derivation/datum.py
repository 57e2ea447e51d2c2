"""Where the text of a Scheme datum may be broken: between elements, aligned under the first."""

import re

from eopl_repl.syntax.layout import Break, Doc, Group, Text

# Strings, |symbols| and characters may hold spaces and brackets of their own.
_PIECE = re.compile(
    r"""(?P<open>'?(?:\#\d+=)?\#?[({])
      | (?P<close>[)}])
      | (?P<space>\ )
      | (?:"(?:[^"\\]|\\.)*"|\|[^|]*\||\#\\.|[^(){}\ ])+""",
    re.VERBOSE,
)


def datum_doc(text: str) -> Doc:
    """Elements fill each row, and a list inside stays whole if a row has room for it."""
    lists: list[list[Doc | Break]] = [[]]  # those that are open, outermost first
    for piece in _PIECE.finditer(text):
        if piece["open"]:
            lists.append([])
        if piece["space"] and len(lists) > 1:
            lists[-1].append(Break(lists[-1][0].size, lazy=True))
        else:
            lists[-1].append(Text(piece[0]))
        if piece["close"] and len(lists) > 1:
            closed = lists.pop()
            lists[-1].append(Group(closed))
    return Group([item for items in lists for item in items])
