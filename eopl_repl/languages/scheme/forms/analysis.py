"""Datums to expressions. A keyword that the program has bound is a name like any other."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from eopl_repl.errors import ParseError, count
from eopl_repl.languages.scheme.datums import Atom, Datum, Keyword, Listing
from eopl_repl.languages.scheme.environments import frame_of
from eopl_repl.languages.scheme.forms.combinations import CallExp
from eopl_repl.languages.scheme.forms.form import (
    SPECIAL_FORMS,
    Malformed,
    SchemeForm,
    defined_names,
)
from eopl_repl.languages.scheme.forms.sequences import sequence
from eopl_repl.languages.scheme.forms.variables import ConstExp, VarExp
from eopl_repl.languages.scheme.unsupported import unsupported
from eopl_repl.machine.limits import rare_collections
from eopl_repl.machine.values import Environment
from eopl_repl.syntax.recursion import deep_recursion


class Analyzer:
    """Analyses one program, a top-level form at a time."""

    def __init__(self, datums: Sequence[Datum], env: Environment | None) -> None:
        self.datums = _without_module(datums)
        self.env = env
        self.exited = False  # the program has called `exit`
        self.datatypes: dict[str, Any] = {}  # those defined so far, for `cases` to check against
        self._local: Counter[str] = Counter()
        self._defined = set(defined_names(self.datums))  # anywhere at the top level
        self._so_far: set[str] = set()

    def __iter__(self) -> Iterator[SchemeForm]:
        for datum in self.datums:
            if self.exited:
                return
            yield self.top_level(datum)

    def top_level(self, datum: Datum) -> SchemeForm:
        self._so_far.update(defined_names([datum]))
        with deep_recursion(), rare_collections():
            return self.expression(datum)

    def expression(self, datum: Datum) -> SchemeForm:
        if isinstance(datum, Listing):
            return self._listing(datum)
        if datum.name is None:
            return ConstExp(datum, datum.value())
        if self.is_keyword(datum):
            hint = f"Write it as {SPECIAL_FORMS[datum.name].usage}."
            raise ParseError(f"{datum.name} is a special form, not a value", datum.span, hint)
        return VarExp(datum, datum.name)

    def expressions(self, datums: Sequence[Datum]) -> list[SchemeForm]:
        return [self.expression(datum) for datum in datums]

    def sequence(self, datums: Sequence[Datum]) -> SchemeForm:
        return self.body(datums, ())

    def body(self, datums: Sequence[Datum], names: Iterable[str]) -> SchemeForm:
        """Expressions in turn, in the scope of `names` and of their own definitions."""
        bound = [*names, *defined_names(datums)]
        self._local.update(bound)
        exps = self.expressions(datums)
        self._local.subtract(bound)
        return sequence(exps)

    def is_keyword(self, datum: Datum) -> bool:
        if datum.name not in SPECIAL_FORMS:
            return False
        # A program may use its own `trace` or `exit` above the definition, but not its own `if`.
        is_minor = not SPECIAL_FORMS[datum.name].meaning
        return isinstance(datum, Keyword) or not self.is_bound(datum.name, anywhere=is_minor)

    def is_bound(self, name: str, anywhere: bool = True) -> bool:
        if self._local[name] or name in (self._defined if anywhere else self._so_far):
            return True
        return frame_of(name, self.env) is not None

    def is_word(self, datum: Datum, word: str) -> bool:
        """Whether it is `else` or `=>`, which a variable can shadow too."""
        return datum.name == word and not self._local[word]

    def _listing(self, datum: Listing) -> SchemeForm:
        if not datum.items:
            hint = "The empty list is written '()."
            raise ParseError("() is a combination with no operator", datum.span, hint)
        head = datum.head or ""
        if (missing := unsupported(head)) and missing.is_syntax and not self.is_bound(head):
            raise ParseError(missing.summary(head), datum.items[0].span, missing.hint)
        if datum.tail:
            hint = "To make a pair, use cons or a quote."
            raise ParseError("An expression cannot have a `.` among its parts", datum.span, hint)
        if not self.is_keyword(datum.items[0]):
            return CallExp(datum, self.expressions(datum.items))
        form, given = SPECIAL_FORMS[head], len(datum.items) - 1
        hint = f"Write it as {form.usage}."
        if given < form.fewest or (form.most is not None and given > form.most):
            wanted = form.fewest if given < form.fewest else form.most or 0
            bound = (
                "" if form.fewest == form.most else "at least " if given < wanted else "at most "
            )
            summary = f"{head}: expected {bound}{count(wanted, 'part')}, but found {given}"
            raise ParseError(summary, datum.span, hint)
        try:
            return form.analyse(datum, self)
        except Malformed as error:
            if isinstance(datum.items[0], Keyword):  # blame the form that was written
                raise
            raise ParseError(f"{head}: {error.summary}", error.span, error.hint or hint) from None


def _without_module(datums: Sequence[Datum]) -> Sequence[Datum]:
    """The forms inside `(module name language ...)`, which is what a #lang line stands for."""
    match datums:
        case [Listing(head="module", items=[_, Atom(), _, *forms])]:
            return forms
    return datums
