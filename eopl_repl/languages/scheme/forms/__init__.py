"""The special forms. Importing a module enters its forms in the table, in the order of `:rules`."""

from importlib import import_module

for _topic in (
    "variables",
    "procedures",
    "conditionals",
    "lets",
    "derived",
    "promises",
    "records",
    "structs",
    "datatypes",
    "macros",
    "directives",
):
    import_module(f"{__name__}.{_topic}")
