"""A derivation that begins with a value-of, and goes on by rewriting the program itself."""

import re
from collections.abc import Sequence
from itertools import takewhile

from eopl_repl.checker.document import prose
from eopl_repl.checker.document.entries import Entry
from eopl_repl.checker.terms.nodes import EVALUATOR
from eopl_repl.errors import EoplError
from eopl_repl.languages.language import Language
from eopl_repl.syntax.source import Span

_FIRST = re.compile(
    rf"(?s)\({EVALUATOR.pattern} <<\s*(?P<program>(?:(?!>>|\.\.\.).)*)>> "
    r"(?P<env>ρ0?|rho0?|p|env|init-env)\)"
)
_ATOM = re.compile(r"=\s*(?:[^\s(]+|\(\w+-val [^(]*\)\.?)")  # a value, or a name for one
_LONGEST = 500  # steps that are looked through


def unquoted(entries: Sequence[Entry], language: Language) -> list[Entry]:
    """Each such first line, if it is in the initial environment, as its program alone."""
    found = list(entries)
    for at, entry in enumerate(entries):
        source, start, _ = entry.span
        if not (first := _FIRST.fullmatch(entry.span.text)):
            continue
        steps = takewhile(lambda one: one.is_signed, entries[at + 1 : at + _LONGEST])
        work = [one for one in steps if not _ATOM.fullmatch(one.span.text)]
        is_rewritten = work and all(_is_program(one, first["program"], language) for one in work)
        if is_rewritten and not re.search(rf"(?<!\w){first['env']}\s*=", source.text):
            begin, end = first.span("program")
            found[at] = entry._replace(span=Span(source, start + begin, start + end))
    return found


def _is_program(step: Entry, first: str, language: Language) -> bool:
    """And no term. Where every form is a list, the two cannot be told apart."""
    head = re.match(r"=\s*\(+([^\s()]+)", step.span.text)
    is_term = prose.BOOKS.search(step.span.text) or (
        head and head[1] not in re.split(r"[\s(),]", first)
    )
    if is_term or "in" not in language.keywords():
        return False
    try:
        return bool(list(language.parse(step.source)))
    except EoplError:
        return False
