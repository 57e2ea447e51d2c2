"""An environment diagram as text, as JSON, and as a picture."""

from eopl_repl.render.diagram.text import current_row, diagram_rows

__all__ = ["current_row", "diagram_rows"]
