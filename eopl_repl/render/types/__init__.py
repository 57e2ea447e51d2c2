"""The two views of an inference: its `tree` of judgements, and its `equations` being solved."""

from eopl_repl.syntax.layout import Break, Doc, Group, Text, separated

ROLE = "type"


def type_doc(text: str) -> Doc:
    """A row may end after an arrow or a star."""
    pieces = text.replace("-> ", "->\n").replace("* ", "*\n").split("\n")
    return Group(separated([Text(piece, ROLE) for piece in pieces], Break(1, lazy=True)))
