"""The built-in procedures, one topic a module. Importing a module enters its names."""

from importlib import import_module

from eopl_repl.languages.scheme.library.table import LIBRARY

__all__ = ["LIBRARY"]

for _topic in (
    "arithmetic",
    "functions",
    "lists",
    "searching",
    "mapping",
    "sorting",
    "strings",
    "vectors",
    "hash_tables",
    "streams",
    "control",
    "output",
    "ports",
    "exceptions",
    "matching",
    "eopl",
):
    import_module(f"{__name__}.{_topic}")
