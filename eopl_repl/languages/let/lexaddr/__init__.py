"""Sections 3.6 and 3.7: programs without names, and the translation that makes them."""
