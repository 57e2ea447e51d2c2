"""Rows for each view, and their look on a terminal, in LaTeX and in HTML."""
