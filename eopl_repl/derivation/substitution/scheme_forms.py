"""A Scheme form's outline: the datum that it was written as, with its expressions cut out."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from eopl_repl.derivation.substitution.dialect import Outline, Part, ProgramText, Scope
from eopl_repl.languages.scheme.data import symbol
from eopl_repl.languages.scheme.datums import Atom, Datum, ListDatum, Remainder, VectorDatum, inside
from eopl_repl.languages.scheme.forms.datatypes import CasesExp
from eopl_repl.languages.scheme.forms.expansion import Derived
from eopl_repl.languages.scheme.forms.form import SchemeForm
from eopl_repl.languages.scheme.forms.lets import LetExp, NamedLetExp
from eopl_repl.languages.scheme.forms.procedures import LambdaExp
from eopl_repl.languages.scheme.forms.sequences import BeginExp
from eopl_repl.languages.scheme.forms.variables import DefineExp, SetExp, VarExp
from eopl_repl.machine.values import NIL
from eopl_repl.syntax.phrases import Concrete, unparse

_SYNONYMS = {"λ": "lambda"}


def scopes_of(exp: SchemeForm) -> list[tuple[Sequence[str], SchemeForm]]:
    """The expressions directly inside it, as it was analysed, with the names bound around each."""

    def body(names: Sequence[str], inner: SchemeForm) -> tuple[Sequence[str], SchemeForm]:
        return (*[name for name in names if name != "."], *defined_by(inner)), inner

    if isinstance(exp, LambdaExp):
        return [body(exp.parameters, exp.body)]
    if isinstance(exp, LetExp):
        own = exp.heading[1:] if isinstance(exp, NamedLetExp) else ()
        return [*[((), init) for init in exp.operands], body((*own, *exp.names), exp.body)]
    bound = {}
    if isinstance(exp, CasesExp):
        bound = {clause.body: body(clause.names, clause.body) for clause in exp.clauses.values()}
    return [bound.get(inner, ((), inner)) for inner in exp.inner_phrases()]


def defined_by(body: SchemeForm) -> list[str]:
    """The names that a body's own definitions put in its frame."""
    names, waiting = [], [body]
    while waiting:
        exp = waiting.pop()
        if isinstance(exp, (BeginExp, Derived)):
            waiting += exp.inner_phrases()[::-1]
        elif isinstance(exp, DefineExp) and not isinstance(exp, SetExp):
            names.append(exp.var)
    return names


def is_assignment(exp: object) -> bool:
    """Whether it is a `set!`, but not the one with which `letrec` first gives a name its value."""
    return isinstance(exp, SetExp) and exp.span != exp.target.span


def outline_of(exp: SchemeForm) -> Outline:
    datum = exp.datum
    if isinstance(datum, Remainder):
        datum = ListDatum(datum.span, [_word(datum.keyword), *datum.items[datum.first :]])
    parts: dict[Datum, Scope] = {}
    if isinstance(exp, DefineExp) and isinstance(datum, ListDatum):
        if isinstance(exp, SetExp) and not is_assignment(exp):
            datum = ListDatum(datum.span, [_word("define"), *datum.items[1:]])
        target = datum.items[1]
        while isinstance(target, ListDatum):
            target = target.items[0]
        parts[target] = ((), exp.target if isinstance(exp, SetExp) else VarExp(target, exp.var))
    parts |= _written_in(exp, datum)
    return _outline(datum, {part: n for n, part in enumerate(parts)}, list(parts.values()))


def combination(items: Sequence[Part]) -> Outline:
    """`(item ...)`, where a `str` is a keyword."""
    datums = [_word(item) if isinstance(item, str) else Atom(None, NIL) for item in items]
    parts = [(datum, item) for datum, item in zip(datums, items, strict=True) if not datum.name]
    places: dict[Datum, int] = {datum: number for number, (datum, _) in enumerate(parts)}
    return _outline(ListDatum(None, datums), places, [((), item) for _, item in parts])


def keyword_of(outline: Outline) -> str | None:
    words = outline.words
    return words[2] if type(words) is tuple and len(words) > 2 and type(words[2]) is str else None


def _written_in(exp: SchemeForm, datum: Datum) -> dict[Datum, Scope]:
    """The outermost expressions that are in its text, and not only in what it is short for."""
    inner = scopes_of(exp)[::-1]
    wanted = {part.datum for _, part in inner}
    parents: dict[Datum, Datum] = {}
    waiting = [datum] if inner else []
    while waiting:
        outer = waiting.pop()
        parents |= dict.fromkeys(inside(outer), outer)
        waiting += [item for item in inside(outer) if item not in wanted]
    found: dict[Datum, Scope] = {}
    while inner:
        names, part = inner.pop()
        if (written := _as_written(part.datum, parents)) in parents:
            found.setdefault(written, (names, part))
        else:
            inner += [((*names, *more), deeper) for more, deeper in scopes_of(part)[::-1]]
    return found


def _as_written(datum: Datum, parents: Mapping[Datum, Datum]) -> Datum:
    """A `cond`, an `and` or a `begin` keeps only a remainder, though that may be all of it."""
    if datum in parents or not isinstance(datum, Remainder):
        return datum
    first = _as_written(datum.items[datum.first], parents)
    whole = parents.get(first)
    if isinstance(whole, ListDatum) and whole.head == datum.keyword and whole.items[1] is first:
        return whole
    return datum


def _outline(datum: Datum, places: Mapping[Datum, int], scopes: Sequence[Scope]) -> Outline:
    names = dict.fromkeys(name for bound, _ in scopes for name in bound)
    binders = {name: number for number, name in enumerate(names)}

    def words(item: Datum) -> Hashable:
        if item in places:
            return None
        if isinstance(item, (ListDatum, VectorDatum)):
            is_dotted = isinstance(item, ListDatum) and item.tail is not None
            return (isinstance(item, ListDatum), is_dotted, *[words(one) for one in inside(item)])
        word = unparse(item)
        return binders.get(word, _SYNONYMS.get(word, word))

    def filled(item: Datum, texts: Sequence[ProgramText], renamed: Mapping[str, str]) -> Datum:
        if item in places:
            text = texts[places[item]]
            return _AtomText(text) if text.is_atom else _ListText(text)
        if isinstance(item, ListDatum):
            items = [filled(one, texts, renamed) for one in item.items]
            return ListDatum(None, items, item.tail and filled(item.tail, texts, renamed))
        if isinstance(item, VectorDatum):
            return VectorDatum(None, [filled(one, texts, renamed) for one in item.items])
        return _word(renamed[word]) if renamed and (word := unparse(item)) in renamed else item

    def text(texts: Sequence[ProgramText], renamed: Mapping[str, str]) -> Concrete:
        return filled(datum, texts, renamed).concrete()

    return Outline(words(datum), scopes, text)


def _word(name: str) -> Atom:
    return Atom(None, symbol(name))


class _AtomText(Datum):
    """A part that has been read back, laid out as an atom would be."""

    def __init__(self, text: ProgramText) -> None:
        self.text = text
        self.name = None if text.role else text.name

    def concrete(self) -> Concrete:
        return [self.text]


class _ListText(ListDatum):
    """A part that has been read back, laid out as a list would be."""

    def __init__(self, text: ProgramText) -> None:
        super().__init__(None, ())
        self.text: Any = text

    def concrete(self) -> Concrete:
        return [self.text]
