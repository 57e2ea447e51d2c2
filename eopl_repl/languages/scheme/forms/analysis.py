"""Datums to expressions. A keyword that the program has bound is a name like any other."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial

from eopl_repl.errors import ParseError, count
from eopl_repl.languages.scheme.datums import Datum, Keyword, ListDatum
from eopl_repl.languages.scheme.forms.combinations import CallExp
from eopl_repl.languages.scheme.forms.definitions import defined_names
from eopl_repl.languages.scheme.forms.expander import Expander
from eopl_repl.languages.scheme.forms.expansion import Expansion, Tentative, TentativeName
from eopl_repl.languages.scheme.forms.form import SPECIAL_FORMS, Analyzer, Malformed, SchemeForm
from eopl_repl.languages.scheme.forms.scopes import Alias, Macro, Scope, TopScope, resolve
from eopl_repl.languages.scheme.forms.sequences import sequence
from eopl_repl.languages.scheme.forms.syntax_rules import DEFINERS, macro_defined
from eopl_repl.languages.scheme.forms.variables import ConstExp, reference
from eopl_repl.languages.scheme.unsupported import unsupported
from eopl_repl.machine.limits import rare_collections
from eopl_repl.machine.values import Environment
from eopl_repl.syntax.recursion import deep_recursion


class ProgramAnalyzer(Analyzer):
    """Analyses one program or module, a top-level form at a time."""

    def __init__(
        self, datums: Sequence[Datum], env: Environment | None, built_in: bool = False
    ) -> None:
        super().__init__(datums, env)
        self.top = TopScope(env, built_in)
        self.scope = self.top
        self._expander = Expander(datums, self.top)
        # uses expanded early, to find definitions
        self._expanded: dict[tuple[Datum, Scope], list[Datum]] = {}
        self.top.ahead.update(dict.fromkeys(defined_names(datums)))
        for datum in datums:
            if isinstance(datum, ListDatum) and datum.head in DEFINERS:
                # The error is raised when the form's turn comes.
                with suppress(ParseError), deep_recursion():
                    macro = macro_defined(datum, self.top)
                    self.top.ahead.setdefault(macro.name, macro)

    def top_level(self, datum: Datum) -> SchemeForm:
        self.scope = self.top
        self._expander.begin()
        with deep_recursion(), rare_collections():
            self._declare([datum])
            return self.expression(datum)

    def expression(self, datum: Datum) -> SchemeForm:
        if self._expander.open:
            self._expander.spend(10)
        if isinstance(datum, ListDatum):
            return self._listing(datum)
        if datum.name is None:
            return ConstExp(datum, datum.value())
        if isinstance(meaning := self.meaning(datum), Macro):
            hint = f"Use it at the head of a form, as in ({datum.name} ...)."
            error = ParseError(f"{datum.name} is a macro, not a value", datum.span, hint)
            if meaning.built_in and self.scope.parent and not isinstance(datum, Alias):
                return TentativeName(reference(datum, self.scope), error)
            raise error
        if meaning:
            hint = f"Write it as {SPECIAL_FORMS[meaning].usage}."
            raise ParseError(f"{datum.name} is a special form, not a value", datum.span, hint)
        return reference(datum, self.scope)

    def body(
        self, datums: Sequence[Datum], names: Iterable[str], framed: bool = True
    ) -> SchemeForm:
        outer, self.scope = self.scope, Scope(self.scope, framed)
        for name in names:
            self.scope.declare(name)
        self._declare(datums)
        exps = self.expressions(datums)
        self.scope = outer
        return sequence(exps)

    def meaning(self, datum: Datum) -> Macro | str | None:
        if datum.name is None or isinstance(datum, Keyword):
            return datum.name
        name, scope = resolve(datum, self.scope)
        if not isinstance(scope, TopScope):
            return scope.names[name]
        if name not in SPECIAL_FORMS or scope.has(name):
            return scope.macro(name)
        # A program may use its own `trace` or `exit` above the definition, but not its own `if`.
        is_minor = not SPECIAL_FORMS[name].meaning
        return scope.macro(name) if is_minor and name in scope.ahead else name

    def _declare(self, datums: Sequence[Datum]) -> None:
        """Declare what a body defines, so that all of the body sees it. Macros may define names
        too.
        """
        for name in defined_names(datums):
            self.scope.declare(name)
        self._declare_by_macros(datums)

    def _declare_by_macros(self, datums: Sequence[Datum]) -> None:
        if self._expander.open:
            self._expander.spend(10 * len(datums))
        for datum in datums:
            if not isinstance(datum, ListDatum) or not datum.items:
                continue
            meaning = self.meaning(datum.items[0])
            if isinstance(meaning, Macro) and not meaning.analyse:
                expansion = self._expand(meaning, datum)
                self._expanded.setdefault((datum, self.scope), []).append(expansion)
                self._declare([expansion])
                self._expander.open.pop()
            elif meaning == "begin":
                self._declare_by_macros(datum.items[1:])
            elif meaning in DEFINERS:
                self._special(datum, str(meaning))

    def _listing(self, datum: ListDatum) -> SchemeForm:
        if not datum.items:
            hint = "The empty list is written '()."
            raise ParseError("() is a combination with no operator", datum.span, hint)
        head, meaning = datum.head or "", self.meaning(datum.items[0])
        if meaning:
            self.distinguish(datum.items[0])
        if isinstance(meaning, Macro):
            return self._use(meaning, datum)
        if (missing := unsupported(head)) and missing.is_syntax and not meaning:
            name, scope = resolve(datum.items[0], self.scope)
            if isinstance(scope, TopScope) and not (scope.has(name) or name in scope.ahead):
                raise ParseError(missing.summary(head), datum.items[0].span, missing.hint)
        if datum.tail:
            hint = "To make a pair, use cons or a quote."
            raise ParseError("An expression cannot have a `.` among its parts", datum.span, hint)
        if meaning:
            return self._special(datum, meaning)
        return self._call(datum)

    def _call(self, datum: ListDatum) -> SchemeForm:
        call = CallExp(datum, self.expressions(datum.items))
        call.may_delay = self.is_users(datum)
        if datum.head is not None:
            name, scope = resolve(datum.items[0], self.scope)
            # A rackunit check catches the errors among its operands.
            if isinstance(scope, TopScope) and (guarded := scope.guard_of(name)):
                return guarded(call)  # type: ignore[no-any-return]
        return call

    def _special(self, datum: ListDatum, keyword: str) -> SchemeForm:
        form, given = SPECIAL_FORMS[keyword], len(datum.items) - 1
        hint = f"Write it as {form.usage}."
        if given < form.fewest or (form.most is not None and given > form.most):
            if form.fewest == form.most:
                bound, wanted = "", form.fewest
            elif given < form.fewest:
                bound, wanted = "at least ", form.fewest
            else:
                bound, wanted = "at most ", form.most or 0
            summary = f"{keyword}: expected {bound}{count(wanted, 'part')}, but found {given}"
            raise ParseError(summary, datum.span, hint)
        try:
            return form.analyse(datum, self)
        except Malformed as error:
            if isinstance(datum.items[0], Keyword):  # blame the form that was written
                raise
            summary = f"{keyword}: {error.summary}"
            raise ParseError(summary, error.span, error.hint or hint) from None

    def _expand(self, macro: Macro, form: ListDatum) -> Datum:
        return self._expander.expand(macro, form, self.scope)

    def _use(self, macro: Macro, form: ListDatum) -> SchemeForm:
        if macro.analyse:
            return macro.analyse(form, self)  # type: ignore[no-any-return]
        if found := self._expanded.get((form, self.scope)):
            self._expander.open.append(form)
            expansion = found.pop(0)
        else:
            expansion = self._expand(macro, form)
        exp = self.expression(expansion)
        self._expander.open.pop()
        if not macro.built_in:
            return Expansion(form, exp, macro)
        # A use of a prelude macro is at most one step, however many others it expands through.
        if not exp.stand_for(form, form.head or ""):
            if isinstance(keyword := form.items[0], Alias) and keyword.renaming.scope.top.built_in:
                return exp
            exp = Expansion(form, exp, macro)
        if self.scope.parent and not isinstance(form.items[0], Alias):
            return Tentative(form, exp, partial(self._later_call, form, self.scope))
        return exp

    def _later_call(self, form: ListDatum, scope: Scope) -> SchemeForm:
        self.scope = scope
        with deep_recursion():
            return self._call(form)
