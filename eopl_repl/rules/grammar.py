"""The left sides of a language's equations, as the rules of its PEG."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import Any

from eopl_repl.errors import ParseError
from eopl_repl.rules import annotations
from eopl_repl.rules.forms import EquationForm
from eopl_repl.rules.productions import Production
from eopl_repl.rules.rule import Rule
from eopl_repl.rules.rulebook import Rulebook
from eopl_repl.rules.runtime.form import EXPRESSION, Annotation, LetForm, Word
from eopl_repl.rules.syntax.matching import Fields, columns, leaves
from eopl_repl.rules.syntax.patterns import (
    ANNOTATION,
    BOOL_EXPRESSION,
    IDENTIFIER,
    NUMBER,
    PROGRAM,
    SORTS,
    Literal,
    Meta,
    Pattern,
    Repeat,
    is_text,
)
from eopl_repl.rules.syntax.reading import built_in
from eopl_repl.syntax.numerals import read_integer
from eopl_repl.syntax.peg import Builder, Grammar, separated_list
from eopl_repl.syntax.source import Span

_WITH_SHORTHAND = ("let", "let*")  # in a language that has letproc; see shorthand.peg
_EVERY_ANNOTATION = ("checked", "exercises", "inferred")  # for a user's ty, in another language
_BOUND_TWICE = {"let": "To bind it again, nest the lets or use let*."}


def grammar_of(book: Rulebook, lexicon: str, start: str) -> tuple[Grammar, dict[str, Production]]:
    """Also each production by the name of its rule, which is what a syntax error knows."""
    has_shorthand = book.named("letproc") is not None
    named = _by_rule_name([*book.productions, *book.types])
    builders: dict[str, Builder] = {"shorthand": partial(_shorthand, book)}
    lines = []
    alternatives: dict[str, list[str]] = {}
    for name, production in named.items():
        builders[name] = partial(_form, book, production)
        is_binder = (
            has_shorthand and production.is_expression and production.name in _WITH_SHORTHAND
        )
        lines.append(f"{name} = {peg_of(production, production.pattern, is_binder)}\n")
        alternatives.setdefault(production.sort, []).append(name)
    used = {meta.sort for production in named.values() for meta, _ in production.metas}
    if BOOL_EXPRESSION in {*used, *alternatives}:
        predicates = alternatives.get(BOOL_EXPRESSION, [EXPRESSION])
        lines.append(f"{BOOL_EXPRESSION} = {' / '.join(predicates)}\n")
    if PROGRAM in alternatives:
        lines.append(f"program = {' / '.join(f'({one} end)' for one in alternatives[PROGRAM])}\n")
    for sort in (EXPRESSION, *book.sorts):
        lines.append(f"only_{rule_for(sort)} = {rule_for(sort)} end\n")
    fragments = [start, "shorthand"] if has_shorthand else [start]
    if ANNOTATION in used:
        builders |= annotations.BUILDERS
        fragments += _annotation_fragments(book, has_shorthand)
        if book.types:
            lines.append(f"further_type = {' / '.join(alternatives[ANNOTATION])} / built_in_type\n")
    nested = {rule_for(sort): alternatives[sort] for sort in book.sorts}
    return Grammar(
        lexicon, fragments, builders, generated="".join(lines), also_nested=nested
    ), named


def rule_for(sort: str) -> str:
    """The name of its rule in the PEG. An error drops the last underscore, which keeps it apart."""
    return sort if sort in SORTS.values() else f"{sort.replace('-', '_')}_"


def _by_rule_name(productions: Sequence[Production]) -> dict[str, Production]:
    named: dict[str, Production] = {}
    taken: Counter[str] = Counter()
    for production in productions:
        name = re.sub(r"\W", "_", production.name, flags=re.ASCII)
        name = name if name[0].isalpha() else f"form{name}"
        name += {EXPRESSION: "_exp", BOOL_EXPRESSION: "_predicate"}.get(production.sort, "_phrase")
        taken[name] += 1
        named[name if taken[name] == 1 else f"_{taken[name]}_{name}"] = production
    return named


def _annotation_fragments(book: Rulebook, has_shorthand: bool) -> list[str]:
    names = list(book.annotations or _EVERY_ANNOTATION)
    if book.annotations and has_shorthand:
        names.append("shorthand")
    names.append("further")
    if "exercises" not in names and (book.types or any(book.typing)):
        names.append("lists")
    return [f"types/{name}" for name in names]


def peg_of(production: Production, pattern: Pattern, is_binder: bool = False) -> str:
    parts: list[str] = []
    for index, item in enumerate(pattern):
        if isinstance(item, Literal):
            parts.append(f'"{item.text}"')
        elif isinstance(item, Repeat):
            parts.append(_repetition(item, f"({peg_of(production, item.items, is_binder)})"))
        elif is_binder and item.sort == EXPRESSION and is_text(pattern[index - 1], "="):
            parts[-1] = "bound"
        elif item.sort == ANNOTATION == production.sort:
            parts.append("type")  # A ? stands only for a whole annotation.
        else:
            parts.append(rule_for(item.sort))
    return " ".join(parts)


def _repetition(repeat: Repeat, one: str) -> str:
    if repeat.separator is None:
        return f"{one}+" if repeat.least else f"{one}*"
    separator = f'"{repeat.separator.text}"?' if repeat.optional else f'"{repeat.separator.text}"'
    several = f"({one} ({separator} {one})*)"
    return several if repeat.least else f"{several}?"


def _form(
    book: Rulebook, production: Production, span: Span, *matched: Any
) -> LetForm | Annotation:
    if production.sort == ANNOTATION:
        return annotations.annotation(span, *type_in(production.pattern, matched))
    exp = book.build(production, _fields_of_whole(production.pattern, matched), span)
    if isinstance(exp, EquationForm) and not (production.atom or production.operator):
        _refuse_twice_bound(exp)
    return exp


def type_in(pattern: Pattern, matched: Sequence[Any]) -> tuple[str, list[Any]]:
    """The constructor and the parts of a declared type, given what its rule has matched."""
    fields = _fields_of_whole(pattern, matched)
    parts = [leaf for leaf in leaves(pattern, fields) if annotations.is_type(leaf)]
    return annotations.constructor_name(pattern, fields), parts


def _fields_of_whole(pattern: Pattern, matched: Sequence[Any]) -> Fields:
    first, *others = pattern
    if not others and isinstance(first, Repeat) and first.separator and first.least:
        matched = (matched,)
    return _fields(pattern, matched)


def _fields(pattern: Pattern, matched: Sequence[Any]) -> Fields:
    fields: Fields = {}
    items = [item for item in pattern if not isinstance(item, Literal)]
    for item, found in zip(items, matched, strict=True):
        if isinstance(item, Meta):
            last = next(reversed(fields), "")
            if item.sort == ANNOTATION and type(fields.get(last)) is Word:
                fields[last].annotation = found
            if item.sort == NUMBER:
                found = read_integer(found.text)
            fields[item.name] = Word(found.text, found) if item.sort == IDENTIFIER else found
            continue
        if item.separator:
            runs = [found] if item.least else found
            found = separated_list(runs)
        is_single = sum(not isinstance(inner, Literal) for inner in item.items) == 1
        fields |= columns(item, [_fields(item.items, [r] if is_single else r) for r in found])
    return fields


def _shorthand(book: Rulebook, span: Span, names: list[Any], body: LetForm) -> LetForm:
    if book.annotations:
        pairs = [pair for *first, rest in names for pair in (first, *rest)]
        words = [Word(name.text, name, annotation) for name, annotation in pairs]
    else:
        words = [Word(name.text, name) for name in separated_list(names)]
    exp = procedure_form(book, words, body, span)
    exp.shorthand = True
    _refuse_twice_bound(exp)
    return exp


def _refuse_twice_bound(form: EquationForm) -> None:
    """A name may not stand twice among those that one frame is to bind."""
    words = [w.text for w in leaves(form.production.pattern, form.fields) if type(w) is Word]
    if len(set(words)) == len(words):
        return
    found = form.survey()
    for index, frame in enumerate(found.frames):
        seen: set[str] = set()
        for word in frame:
            if word.text in seen:
                where = "parameter list" if index or form.makes_procedure else form.name
                summary = f"{word.text} is bound twice in one {where}"
                raise ParseError(summary, word.span, _BOUND_TWICE.get(where))
            seen.add(word.text)
    for _, quote, names in found.phrases:
        if quote.shrinks and (inner := quote.exp(names)).production is not form.production:
            _refuse_twice_bound(inner)


def procedure_form(
    book: Rulebook, words: Sequence[Word], body: LetForm, span: Span
) -> EquationForm:
    """As this language spells it, with any number of parameters."""
    production = book.named("proc") or book.named("lambda")
    if production is None or (len(words) != 1 and not production.repeats):
        rule = Rule("proc", built_in("proc+")[0], book, is_ours=True)
        production = Production("proc", EXPRESSION, rule.pattern, book.lang, book.others)
        production.rules = [rule]
    annotations = [word.annotation or Annotation.unknown(word.span) for word in words]
    fields: Fields = {}
    for meta, depth in production.metas:
        column = annotations if meta.sort == ANNOTATION else words
        fields[meta.name] = body if meta.is_phrase else column if depth else column[0]
    return EquationForm(production, fields, span)
