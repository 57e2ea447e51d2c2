"""A file to its derivations: clean it, cut it into entries, and give each entry to a notation."""

import re
from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import takewhile
from typing import NamedTuple

from eopl_repl.checker.document import plain_form, prose
from eopl_repl.checker.document.asides import bindings_in, equations_in, is_only_a_remark, is_reason
from eopl_repl.checker.document.chains import Aside, Chain, read_derivation
from eopl_repl.checker.document.cleaning import respelled
from eopl_repl.checker.document.continuation_spellings import in_plain_spelling
from eopl_repl.checker.document.dividers import without_dividers
from eopl_repl.checker.document.entries import Entry, Segments, segments_of
from eopl_repl.checker.document.paragraphs import gathered
from eopl_repl.checker.document.programs import ProgramRow, program_rows
from eopl_repl.checker.terms.nodes import EVALUATOR
from eopl_repl.checker.terms.written_programs import terms_in
from eopl_repl.errors import EoplError, ParseError
from eopl_repl.languages.language import Language
from eopl_repl.machine.values import Environment
from eopl_repl.syntax.source import Source, Span

_VALUE = re.compile(r"\s*(?:[⌈\[]?-?[0-9/]+[⌉\]]?|#[tf]|true|false|\(\w+-val [^(]*\))\.?")
_ENDED = re.compile(r"(?i)(?:^|=)\s*(?:error|(?:\(\w+-val\s+)?\(procedure )")
_WHOLE_PROGRAM = re.compile(
    rf"(?s)\({EVALUATOR.pattern} <<\s*(?P<program>(?:(?!>>|\.\.\.).)*)>> "
    r"(?P<env>ρ0?|rho0?|p|env|init-env)\)"
)
_ATOM = re.compile(r"=\s*(?:[^\s(]+|\(\w+-val [^(]*\)\.?)")  # a value, or a name for one


class Document(NamedTuple):
    source: Source  # in the plain form
    chains: list[Chain]  # and the roots of trees, in the book's notations
    programs: list[ProgramRow]
    equations: list[tuple[Span, Span]]  # the claims among words that are beside no chain
    segments: Segments


def document_of(
    source: Source, commented: set[int], language: Language, bound: Collection[str]
) -> Document:
    source = respelled(source, language)
    segments = segments_of(source, commented, language, bound)
    entries, dividers = without_dividers(segments.entries)
    entries, asides = _without_asides(entries)
    book, programs = _by_notation(_unquoted(entries, language), language)
    book, commenting = in_plain_spelling(book)
    chains, idle = gathered(book) if book else ([], [])
    guesses = {entry.line for entry in book if entry.is_guess}
    for chain in chains:
        chain.guesses |= guesses
    words = [one for one in (*segments.words, *asides) if not is_only_a_remark(one)]
    equations = _place_asides(words, chains, programs)
    passed = [*segments.passed, *(entry.line for entry in dividers), *commenting, *idle]
    passed += [span.position()[0] for span in asides]
    segments = segments._replace(entries=entries, words=words, passed=sorted(set(passed)))
    return Document(source, chains, program_rows(programs, language), equations, segments)


def _without_asides(entries: Sequence[Entry]) -> tuple[list[Entry], list[Span]]:
    """An aside on a row of its own is a judgement between two steps."""
    kept: list[Entry] = []
    asides: list[Span] = []
    for entry, below in zip(entries, [*entries[1:], None], strict=False):
        is_lookup = entry.span.text.startswith("(apply-env")
        is_between = (
            kept and below and not below.opens and (below.is_signed or is_reason(entry.span))
        )
        is_aside = is_between and (is_lookup or entry.is_introduced) and not entry.is_signed
        if is_aside and any(equations_in(entry.span)):
            asides.append(entry.span)
        else:
            kept.append(entry)
    return kept, asides


def _place_asides(
    words: Sequence[Span], chains: Sequence[Chain], programs: Sequence[Entry]
) -> list[tuple[Span, Span]]:
    """Each goes to the chain that it stands in or under. It returns those under a program."""
    firsts = sorted(
        [(min(one.first for one in chain.judgements()), n) for n, chain in enumerate(chains)]
        + [(entry.line, -1) for entry in programs]
    )
    left: list[tuple[Span, Span]] = []
    for span in words:
        line = span.position()[0]
        at = bisect_right(firsts, (line, len(chains)))
        if at and firsts[at - 1][1] < 0:
            left += equations_in(span, of_programs=True)
        elif at:
            chain = chains[firsts[at - 1][1]]
            step = max(sum(one.number <= line for one in chain.lines) - 1, 0)
            chain.asides += [Aside(step, claim) for claim in _chains_in(span, step)]
            if chain.lines and line <= chain.lines[-1].number:
                chain.asides += [Aside(step, binding) for binding in bindings_in(span)]
    return left


def _chains_in(words: Span, step: int) -> Iterator[Chain]:
    for left, right in equations_in(words):
        end = len(words.source.text)
        text = words.source.edited(
            [(0, left.start, ""), (left.end, right.start, " = "), (right.end, end, "")]
        )
        try:
            chain = read_derivation(text, step)
            chain.lines = [line._replace(step=step) for line in chain.lines]
        except ParseError as error:
            chain = Chain()
            chain.faults.append(error)
        yield chain


def _by_notation(entries: Sequence[Entry], language: Language) -> tuple[list[Entry], list[Entry]]:
    """Those in the book's notations, and the programs. Work under way keeps its possible steps."""
    book: list[Entry] = []
    programs: list[Entry] = []
    current: list[Entry] | None = None
    is_under_way, above = False, ""
    for entry in entries:
        text, own = entry.span.text, current
        is_under_way &= not entry.opens
        is_where = text.startswith("where ") and not prose.BOOKS.search(text)
        # A definition may be broken after its = or after a frame.
        is_owed = above.endswith("=") or (above.endswith("]") and " " not in text)
        goes_on = not entry.opens and (is_where or is_owed or _VALUE.fullmatch(text))
        if current is None or not (entry.is_signed or goes_on):
            if _is_in_the_books_notation(entry, language):
                own = book
            elif not is_under_way and _is_program(entry, language):
                own = programs
        own = book if own is None else own
        own.append(entry if own is current else entry._replace(opens=True))
        is_idle = own is book and (prose.DEFINITION.match(text) or prose.BAR.match(text))
        if not (is_where or is_idle):
            is_under_way = not _VALUE.fullmatch(text.rpartition("=")[2]) and not _ENDED.search(text)
        current, above = own, text
    return book, programs


def _is_in_the_books_notation(entry: Entry, language: Language) -> bool:
    text = entry.span.text
    if language.is_parenthesized:  # Its programs may well call a value-of of their own.
        return "<<" in text and ">>" in text and bool(prose.BOOKS.match(text))
    if prose.BOOKS.search(text) or prose.BAR.search(text) or plain_form.TREE_NUMBER.fullmatch(text):
        return True
    return bool(prose.DEFINITION.match(text)) and not (
        text.startswith("let") and _is_program(entry, language)
    )


def _is_program(entry: Entry, language: Language) -> bool:
    if language.is_parenthesized:
        return True
    first = next(terms_in(entry.source, language), None)
    with suppress(EoplError):
        return bool(first and not first.name and first.parse(language, Environment({}, None)))
    return False


def _unquoted(entries: Sequence[Entry], language: Language) -> list[Entry]:
    """A first (value-of <<program>> ρ0) is the program alone, if each step rewrites the program."""
    found = list(entries)
    for at, entry in enumerate(entries):
        source, start, _ = entry.span
        first = _WHOLE_PROGRAM.fullmatch(entry.span.text) if "in" in language.keywords() else None
        if first is None or re.search(rf"(?<!\w){first['env']}\s*=", source.text):
            continue
        steps = takewhile(
            lambda one: one.is_signed, (entries[n] for n in range(at + 1, len(entries)))
        )
        work = [one for one in steps if not _ATOM.fullmatch(one.span.text)]
        if work and all(_rewrites(one, first["program"], language) for one in work):
            begin, end = first.span("program")
            found[at] = entry._replace(span=Span(source, start + begin, start + end))
    return found


def _rewrites(step: Entry, program: str, language: Language) -> bool:
    """Whether a step is a program and no term. (- 10 2) could be either, but for its head."""
    head = re.match(r"=\s*\(+([^\s()]+)", step.span.text)
    if prose.BOOKS.search(step.span.text) or (
        head and head[1] not in re.split(r"[\s(),]", program)
    ):
        return False
    with suppress(EoplError):
        return bool(list(language.parse(step.source)))
    return False
