"""An environment diagram as text, as JSON, and as a picture."""

from eopl_repl.render.diagram.text import changed_row, current_row, diagram_rows

__all__ = ["changed_row", "current_row", "diagram_rows"]
