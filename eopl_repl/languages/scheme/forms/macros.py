"""The forms that define macros. A macro does its work before the form that uses it is evaluated."""

from collections.abc import Sequence

from eopl_repl.errors import ParseError
from eopl_repl.languages.scheme import explain
from eopl_repl.languages.scheme.data import UNSPECIFIED, String
from eopl_repl.languages.scheme.datums import ListDatum, abridged
from eopl_repl.languages.scheme.environments import define_in
from eopl_repl.languages.scheme.forms.expansion import Derived, Expansion, build
from eopl_repl.languages.scheme.forms.form import (
    Analyzer,
    SchemeForm,
    distinct_names,
    special,
)
from eopl_repl.languages.scheme.forms.lets import bindings_of
from eopl_repl.languages.scheme.forms.scopes import Macro, Scope
from eopl_repl.languages.scheme.forms.syntax_rules import macro_defined, transformer
from eopl_repl.machine.shapes import Reason
from eopl_repl.machine.terms import Term
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings


class DefineSyntaxExp(SchemeForm):
    """At the top level a frame keeps the macro, for later entries and for other modules."""

    name = "define-syntax"

    def __init__(self, form: ListDatum, macro: Macro, is_top_level: bool) -> None:
        super().__init__(form)
        self.macro = macro
        self.is_top_level = is_top_level

    def rule(self, values: Sequence[Value], env: Environment, world: World) -> Term:
        if self.is_top_level:
            define_in(env, self.macro.name, self.macro, world)
        return UNSPECIFIED

    def reasons(
        self, values: Sequence[Value], env: Environment, result: Term, settings: Settings
    ) -> Sequence[Reason]:
        rule, name = Expansion.equation.rule, self.macro.name
        if self.is_top_level:
            return [explain.binding(rule, env, " now binds ", name, " to a macro")]
        return [explain.evaluation(rule, name, " is a macro in this body, and needs no binding")]

    def abstract(self) -> Sequence[object]:
        return ["define-syntax-exp", self.macro.name]


@special("(define-syntax-rule (name pattern ...) template)", 2, 2)
@special("(define-syntax name (syntax-rules (literal ...) (pattern template) ...))", 2, 2)
def _define_syntax(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    macro = macro_defined(form, analyzer.scope)
    analyzer.scope.declare(macro.name, macro)
    return DefineSyntaxExp(form, macro, analyzer.scope.parent is None)


@special("(letrec-syntax ((name rules) ...) body ...)", 2)
@special("(let-syntax ((name rules) ...) body ...)", 2)
def _let_syntax(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    bindings = bindings_of(form.items[1])
    names = distinct_names([name for name, _ in bindings])
    outer, inner = analyzer.scope, Scope(analyzer.scope, framed=False)
    for name, (_, rules) in zip(names, bindings, strict=True):
        inner.declare(name, transformer(name, rules, outer if form.head == "let-syntax" else inner))
    analyzer.scope = inner
    body = analyzer.expression(build(form, "let", [], *form.items[2:]))
    analyzer.scope = outer
    return Derived(form, body, "a let in which its macros are known")


@special("(syntax-rules (literal ...) (pattern template) ...)", 0)
def _syntax_rules(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    hint = "Write (define-syntax name (syntax-rules ...))."
    raise ParseError("syntax-rules makes a macro, which is not a value", form.span, hint)


@special('(syntax-error "message" form ...)', 1)
def _syntax_error(form: ListDatum, analyzer: Analyzer) -> SchemeForm:
    _, message, *forms = form.items
    text = value.text if isinstance(value := message.value(), String) else abridged(message)
    raise ParseError(" ".join([text, *map(abridged, forms)]) or "syntax-error", form.span)
