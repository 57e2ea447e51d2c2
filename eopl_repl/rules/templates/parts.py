"""The templates that a template is made of."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from eopl_repl.rules.templates.template import Repeated, Template


@cache
def parts_of(template: Template) -> list[Template | Repeated[Template]]:
    """Those directly in it: operands, phrases and variables alike.

    Asking Python for its fields means that a new kind of template cannot be overlooked.
    """
    held = (part for field in vars(template).values() for part in _held(field))
    return list({unrepeated(part): part for part in held}.values())


@cache
def within(template: Template) -> frozenset[Template]:
    """It and all that are in it, however deep."""
    return frozenset([template]).union(*[within(unrepeated(part)) for part in parts_of(template)])


def unrepeated(part: Template | Repeated[Template]) -> Template:
    while isinstance(part, Repeated):
        part = part.part
    return part


def _held(field: object) -> Iterator[Template | Repeated[Template]]:
    if isinstance(field, Template):
        yield field
    elif isinstance(field, Repeated):
        yield from (Repeated[Any](part, field.names) for part in _held(field.part))
    elif isinstance(field, (list, tuple)):
        for item in field:
            yield from _held(item)
