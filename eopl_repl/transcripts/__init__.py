"""Saved sessions: their format, and replaying them as tests."""

ENDING = ".eopl"
REWORDED = "eopl_reworded"  # the pytest property that carries a test's note about wording
