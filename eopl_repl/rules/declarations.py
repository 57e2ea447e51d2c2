"""What `::=` adds to a rulebook: sorts and their phrases, types, and datatypes."""

from collections.abc import Iterator, Sequence
from itertools import count

from eopl_repl.errors import RulesError
from eopl_repl.machine.clock import check_time
from eopl_repl.rules.analysis import faults
from eopl_repl.rules.productions import Production
from eopl_repl.rules.rulebook import Rulebook
from eopl_repl.rules.runtime.datatypes import constructor_of, observers_of
from eopl_repl.rules.runtime.expval import Variant
from eopl_repl.rules.runtime.form import EXPRESSION
from eopl_repl.rules.runtime.kinds import BOOL, LIST, NUM, PROC, REF
from eopl_repl.rules.syntax.nodes import WORD, Statement
from eopl_repl.rules.syntax.patterns import (
    ANNOTATION,
    IDENTIFIER,
    NUMBER,
    SORTS,
    Item,
    Meta,
    Pattern,
    Repeat,
    first_keyword,
    metas,
    read_pattern,
    spelled,
)
from eopl_repl.rules.templates.procedures import APPLY

_BUILT_IN_SORTS = {**SORTS, **{sort: sort for sort in SORTS.values()}}
_BUILT_IN_KINDS = [kind.constructor for kind in (NUM, BOOL, PROC, LIST, REF)]


def add_names(
    book: Rulebook, declarations: Sequence[Statement], equations: Sequence[Statement] = ()
) -> None:
    """The sorts and the datatypes. They come first, since any equation may use any of them."""
    applied = [one.sides.left.items[1:2] for one in equations if one.head == APPLY]
    procedures = {first.head for operands in applied for first in operands}
    sorts = dict.fromkeys(book.sorts)
    for statement in declarations:
        name = str(statement.declares)
        if statement.head:
            _add_variant(book, statement, statement.head in procedures)
        elif _sort_of(statement) == name and name not in _BUILT_IN_SORTS:
            sorts[name] = None
    book.sorts, book.every_sort = list(sorts), frozenset(sorts)
    for statement in declarations:
        if statement.head and (statement.declares in sorts or statement.declares in SORTS):
            hint = f"Write it between << and >>: {statement.declares} ::= <<...>>"
            raise RulesError(f"{statement.declares} is a sort of phrase", statement.span, hint)


def _sort_of(statement: Statement) -> str:
    name = str(statement.declares)
    if name == "expval":
        hint = "It is like expval ::= (rational-val top bottom)."
        raise RulesError("A kind of value is no phrase", statement.span, hint)
    if _BUILT_IN_SORTS.get(name) in (IDENTIFIER, NUMBER):
        raise RulesError(f"{name} is a single token, so it can have no phrases", statement.span)
    if name[-1].isdigit() or not name.replace("-", "_").isidentifier() or spelled(name)[0] == "ρ":
        hint = "It is a word that ends in no digit, such as stmt or class-decl."
        raise RulesError(f"{name[:30]} cannot be the name of a sort", statement.span, hint)
    return _BUILT_IN_SORTS.get(name, name)


def _add_variant(book: Rulebook, statement: Statement, is_procedure: bool) -> None:
    constructor, *fields = statement.sides.left.items
    name = constructor.text
    if any(field.kind != WORD for field in fields):
        hint = "Name each field, as in (a-method vars body). A field may hold a list or a phrase."
        raise RulesError("Expected a constructor and its fields", statement.span, hint)
    if name in book.variants or name in _BUILT_IN_KINDS or name in book.evaluators:
        raise RulesError(f"{name} has another meaning already", statement.span)
    names = tuple(field.text for field in fields)
    book.variants[name] = variant = Variant(str(statement.declares), name, names, is_procedure)
    book.functions = observers_of(variant) | book.functions
    book.functions[name] = constructor_of(variant)


def production_of(book: Rulebook, statement: Statement, is_ours: bool) -> Production | None:
    """None for a datatype or a type, which is in the book already."""
    if statement.quote is None:
        return None
    sort = _sort_of(statement)
    pattern = _numbered(read_pattern(statement.quote, book.sorts_of(is_ours)))
    name = statement.name or first_keyword(pattern) or ("form" if sort == EXPRESSION else sort)
    production = Production(name, sort, pattern, book.lang, book.others)
    production.is_ours, production.is_declared = is_ours, True
    if not is_ours:
        faults.check_syntax(pattern, statement.span, may_be_empty=sort in book.every_sort)
    if sort != ANNOTATION:
        return production
    faults.check_type(pattern, statement.span)
    book.types.append(production)
    return None


def add_phrases(book: Rulebook, declarations: Sequence[Statement]) -> None:
    """A grammar has no order, so of two phrases that begin alike the longer is tried first."""
    for statement in declarations:
        check_time()
        new = production_of(book, statement, is_ours=False)
        if new is None:
            continue
        near = book.productions.near(new.pattern)
        rivals = [
            one for one in near if one.sort == new.sort or (one.is_expression and new.is_expression)
        ]
        if any(faults.covers(one.pattern, new.pattern) for one in rivals):
            continue
        faults.check_left_recursion(new, book.productions)
        earlier = [one for one in rivals if book.productions.is_among_users(one)]
        place(book, new, rivals)
        hiding = [faults.cuts_short(one.pattern, new.pattern, book.productions) for one in earlier]
        for one in earlier[hiding.index(True) :] if True in hiding else ():
            book.productions.add(one, is_ours=False)


def place(book: Rulebook, new: Production, rivals: Sequence[Production]) -> None:
    """One of ours that it would cut short, as `if a then b` would `if`, is tried before it."""
    for one in rivals:
        if not book.productions.is_among_users(one) and faults.cuts_short(new.pattern, one.pattern):
            book.productions.add(one, is_ours=False)
    book.productions.add(new, is_ours=False)


def _numbered(pattern: Pattern) -> Pattern:
    """A grammar writes `if exp stmt stmt`, but each field needs a name of its own."""
    written = {meta.name for meta, _ in metas(pattern)}
    used: set[str] = set()

    def unused(name: str) -> Iterator[str]:
        yield name
        yield from (new for n in count(1) if (new := f"{name}{n}") not in written)

    def renamed(item: Item) -> Item:
        if isinstance(item, Repeat):
            items = tuple(map(renamed, item.items))
            return item._replace(items=items, names=tuple(meta.name for meta, _ in metas(items)))
        if isinstance(item, Meta):
            item = item._replace(name=next(name for name in unused(item.name) if name not in used))
            used.add(item.name)
        return item

    return tuple(map(renamed, pattern))
