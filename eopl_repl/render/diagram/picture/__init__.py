"""The diagram drawn by Graphviz."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from eopl_repl.derivation.diagram.model import Diagram
from eopl_repl.errors import UsageError
from eopl_repl.render.diagram.picture.dot import ENGINE, dot_text

_DOTS_AN_INCH = 120
_STDERR = 2


def picture(diagram: Diagram, form: str) -> str | bytes:
    """`form` is dot, svg or png. Only png is not text."""
    source = dot_text(diagram)
    return source if form == "dot" else drawn(source, form, ENGINE)


def drawn(source: str, form: str, engine: str) -> str | bytes:
    try:
        from pygraphviz import AGraph  # type: ignore[import-untyped]
    except ImportError:
        hint = (
            "In eopl's folder, install '.[pictures]' as you installed eopl: with pipx, uv tool or "
            ".venv/bin/pip. --format dot works without it."
        )
        raise UsageError(
            f"{form.upper()} needs the pictures extra (pygraphviz)", hint=hint
        ) from None
    graph = AGraph(string=source)
    if form == "png":
        graph.graph_attr["dpi"] = _DOTS_AN_INCH
    with _quietly():
        data: bytes = graph.draw(format=form, prog=engine)
    return data if form == "png" else data.decode()


@contextmanager
def _quietly() -> Iterator[None]:
    """Graphviz's font library remarks on the system's settings. Real faults are raised."""
    saved = os.dup(_STDERR)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), _STDERR)
        yield
    finally:
        os.dup2(saved, _STDERR)
        os.close(saved)
