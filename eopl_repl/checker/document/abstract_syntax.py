"""`(diff-exp (const-exp 5) (var-exp x))`, as the book's rules have it, for `<<-(5,x)>>`."""

import re

from eopl_repl.checker.document.markup import QUOTE
from eopl_repl.languages.checkable import Checkable
from eopl_repl.languages.language import Language
from eopl_repl.rules.runtime.form import Field
from eopl_repl.syntax.source import Source
from eopl_repl.syntax.typography import Edit

_CONSTRUCTOR = re.compile(r"(?:struct:)?([^\s()]+-expr?|a-program)")
# Only where a quote could stand: after a step, `(var-exp rule)` is a remark.
_PLACE = re.compile(
    r"(?:-of(?:-program|/k)?|\(procedure\s+(?:[^\s()]+|\([^()]*\))|-rec\s+\S+\s+\S+"
    r"|-cont(?:\s+[\w?-]+)?|(?<=\S)(?=\s+#\(struct:)"
    rf"|\b(?:Let|where) \w+ =)\s+(?=#?\({_CONSTRUCTOR.pattern}[\s)])"
)
_TOKEN = re.compile(rf"[\s']*(?:(?P<quote>{QUOTE})|(?P<open>#?\()|(?P<close>\))|[^\s()]+)")


def in_quotes(source: Source, language: Language) -> Source:
    if not isinstance(language, Checkable):
        return source
    edits: list[Edit] = []
    done = 0
    for place in _PLACE.finditer(source.text):
        if place.end() >= done:
            text, done = _expression(source.text, place.end(), language)
            edits += [(place.end(), done, f"<<{text}>>")] if text else []
    return source.edited(edits)


def _expression(text: str, at: int, language: Checkable) -> tuple[str | None, int]:
    """Its text, if the language has such forms, and how far it was read."""
    lists: list[list[Field]] = [[]]
    while token := _TOKEN.match(text, at):
        at, word = token.end(), token[0].lstrip("' \t\n\r")
        if token["open"]:
            lists.append([])
        elif not token["close"]:
            lists[-1].append(word.strip("<>«»") if token["quote"] else word)
        elif (field := _field(lists.pop(), language)) is None:
            break
        elif len(lists) == 1:
            return str(field), at
        else:
            lists[-1].append(field)
    return None, at


def _field(items: list[Field], language: Checkable) -> "Field | None":
    head, *fields = items or [""]
    found = _CONSTRUCTOR.fullmatch(head) if isinstance(head, str) else None
    if found is None:
        return fields if head == "list" else items
    if found[1] == "a-program":
        return fields[0] if len(fields) == 1 and isinstance(fields[0], str) else None
    return language.concrete(found[1], fields)
