"""The first line made into a term of the machine. Later lines only have to match one."""

from collections.abc import Sequence
from contextlib import suppress
from typing import cast

from eopl_repl.catalog import how_to_switch
from eopl_repl.checker.terms.names import UndefinedError, looks_like_environment
from eopl_repl.checker.terms.nodes import (
    Coerced,
    Extended,
    Folded,
    Listed,
    Node,
    WordNode,
    kind_written,
    peeled,
)
from eopl_repl.checker.terms.parser import UNFOLD
from eopl_repl.checker.value_of.literals import ValueBuilder
from eopl_repl.checker.value_of.rewriting import RewrittenBranches
from eopl_repl.checker.value_of.spellings import may_name_location
from eopl_repl.errors import ParseError
from eopl_repl.languages.checkable import Checkable
from eopl_repl.languages.language import Language
from eopl_repl.languages.nameless import Nameless, is_static
from eopl_repl.machine.shapes import Extension, Form, Shape, Unwrap, Wrap
from eopl_repl.machine.terms import Expression, Pending, Term, ValueOf
from eopl_repl.rules.runtime.kinds import NUM, REF
from eopl_repl.settings import Settings
from eopl_repl.syntax.phrases import unparse
from eopl_repl.syntax.source import Source


def how_to_begin(language: Language) -> str:
    evaluator = "value-of-program" if "program" in language.sorts else Expression.evaluator
    return f"Begin as in: ({evaluator} <<{language.example}>> ρ0)"


def head_of(written: Node) -> str | None:
    node = peeled(written).core
    return node.head if isinstance(node, Listed) else None


def is_translation(written: Node) -> bool:
    return is_static(head_of(written))


class TermBuilder:
    def __init__(
        self,
        language: Checkable,
        settings: Settings,
        literals: ValueBuilder,
        like: Sequence[Pending] = (),
    ) -> None:
        """The operations in `like` are tried where no form of the language has the right look."""
        self._like = like
        self._language = language
        self._settings = settings
        self._literals = literals
        self._open: set[Node] = set()
        self._sketches: dict[int, list[Expression]] = {}

    def term(self, written: Node) -> Term:
        self._literals.count(written)
        node = peeled(written).core
        if kind_written(node):
            return self._literals.value(written)
        if isinstance(node, WordNode) and looks_like_environment(node) and not node.definition:
            raise UndefinedError(node)
        if node in self._open:
            raise ParseError("This name is defined by itself", written.span)
        self._open.add(node)
        found = self._form(node) if isinstance(node, Listed) else None
        self._open.remove(node)
        if found is None:
            hint = UNFOLD if isinstance(node, Folded) else how_to_begin(self._language)
            raise ParseError("A derivation cannot begin with this", node.span, hint)
        return found

    def _form(self, node: Listed) -> Term | None:
        match node.items:
            case [WordNode(text=evaluator), quote, senv] if self._is_static(evaluator, node):
                return self._translation(evaluator, quote, senv)
            case [WordNode(text="apply-env"), env, WordNode() as var]:
                return self._language.lookup(var.span, self._literals.env(env), applied=False)
            case [env, WordNode() as var] if isinstance(peeled(env).core, Extended):
                return self._language.lookup(var.span, self._literals.env(env), applied=True)
            case [WordNode(text=evaluator), quote, env] if self._is_evaluator(evaluator):
                exp = self._literals.expression(quote, evaluator)
                if evaluator in self._language.evaluators:
                    exp = self._language.under(evaluator, exp)
                if sketch := _binder(peeled(env).core, exp):
                    with suppress(ParseError):
                        return self._pending(self._language.grammar.parse(Source(sketch)), node)
                    return None
                return ValueOf(exp, self._literals.env(env))
        size = len(node.items) - 1
        if size not in self._sketches:
            self._sketches[size] = list(self._language.sketches(size))
        sketched = (self._pending(exp, node) for exp in self._sketches[size])
        return next(filter(None, sketched), None) or self._under_way(node) or self._call(node)

    def _is_evaluator(self, head: str) -> bool:
        if head in self._language.evaluators:
            return True
        return head.startswith(Expression.evaluator) and head not in self._language.operations

    def _is_static(self, head: str, node: Node) -> bool:
        if is_static(head) and head not in self._language.operations:
            hint = f"It is in lexaddr: {how_to_switch('lexaddr')}."
            raise ParseError(f"{self._language.name} has no {head}", node.span, hint)
        return is_static(head) and isinstance(self._language, Nameless)

    def _call(self, node: Listed) -> Pending | None:
        """Of a helper, or of a constructor whose operands still hold work."""
        if not (node.head and self._language.call(node.head, [], node.span)):
            return None
        operands = [
            self.term(item) if self._is_work(item) else self._literals.field(item)
            for item in node.items[1:]
        ]
        return self._language.call(node.head, operands, node.span)

    def _is_work(self, node: Node) -> bool:
        head = head_of(node) or ""
        is_made = head in self._language.constructors and not kind_written(node)
        return is_made or head in self._language.operations

    def _under_way(self, node: Node) -> Pending | None:
        """An operation of the line above, with the written terms for its parts."""
        for term in self._like:
            places = [ValueOf(Expression(), term.env) for _ in term.parts]
            found: dict[object, Node] = {}
            shape = term.op.notation(places, term.env, self._settings)
            if _laid_over(shape, node, found) and all(place in found for place in places):
                return Pending(term.op, term.env, [self.term(found[place]) for place in places])
        return None

    def _translation(self, evaluator: str, quote: Node, senv: Node) -> Term:
        language = self._language
        assert isinstance(language, Nameless)
        exp = self._language.under(evaluator, self._literals.phrase(quote))
        return ValueOf(exp, language.senv(self._literals.names(senv)))

    def _pending(self, exp: Expression, node: Node) -> Pending | None:
        """The sketched form under way, if its notation is what was written."""
        env = self._language.frame(None)
        found: dict[object, Node] = {}
        if not _laid_over(exp.notation(exp.operands, env, self._settings), node, found):
            return None
        parts = [self.term(found[operand]) for operand in exp.operands]
        outer = self._literals.env(found[env]) if env in found else env
        branches = [(at.exp, part) for at, part in found.items() if type(at) is ValueOf]
        ahead = {(branch, outer): self.term(part) for branch, part in branches}
        return Pending(RewrittenBranches(exp, ahead) if ahead else exp, outer, parts)


def _binder(env: Node, body: Expression) -> str | None:
    """Where an environment still holds work, the expression that is making it."""
    if isinstance(env, Extended) and not all(_is_done(part) for _, part in env.bindings):
        bindings = " ".join([f"{name.text} = a" for name, _ in env.bindings])
        return f"let {bindings} in {unparse(body)}"
    if isinstance(env, Listed) and env.head == "extend-env*" and len(env.items) > 1:
        return f"unpack {env.items[1].span.text.strip('()')} = a in {unparse(body)}"
    return None


def _is_done(part: Node) -> bool:
    return bool(kind_written(part)) or may_name_location(peeled(part).core)


def _laid_over(shape: Shape, written: Node, found: dict[object, Node]) -> bool:
    """Whether the words agree. What lies over each other leaf of the shape goes in `found`."""
    while type(shape) is Wrap or type(shape) is Unwrap:
        if type(shape) is Unwrap and shape.kind is REF and kind_written(written) is NUM:
            written = Coerced(written.span, [REF.constructor], written)  # as in (deref 0)
        shape = shape.part
    node = peeled(written).core
    if type(shape) is str:
        return isinstance(node, WordNode) and node.text == shape
    if type(shape) is Form:
        shapes, nodes = list(shape.items), node.inner() if isinstance(node, Listed) else ()
    elif type(shape) is Extension:
        nodes = node.inner() if isinstance(node, Extended) else ()
        inner = [*(part for _, part in shape.bindings), shape.parent]
        shapes = cast("list[Shape]", inner[: len(nodes) or None])
    else:
        found[shape] = written
        return True
    pairs = zip(shapes, nodes, strict=False)
    return len(shapes) == len(nodes) and all(_laid_over(*pair, found) for pair in pairs)
