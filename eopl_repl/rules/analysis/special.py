"""The heads of a right side that are no functions of values: `if`, `let`, `extend-env` ..."""

import re

from eopl_repl.errors import RulesError
from eopl_repl.machine.shapes import Form, Shape, Wrap
from eopl_repl.machine.values import Value
from eopl_repl.rules.analysis.addresses import ADDRESS_HEADS
from eopl_repl.rules.analysis.analysis import Analysis, calls_first, simple
from eopl_repl.rules.analysis.parameters import Parameters, constant_of
from eopl_repl.rules.analysis.vocabulary import Special
from eopl_repl.rules.runtime import expval
from eopl_repl.rules.runtime.environments import Frame
from eopl_repl.rules.runtime.form import Word
from eopl_repl.rules.runtime.input_output import READ, output_function
from eopl_repl.rules.runtime.kinds import BOOL, CONSTRUCTORS, LIST, NUM, PROC
from eopl_repl.rules.syntax import nodes
from eopl_repl.rules.syntax.nodes import FRAME, QUOTE, REPEAT, STRING, WORD, RuleNode
from eopl_repl.rules.syntax.patterns import NUMBER, sort_of
from eopl_repl.rules.templates import binding, choices, control, letrec, operations, procedures
from eopl_repl.rules.templates.binding import ApplyEnv
from eopl_repl.rules.templates.nameless import Unnamed
from eopl_repl.rules.templates.operations import Call
from eopl_repl.rules.templates.procedures import APPLY
from eopl_repl.rules.templates.quotes import FreshIdentifier
from eopl_repl.rules.templates.template import Constant, Here, Parts, Repeated, Slot, Template

_END = control.Continuation(None, "end-cont")


def _if(analysis: Analysis, node: RuleNode) -> Template:
    test, *branches = analysis.operands(node, 3)
    if [branch.text for branch in branches] == ["1", "0"]:
        call = analysis.term(test)
        if isinstance(call, Call) and call.primitive.result is BOOL and not call.counts:
            call.counts = True
            return call
    inner = test.items[1] if test.head == "not" and len(test.items) == 2 else test
    nonzero = inner is not test and inner.head == "zero?" and len(inner.items) == 2
    slot = analysis.slot(inner.items[1], NUM) if nonzero else analysis.slot(test, BOOL)
    if slot.written and not nonzero:
        slot = slot._replace(hint=_number_as_test)
    return choices.If(analysis.rule, [slot], [analysis.term(one) for one in branches], nonzero)


def _cond(analysis: Analysis, node: RuleNode) -> Template:
    first, *rest = analysis.operands(node, 1, None)
    if first.kind != nodes.LIST or len(first.items) != 2 or (first.head == "else") == bool(rest):
        raise RulesError("A cond has clauses (test term), and last (else term)", first.span)
    if not rest:
        return analysis.term(first.items[1])
    otherwise = node._replace(items=[node.items[0], *rest])
    return _if(analysis, node._replace(items=[node.items[0], *first.items, otherwise]))


def _let(analysis: Analysis, node: RuleNode) -> Template:
    bindings, *body = analysis.operands(node, 2, None)
    pairs = [one.items[0] if one.kind == REPEAT else one for one in bindings.items]
    if bindings.kind != nodes.LIST or any(not _is_binding(pair) for pair in pairs):
        raise RulesError("Expected bindings", bindings.span, f"The form is {SPECIAL['let'].usage}.")
    if node.head == "let*" and len(pairs) > 1:
        first, rest = (bindings._replace(items=part) for part in (pairs[:1], pairs[1:]))
        inner = node._replace(items=[node.items[0], rest, *body])
        return _let(analysis, node._replace(items=[node.items[0], first, inner]))
    names = [pair.items[0].text for pair in pairs]
    slots = analysis.each(bindings.items, lambda inner, pair: inner.any_slot(pair.items[1]))
    depths = {
        name: 1 if isinstance(s, Repeated) else 0 for name, s in zip(names, slots, strict=True)
    }
    inside = analysis.within(analysis.known.adding(depths))
    begin = node._replace(items=[RuleNode(WORD, node.span, "begin"), *body])
    return operations.Let(analysis.rule, slots, names, inside.term(begin if body[1:] else body[0]))


def _series(analysis: Analysis, node: RuleNode) -> Template:
    kind = None if node.head == "begin" else BOOL
    parts = analysis.operands(node, 1 if kind is None else 0, None)
    slots = analysis.each(parts, lambda inner, one: inner.slot(one, kind))
    return operations.Series(analysis.rule, slots, str(node.head))


def _match(analysis: Analysis, node: RuleNode) -> Template:
    subject, *rows = analysis.operands(node, 2, None)
    clauses = []
    for row in rows:
        if row.kind != nodes.LIST or len(row.items) != 2:
            raise RulesError("Expected a pattern and its term", row.span)
        pattern, body = row.items
        parameters = Parameters([pattern], analysis.book.variants)
        inside = analysis.within(analysis.known.including(parameters.known))
        depths = parameters.known.depths
        clauses.append(
            choices.MatchClause(_shown(pattern), parameters.fits, depths, inside.term(body))
        )
    return choices.Match(analysis.rule, [analysis.any_slot(subject)], clauses)


def _shown(pattern: RuleNode) -> Shape:
    if pattern.head in CONSTRUCTORS and len(pattern.items) == 2:
        return Wrap(CONSTRUCTORS[pattern.head], _shown(pattern.items[1]), done=True)
    if pattern.kind == nodes.REPEAT:  # One row stands for all, as it does in the clause's term.
        return _shown(pattern.items[0])
    if pattern.kind == nodes.LIST:
        return Form(*map(_shown, pattern.items))
    return pattern.text if pattern.kind == WORD else " ".join(pattern.span.text.split())


def _output(analysis: Analysis, node: RuleNode) -> Template:
    head, *operands = node.items
    name = "print" if head.text == "print" else "error"
    if name == "error":
        analysis.operands(node, 1, None)
        if [one.kind for one in operands[:2]] == [WORD, STRING]:  # (error 'who "text")
            who, text, *rest = operands
            operands = [text._replace(text=f"{who.text}: {text.text}"), *rest]
    function = output_function(name, analysis.book.lexical)
    return analysis.primitive_call(name, function, node._replace(items=[head, *operands]))


def _read(analysis: Analysis, node: RuleNode) -> Template:
    template = analysis.primitive_call("read", READ, node)
    template.has_state = True
    return template


def _fresh(analysis: Analysis, node: RuleNode) -> Template:
    (stem,) = analysis.operands(node, 1)
    if stem.kind == WORD and stem.text in analysis.known.depths:
        name = analysis.variable(stem)
    elif re.fullmatch(r"[^\W\d_][\w?-]*", stem.text):
        name = Constant(Word(stem.text, stem.span))
    else:
        raise RulesError("Expected the start of a name, such as v", stem.span)
    return FreshIdentifier(analysis.rule, [], name, analysis.book.reserved)


def _extend(analysis: Analysis, node: RuleNode) -> Template:
    var, value, env = analysis.operands(node, 3)
    if node.head == "extend-env":
        return analysis.frame([RuleNode(nodes.BINDING, node.span, items=[var, value])], env)
    if value.kind == nodes.LIST and value.items and value.head is None:
        value = value._replace(items=[RuleNode(WORD, value.span, "list"), *value.items])
    slots = [analysis.slot(value, LIST), analysis.env_slot(env)]
    return binding.ExtendByList(analysis.rule, slots, analysis.variables(var), analysis.book.denote)


def _extend_rec(analysis: Analysis, node: RuleNode) -> Template:
    *columns, env = analysis.operands(node, 4)
    if columns[0].kind != nodes.LIST:
        columns = [RuleNode(nodes.LIST, one.span, items=[one]) for one in columns]
    if len({tuple(one.kind == REPEAT for one in column.items) for column in columns}) > 1:
        raise RulesError("Each name needs its parameters and its body", node.span)
    rows = []
    for cells in zip(*[column.items for column in columns], strict=True):
        is_repeat = cells[0].kind == REPEAT
        row = RuleNode(nodes.LIST, node.span, items=[c.items[0] if is_repeat else c for c in cells])
        rows.append(RuleNode(REPEAT, node.span, items=[row]) if is_repeat else row)
    parts, book = analysis.each(rows, _definition), analysis.book
    slots = [analysis.slot(env)]
    return letrec.ExtendRecursively(analysis.rule, slots, parts, book.rep, book.denote)


def _definition(analysis: Analysis, row: RuleNode) -> letrec.LetrecDefinition:
    name, parameters, body = row.items
    return letrec.LetrecDefinition(
        analysis.variable(name), analysis.variables(parameters), analysis.quote(body)
    )


def _procedure(analysis: Analysis, node: RuleNode) -> Template:
    if len(node.items) == 3 and node.items[1].kind == QUOTE and node.items[2].kind != QUOTE:
        node = node._replace(items=[node.items[0], nodes.word(node.span, "1"), *node.items[1:]])
    lexical = analysis.book.lexical
    parameters, body, *env = analysis.operands(node, 3 if lexical else 2, 3)
    if body.kind == QUOTE and body.items:
        return analysis.term(calls_first(body, node))
    saved = analysis.term(env[0]) if env else Here()
    names: Parts[Template]
    if parameters.text.isdigit() or sort_of(parameters.text) == NUMBER:  # It is nameless.
        names = [Unnamed(analysis.term(parameters))]
    else:
        names = analysis.variables(parameters)
    return procedures.Procedure(analysis.rule, [Slot(saved)], names, analysis.quote(body), lexical)


def _apply(analysis: Analysis, node: RuleNode) -> Template:
    rator, *rands = analysis.operands(node, 1, None)
    last = rands[-1] if rands else rator
    passes_env = bool(rands) and (
        last.kind == FRAME or last.text == analysis.known.here or last.text.startswith("ρ")
    )
    first = analysis.slot(rator, PROC)
    slots = [first, *analysis.each(rands, Analysis.slot)]
    book = analysis.book
    apply = procedures.ProceduralApply if book.rep.procedural else procedures.Apply
    return apply(analysis.rule, slots, book.helpers[APPLY], book.lexical, passes_env)


def _try(analysis: Analysis, node: RuleNode) -> Template:
    body, handler = analysis.operands(node, 2)
    if handler.head != "catch":
        raise RulesError("Expected a handler", handler.span, f"The form is {SPECIAL['try'].usage}.")
    return control.Try(analysis.rule, [analysis.slot(body)], *_clause(analysis, handler))


def _letcc(analysis: Analysis, node: RuleNode) -> Template:
    return control.LetCC(analysis.rule, [], *_clause(analysis, node))


def _clause(analysis: Analysis, node: RuleNode) -> tuple[str, Template]:
    """`(head name term)`, where the term may use the name."""
    name, body = analysis.operands(node, 2)
    if name.kind != WORD or constant_of(name):
        raise RulesError("Expected a name for the value, such as val", name.span)
    return name.text, analysis.within(analysis.known.adding({name.text: 0})).term(body)


def _is_binding(node: RuleNode) -> bool:
    return node.kind != REPEAT and len(node.items) == 2 and node.items[0].kind == WORD


def _number_as_test(value: Value) -> str | None:
    return "Test a number with zero?(...)." if expval.kind_of(value) is NUM else None


SPECIAL: dict[str, Special] = {
    "if": Special(_if, "(if test term term)"),
    "cond": Special(_cond, "(cond (test term) ... (else term))"),
    "let": Special(_let, "(let ((name term) ...) term)"),
    "let*": Special(_let, "(let* ((name term) ...) term)"),
    **{head: Special(_series, f"({head} term ...)") for head in ("begin", "and", "or")},
    "print": Special(_output, "(print term ...)"),
    "error": Special(_output, '(error "text")'),
    "eopl:error": Special(_output, '(eopl:error who "text")'),
    "extend-env": Special(_extend, "(extend-env var val ρ)"),
    "extend-env*": Special(_extend, "(extend-env* ({var}*) list ρ)"),
    "extend-env-rec": Special(_extend_rec, "(extend-env-rec var1 var2 <<body>> ρ)"),
    **simple("(apply-env ρ var)", lambda a, env, var: ApplyEnv(a.rule, [env], var, a.book.rep)),
    **simple("(empty-env)", lambda _: Constant(Frame({}, None))),
    **simple("(init-env)", lambda _: binding.Initial()),
    "procedure": Special(_procedure, "(procedure var <<body>> ρ)"),
    **simple("(a-thunk <<exp>> ρ)", lambda a, exp, env: procedures.Delay(a.rule, [env], exp)),
    "try": Special(_try, "(try term (catch val term))"),
    **simple("(raise term)", lambda a, *slots: control.Raise(a.rule, slots)),
    "letcc": Special(_letcc, "(letcc name term)"),
    **simple("(throw term continuation)", lambda a, *slots: control.Throw(a.rule, slots)),
    # These came later, when a released file could have a helper of the same name.
    "match": Special(_match, "(match term (pattern term) ...)", is_reserved=False),
    "fresh-identifier": Special(_fresh, "(fresh-identifier v)", is_reserved=False, in_quotes=True),
    "read": Special(_read, "(read)", is_reserved=False),
    **simple("(void)", lambda _: Constant(expval.VOID), is_reserved=False),
    **simple("(end-cont)", lambda _: Constant(_END), is_reserved=False),
    **ADDRESS_HEADS,
    APPLY: Special(_apply, f"({APPLY} proc val ...)"),
}
