"""Saved sessions: their format, and replaying them as tests."""

ENDING = ".eopl"
