"""A right side made into a template, or refused with the reason."""

import re
from collections.abc import Callable, Sequence
from typing import TypeVar

from eopl_repl.errors import RulesError, count, did_you_mean
from eopl_repl.languages.kinds import BOOL, CONT, LIST, NOUNS, NUM, PROC, REF
from eopl_repl.languages.let import expval
from eopl_repl.languages.let.environments import Frame
from eopl_repl.languages.let.equations import binding, control, operations, procedures, reading
from eopl_repl.languages.let.equations.binding import Quote
from eopl_repl.languages.let.equations.known import Known, mentioned
from eopl_repl.languages.let.equations.operations import Call
from eopl_repl.languages.let.equations.phrases import quote_of, variable_of
from eopl_repl.languages.let.equations.procedures import APPLY
from eopl_repl.languages.let.equations.reading import FRAME, QUOTE, REPEAT, STRING, WORD, Node
from eopl_repl.languages.let.equations.templates import (
    Constant,
    Here,
    Named,
    Repeated,
    Slot,
    Template,
)
from eopl_repl.languages.let.equations.vocabulary import Vocabulary
from eopl_repl.languages.let.store_primitives import STORE_FUNCTIONS
from eopl_repl.machine.shapes import Kind
from eopl_repl.machine.values import NIL, Value
from eopl_repl.machine.world import World
from eopl_repl.syntax.numerals import read_integer

Part = TypeVar("Part")

CONSTRUCTORS = {kind.constructor: kind for kind in NOUNS}
EXTRACTORS = {kind.extractor: kind for kind in NOUNS}
_CONSTANTS = {
    **dict.fromkeys(("#t", "#true", "true"), True),
    **dict.fromkeys(("#f", "#false", "false"), False),
    **dict.fromkeys(("emptylist", "null", "empty"), NIL),
}


def constant_of(node: Node) -> Constant | None:
    if node.kind == reading.LIST and (not node.items or node.head == "emptylist-val"):
        return Constant(NIL)
    if node.kind == WORD and re.fullmatch("-?[0-9]+", node.text):
        return Constant(read_integer(node.text), node.text)
    if node.kind != WORD or node.text not in _CONSTANTS:
        return None
    value = _CONSTANTS[node.text]
    return Constant(value, None if value is NIL else expval.write(value))


class Analysis:
    """Of one equation. Each head in `SPECIAL` has a method, which is given the whole list."""

    def __init__(self, rule: str, book: Vocabulary, known: Known) -> None:
        self.rule = rule
        self.book = book
        self.known = known

    def within(self, known: Known) -> "Analysis":
        return Analysis(self.rule, self.book, known)

    def right_side(self, node: Node, where: Sequence[Node]) -> Template:
        """Each `where` may use the names of those after it, or of those before it."""
        names = {one.items[0].text for one in where}
        if where and not any(name in names for name, _ in mentioned(where[0].items[1])):
            where = where[::-1]
        for one in where:
            bindings = Node(reading.LIST, one.span, items=[one])
            node = Node(reading.LIST, one.span, items=[Node(WORD, one.span, "let"), bindings, node])
        return self.term(node)

    def term(self, node: Node) -> Template:
        if node.kind == WORD and node.text == self.known.here:
            return Here()
        if node.text not in self.known.depths and (constant := constant_of(node)):
            return constant
        if node.kind == QUOTE or (node.kind == WORD and node.text in self.known.phrases):
            phrase = node.span.text if node.kind == QUOTE else f"<<{node.text}>>"
            hint = f"For its value, write (value-of {phrase} {self.known.here or 'ρ'})."
            self.quote(node)
            raise RulesError(f"{node.span.text[:40]} is a phrase, not a value", node.span, hint)
        if node.kind == WORD and node.text in self.known.annotations:
            hint = "Use it in the form's type-of equation."
            raise RulesError(f"{node.text} is a type, not a value", node.span, hint)
        if node.kind == WORD:
            self.known.use(node.text, node.span)
            return Named(node.text)
        if node.kind == FRAME:
            return self._frame(node.items, node.parent)
        if node.kind == REPEAT:
            hint = "It gives several terms, so it belongs among operands: (list {...}*)."
            raise RulesError("A repetition cannot stand here", node.span, hint)
        if node.kind == STRING:
            raise RulesError("There are no strings here", node.span, 'Only (error "...") has one.')
        return self._list(node)

    def quote(self, node: Node) -> Quote:
        return quote_of(node, self.known, self.book)

    def slot(self, node: Node, kind: Kind | None = None) -> Slot:
        """Where a coercion is left out, the one that the operation needs is put in."""
        written = EXTRACTORS.get(node.head or "")
        if written and kind in (None, written):
            return Slot(self.term(self.operands(node, 1)[0]), written)
        template = self.term(node)
        return Slot(template, kind, isinstance(template, (binding.Evaluate, procedures.Apply)))

    def each(
        self, nodes: Sequence[Node], analyse: Callable[["Analysis", Node], Part]
    ) -> list[Part | Repeated[Part]]:
        parts: list[Part | Repeated[Part]] = []
        for node in nodes:
            if node.kind == REPEAT:
                names, inner = self.known.repeating(mentioned(node.items[0]), node.span)
                parts.append(Repeated(analyse(self.within(inner), node.items[0]), names))
            else:
                parts.append(analyse(self, node))
        return parts

    def operands(self, node: Node, least: int, most: int | None = 0) -> Sequence[Node]:
        """`most` is `least` unless it is given. None allows any number."""
        operands, most = node.items[1:], least if most == 0 else most
        if least <= len(operands) and (most is None or len(operands) <= most):
            return operands
        wanted = count(least, "operand") if most == least else f"at least {count(least, 'operand')}"
        wanted = wanted if most in (least, None) else f"{least} or {most} operands"
        summary = f"{node.head} takes {wanted}, but is given {len(operands)}"
        usage = SPECIAL[node.head][1] if node.head and node.head in SPECIAL else None
        raise RulesError(summary, node.span, f"The form is {usage}." if usage else None)

    def _list(self, node: Node) -> Template:
        head = node.head
        if head is None or head in self.known.depths or constant_of(node.items[0]):
            how = "To call a procedure, write (apply-procedure proc val). A list is (list a b)."
            raise RulesError("This list does not begin with a function's name", node.span, how)
        if head in self.book.special:
            return self.book.special[head](self, node)
        if head in SPECIAL:
            return SPECIAL[head][0](self, node)
        if head in self.book.evaluators:
            phrase, env = self.operands(node, 2)
            return binding.Evaluate(self.rule, head, self.quote(phrase), self.term(env))
        if head in self.book.helpers:
            return self._helper(head, node)
        if head in self.book.functions:
            return self._call(head, node)
        if head in CONSTRUCTORS:
            return self._wrapped(CONSTRUCTORS[head], self.operands(node, 1)[0])
        if head in EXTRACTORS:
            return operations.Coercion(self.rule, self.slot(node), None)
        book = self.book
        hint = did_you_mean(
            head, [*SPECIAL, *book.special, *book.evaluators, *book.helpers, *book.functions]
        )
        if head in STORE_FUNCTIONS:
            hint = "It needs a store, as in --lang explicit-refs or implicit-refs."
        hint = hint or f"To define it, add an equation: ({head} parameter ...) = ..."
        raise RulesError(f"There is no function {head}", node.items[0].span, hint)

    def _call(self, name: str, node: Node) -> Call:
        primitive = self.book.functions[name]
        size, operands = len(primitive.operands), node.items[1:]
        if not (any(one.kind == REPEAT for one in operands) and len(set(primitive.operands)) == 1):
            self.operands(node, size - primitive.more, None if primitive.more else size)
        if primitive.takes_phrases:
            return Call(self.rule, name, primitive, self.each(operands, Analysis.any_slot))
        slots: list[Slot | Repeated[Slot]] = []
        for index, operand in enumerate(operands):
            kind = primitive.kind_at(index)
            slots += self.each([operand], lambda inner, one: inner.slot(one, kind))  # noqa: B023
        return Call(self.rule, name, primitive, slots)

    def _wrapped(self, kind: Kind, node: Node) -> Template:
        part = self.term(node)
        if isinstance(part, Constant) and expval.kind_of(part.value) is kind:
            return Constant(part.value)
        if isinstance(part, Call) and kind is REF and part.locates:
            part.refers, part.locates = True, False
            return part
        gives = (NUM if part.counts else part.primitive.result) if isinstance(part, Call) else None
        if isinstance(part, Named) and node.text.rstrip("0123456789") == "num" and self.known.here:
            gives = NUM
        if kind is (PROC if isinstance(part, procedures.Procedure) else gives):
            return part
        if gives:
            hint = f"For a {NOUNS[gives]}, the constructor is {gives.constructor}."
            raise RulesError(f"This gives a {NOUNS[gives]}, not a {NOUNS[kind]}", node.span, hint)
        return operations.Coercion(self.rule, Slot(part, kind, written=False), kind)

    def _helper(self, name: str, node: Node) -> Template:
        operands, clauses = node.items[1:], self.book.helpers[name]
        sizes = {clause.size for clause in clauses}
        if None not in sizes and all(one.kind != REPEAT for one in operands):
            self.operands(node, len(operands) if len(operands) in sizes else clauses[0].size or 0)
        return procedures.CallHelper(
            self.rule, name, self.each(operands, Analysis.any_slot), clauses
        )

    def any_slot(self, node: Node) -> Slot:
        """A helper or a `let` may also be handed a phrase."""
        is_phrase = node.kind == QUOTE or (node.kind == WORD and node.text in self.known.phrases)
        return Slot(self.quote(node)) if is_phrase else self.slot(node)

    def _if(self, node: Node) -> Template:
        test, *branches = self.operands(node, 3)
        if [branch.text for branch in branches] == ["1", "0"]:
            call = self.term(test)
            if isinstance(call, Call) and call.primitive.result is BOOL and not call.counts:
                call.counts = True
                return call
        inner = test.items[1] if test.head == "not" and len(test.items) == 2 else test
        nonzero = inner is not test and inner.head == "zero?" and len(inner.items) == 2
        slot = self.slot(inner.items[1], NUM) if nonzero else self.slot(test, BOOL)
        if slot.written and not nonzero:
            slot = slot._replace(hint=_number_as_test)
        return operations.If(self.rule, slot, [self.term(one) for one in branches], nonzero)

    def _cond(self, node: Node) -> Template:
        first, *rest = self.operands(node, 1, None)
        if (
            first.kind != reading.LIST
            or len(first.items) != 2
            or (first.head == "else") == bool(rest)
        ):
            raise RulesError("A cond has clauses (test term), and last (else term)", first.span)
        if not rest:
            return self.term(first.items[1])
        otherwise = node._replace(items=[node.items[0], *rest])
        return self._if(node._replace(items=[node.items[0], *first.items, otherwise]))

    def _let(self, node: Node) -> Template:
        bindings, *body = self.operands(node, 2, None)
        pairs = [one.items[0] if one.kind == REPEAT else one for one in bindings.items]
        if bindings.kind != reading.LIST or any(not _is_binding(pair) for pair in pairs):
            raise RulesError(
                "Expected bindings", bindings.span, f"The form is {SPECIAL['let'][1]}."
            )
        if node.head == "let*" and len(pairs) > 1:
            first, rest = (bindings._replace(items=part) for part in (pairs[:1], pairs[1:]))
            inner = node._replace(items=[node.items[0], rest, *body])
            return self._let(node._replace(items=[node.items[0], first, inner]))
        names = [pair.items[0].text for pair in pairs]
        slots = self.each(bindings.items, lambda inner, pair: inner.any_slot(pair.items[1]))
        depths = {name: int(isinstance(s, Repeated)) for name, s in zip(names, slots, strict=True)}
        inside = self.within(self.known.adding(depths))
        begin = node._replace(items=[Node(WORD, node.span, "begin"), *body])
        return operations.Let(self.rule, names, slots, inside.term(begin if body[1:] else body[0]))

    def _series(self, node: Node) -> Template:
        kind = None if node.head == "begin" else BOOL
        parts = self.operands(node, int(kind is None), None)
        slots = self.each(parts, lambda inner, one: inner.slot(one, kind))
        return operations.Series(self.rule, str(node.head), slots)

    def _write(self, value: Value, world: World) -> str:
        return expval.write(value, self.book.lexical, world.settings.ascii)

    def _print(self, node: Node) -> Template:
        return operations.Print(self.rule, self.slot(self.operands(node, 1)[0]), self._write)

    def _error(self, node: Node) -> Template:
        text, *values = self.operands(node, 1, None)
        if text.kind == WORD and values and values[0].kind == STRING:  # (error 'who "text")
            text = values[0]._replace(text=f"{text.text}: {values.pop(0).text}")
        if text.kind != STRING:
            raise RulesError("Expected a text in double quotes", text.span)
        return operations.Error(self.rule, text.text, self.each(values, Analysis.slot), self._write)

    def variable(self, node: Node) -> Template:
        """A metavariable, or a name that the equation itself chooses."""
        return variable_of(node, self.known)

    def variables(self, node: Node) -> list[Template | Repeated[Template]]:
        return self.each(node.items if node.kind == reading.LIST else [node], Analysis.variable)

    def _frame(self, bindings: Sequence[Node], parent: Node | None) -> Template:
        outer = self.term(parent) if parent else Constant(Frame({}, None))
        names = self.each(bindings, lambda inner, one: inner.variable(one.items[0]))
        slots = self.each(bindings, lambda inner, one: inner.slot(one.items[1]))
        if not bindings:
            return outer
        return binding.Extend(self.rule, names, [*slots, Slot(outer)], self.book.denote)

    def _extend(self, node: Node) -> Template:
        var, value, env = self.operands(node, 3)
        if node.head == "extend-env":
            return self._frame([Node(reading.BINDING, node.span, items=[var, value])], env)
        if value.kind == reading.LIST and value.items and value.head is None:
            value = value._replace(items=[Node(WORD, value.span, "list"), *value.items])
        slots = [self.slot(value, LIST), Slot(self.term(env))]
        return binding.ExtendByList(self.rule, self.variables(var), slots, self.book.denote)

    def _extend_rec(self, node: Node) -> Template:
        *columns, env = self.operands(node, 4)
        if columns[0].kind != reading.LIST:
            columns = [Node(reading.LIST, one.span, items=[one]) for one in columns]
        if len({tuple(one.kind == REPEAT for one in column.items) for column in columns}) > 1:
            raise RulesError("Each name needs its parameters and its body", node.span)
        rows = []
        for cells in zip(*[column.items for column in columns], strict=True):
            is_repeat = cells[0].kind == REPEAT
            row = Node(
                reading.LIST, node.span, items=[c.items[0] if is_repeat else c for c in cells]
            )
            rows.append(Node(REPEAT, node.span, items=[row]) if is_repeat else row)
        parts, book = self.each(rows, Analysis._definition), self.book
        return binding.ExtendRecursively(self.rule, parts, self.slot(env), book.rep, book.denote)

    def _definition(self, row: Node) -> binding.Definition:
        name, parameters, body = row.items
        return binding.Definition(self.variable(name), self.variables(parameters), self.quote(body))

    def _apply_env(self, node: Node) -> Template:
        env, var = self.operands(node, 2)
        return binding.ApplyEnv(self.rule, self.term(env), self.variable(var), self.book.rep)

    def _fixed_env(self, node: Node) -> Template:
        self.operands(node, 0)
        return binding.Initial() if node.head == "init-env" else Constant(Frame({}, None))

    def procedure(self, node: Node) -> Template:
        parameters, body, *env = self.operands(node, 2 + self.book.lexical, 3)
        saved = self.term(env[0]) if env else Here()
        names = self.variables(parameters)
        return procedures.Procedure(self.rule, names, self.quote(body), saved, self.book.lexical)

    def _thunk(self, node: Node) -> Template:
        phrase, env = self.operands(node, 2)
        return procedures.Delay(self.rule, self.quote(phrase), self.term(env))

    def _apply(self, node: Node) -> Template:
        rator, *rands = self.operands(node, 1, None)
        last = rands[-1] if rands else rator
        passes_env = bool(rands) and (
            last.kind == FRAME or last.text == self.known.here or last.text.startswith("ρ")
        )
        first = self.slot(rator, PROC)
        slots = [first, *self.each(rands, Analysis.slot)]
        book = self.book
        apply = procedures.ProceduralApply if book.rep.procedural else procedures.Apply
        return apply(self.rule, slots, book.helpers[APPLY], book.lexical, passes_env)

    def _try(self, node: Node) -> Template:
        body, handler = self.operands(node, 2)
        if handler.head != "catch":
            raise RulesError(
                "Expected a handler", handler.span, f"The form is {SPECIAL['try'][1]}."
            )
        return control.Try(self.rule, [self.slot(body)], *self._clause(handler))

    def _letcc(self, node: Node) -> Template:
        return control.LetCC(self.rule, [], *self._clause(node))

    def _clause(self, node: Node) -> tuple[str, Template]:
        """`(head name term)`, where the term may use the name."""
        name, body = self.operands(node, 2)
        if name.kind != WORD or constant_of(name):
            raise RulesError("Expected a name for the value, such as val", name.span)
        return name.text, self.within(self.known.adding({name.text: 0})).term(body)

    def _raise(self, node: Node) -> Template:
        return control.Raise(self.rule, [self.slot(self.operands(node, 1)[0])])

    def _throw(self, node: Node) -> Template:
        value, continuation = self.operands(node, 2)
        return control.Throw(self.rule, [self.slot(value), self.slot(continuation, CONT)])


def _is_binding(node: Node) -> bool:
    return node.kind != REPEAT and len(node.items) == 2 and node.items[0].kind == WORD


def _number_as_test(value: Value) -> str | None:
    return "Test a number with zero?(...)." if expval.kind_of(value) is NUM else None


# Each head that is no function of values, with its method and its usage.
SPECIAL: dict[str, tuple[Callable[[Analysis, Node], Template], str]] = {
    "if": (Analysis._if, "(if test term term)"),
    "cond": (Analysis._cond, "(cond (test term) ... (else term))"),
    "let": (Analysis._let, "(let ((name term) ...) term)"),
    "let*": (Analysis._let, "(let* ((name term) ...) term)"),
    **{head: (Analysis._series, f"({head} term ...)") for head in ("begin", "and", "or")},
    "print": (Analysis._print, "(print term)"),
    "error": (Analysis._error, '(error "text")'),
    "eopl:error": (Analysis._error, '(eopl:error who "text")'),
    "extend-env": (Analysis._extend, "(extend-env var val ρ)"),
    "extend-env*": (Analysis._extend, "(extend-env* ({var}*) list ρ)"),
    "extend-env-rec": (Analysis._extend_rec, "(extend-env-rec var1 var2 <<body>> ρ)"),
    "apply-env": (Analysis._apply_env, "(apply-env ρ var)"),
    "empty-env": (Analysis._fixed_env, "(empty-env)"),
    "init-env": (Analysis._fixed_env, "(init-env)"),
    "procedure": (Analysis.procedure, "(procedure var <<body>> ρ)"),
    "a-thunk": (Analysis._thunk, "(a-thunk <<exp>> ρ)"),
    "try": (Analysis._try, "(try term (catch val term))"),
    "raise": (Analysis._raise, "(raise term)"),
    "letcc": (Analysis._letcc, "(letcc name term)"),
    "throw": (Analysis._throw, "(throw term continuation)"),
    APPLY: (Analysis._apply, f"({APPLY} proc val ...)"),
}
