"""Saved sessions: their format, and replaying them as tests."""

ENDING = ".eopl"
REWORDED = "eopl_reworded"  # the property in which a test carries its line about wording
