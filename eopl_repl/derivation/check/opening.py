"""The first line made into a term of the machine. Later lines only have to match one."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from eopl_repl.derivation.check.names import looks_like_environment
from eopl_repl.derivation.check.quotes import Quotes
from eopl_repl.derivation.check.reading import UNFOLD
from eopl_repl.derivation.check.rewriting import Foreseen
from eopl_repl.derivation.check.written import (
    BOOLEANS,
    Extended,
    Folded,
    Listed,
    Node,
    Quote,
    Word,
    kind_written,
    peeled,
)
from eopl_repl.errors import EoplError, LimitError, ParseError, UnboundError
from eopl_repl.languages.let.basics import Conditional
from eopl_repl.languages.let.environments import EnvCall, Frame, Lookup, extend_env_rec
from eopl_repl.languages.let.expval import BOOL, NUM, PROC
from eopl_repl.languages.let.family import LetLanguage
from eopl_repl.languages.let.form import LetForm
from eopl_repl.languages.let.primitives import BoolExpr
from eopl_repl.languages.let.procedures import ProcExp
from eopl_repl.machine.shapes import Wrap
from eopl_repl.machine.terms import Expression, Pending, Term, ValueOf
from eopl_repl.machine.values import NIL, Environment, Value, make_list
from eopl_repl.machine.world import World
from eopl_repl.syntax.numerals import read_integer
from eopl_repl.syntax.phrases import unparse
from eopl_repl.syntax.source import Source

_MOST_TERMS = 100_000  # names can make a short line stand for an endless or enormous term


def undefined(word: Word) -> EoplError:
    hint = f"Say what it stands for, as in: where {word.text} = [x=6]ρ0"
    return UnboundError(f"{word.text} is never defined", word.span, hint)


class Opening:
    def __init__(
        self, language: LetLanguage, world: World, quotes: Quotes, known: dict[Node, Environment]
    ) -> None:
        self._language = language
        self._world = world
        self._quotes = quotes
        self._envs = dict(known)
        self._begun: set[Node] = set()
        self._terms = 0

    def term(self, written: Node) -> Term:
        self._terms += 1
        if self._terms > _MOST_TERMS:
            raise LimitError("The first line stands for too large a term", written.span)
        node = peeled(written).core
        if kind_written(node):
            return self._value(node)
        if isinstance(node, Word) and looks_like_environment(node) and not node.definition:
            raise undefined(node)
        found = self._form(node) if isinstance(node, Listed) else None
        if found is None:
            hint = f"Begin as in: (value-of <<{self._language.example}>> ρ0)"
            hint = UNFOLD if isinstance(node, Folded) else hint
            raise ParseError("A derivation cannot begin with this", node.span, hint)
        return found

    def _form(self, node: Listed) -> Term | None:
        match node.items:
            case [Word(text=Lookup.name), env, Word() as var]:
                frame = self._env(env)
                return Pending(Lookup(var.text, var.span, frame), frame)
            case [Word(text=evaluator), quote, env] if evaluator.startswith(Expression.evaluator):
                exp = self._expression(quote)
                if isinstance(exp, BoolExpr) and evaluator == exp.predicate.evaluator:
                    exp = exp.predicate
                return self._value_of(exp, env)
            case [env, Word() as var] if isinstance(peeled(env).core, Extended):
                frame = self._env(env)
                return Pending(EnvCall(Lookup(var.text, var.span, frame)), frame)
        return self._operation(node)

    def _value_of(self, exp: LetForm, env: Node) -> Term:
        """Where the first frame still holds work, it is a `let` under way."""
        frame = peeled(env).core
        if not isinstance(frame, Extended) or all(kind_written(v) for _, v in frame.bindings):
            return ValueOf(exp, self._env(env))
        names = " ".join([f"{name.text} = a" for name, _ in frame.bindings])
        let = self._sketch(f"let {names} in {unparse(exp)}")
        parent = self._env(frame.parent) if frame.parent else Frame({}, None)
        return let and Pending(let, parent, [self.term(part) for _, part in frame.bindings])

    def _operation(self, node: Listed) -> Term | None:
        """Find the form whose pending term has this head, by asking each for its notation."""
        settings, env = self._world.settings, Frame({}, None)
        for exp in self._candidates(len(node.items) - 1):
            shape = exp.notation(exp.operands, env, settings)
            items = (shape.part if type(shape) is Wrap else shape).items
            if items[0] != node.head or len(items) != len(node.items):
                continue
            if items[-1] is env:
                env = self._env(node.items[-1])  # type: ignore[assignment]
            terms = [self.term(item) for item in node.items[1 : len(exp.operands) + 1]]
            if not isinstance(exp, Conditional):
                return Pending(exp, env, terms)
            branches = [self.term(item) for item in node.items[2:]]
            ahead = dict(zip(exp.branches(), branches, strict=True))
            return Pending(Foreseen(exp, ahead), env, terms)  # type: ignore[arg-type]
        return None

    def _candidates(self, size: int) -> Iterator[Expression]:
        names = ["a"] * size
        heads = [*(row.symbol for row in self._language.operators), "list"]
        sketches = [f"{head}({','.join(names)})" for head in heads]
        sketches += [f"({' '.join(names)})", f"({' '.join(names[1:])})"]
        for sketch in [*sketches, "if zero?(a) then b else c", "(- 1 1)"]:
            exp = self._sketch(sketch)
            exp = exp.predicate if isinstance(exp, BoolExpr) else exp
            if exp and exp.operands:
                yield exp

    def _sketch(self, text: str) -> Expression | None:
        with suppress(ParseError):
            exp: Expression = self._language.grammar.parse(Source(text))
            return exp
        return None

    def _expression(self, written: Node) -> LetForm:
        node = peeled(written).core
        if not isinstance(node, Quote):
            raise ParseError("Expected an expression between << and >>", node.span)
        if not self._quotes.is_whole(node):
            hint = "Write it out once. Later lines may cut it, and so may this one with --program."
            raise ParseError(
                "Nothing says what the ... on the first line stands for", node.span, hint
            )
        exp = self._quotes.expression(node)
        assert isinstance(exp, LetForm)
        return exp

    def _value(self, written: Node) -> Value:
        node = peeled(written).core
        kind = kind_written(node)
        if isinstance(node, Word) and kind is BOOL:
            return BOOLEANS[node.text]
        if isinstance(node, Word) and kind is NUM:
            from fractions import Fraction

            above, _, below = node.text.partition("/")
            return (
                Fraction(read_integer(above), read_integer(below)) if below else read_integer(above)
            )
        if not (isinstance(node, Listed) and kind):
            raise ParseError("Expected a value", node.span)
        if kind is PROC:
            return self._closure(node)
        items, tail = node.items, NIL
        if len(items) > 2 and items[-2].span.text == ".":
            items, tail = items[:-2], self._element(items[-1])
        return make_list([self._element(item) for item in items], tail)

    def _element(self, node: Node) -> Value:
        return self.term(node) if kind_written(node) else self._value(node)

    def _closure(self, node: Listed) -> Value:
        lexical = self._world.settings.scope == "lexical"
        if len(node.items) != 3 + lexical:
            raise ParseError(f"Expected (procedure x <<body>>{' ρ' * lexical})", node.span)
        env = self._env(node.items[3]) if lexical else Frame({}, None)
        return self._world.new_closure(self._code(node.items[1], node.items[2]), env)

    def _code(self, parameters: Node, body: Node) -> ProcExp:
        names = [word.span for word in _variables(parameters)]
        return ProcExp(body.span, [(names[0], names[1:])] if names else [], self._expression(body))

    def _env(self, written: Node) -> Environment:
        node = peeled(written).core
        if node in self._envs:
            return self._envs[node]
        if node in self._begun or (isinstance(node, Word) and node.definition):
            raise ParseError("This environment is defined as an extension of itself", written.span)
        self._begun.add(node)
        if isinstance(node, Extended):
            return self._frames(node)
        if isinstance(node, Listed) and node.head == "extend-env-rec" and len(node.items) == 5:
            self._envs[node] = self._recursive_frame(node)
            return self._envs[node]
        if isinstance(node, Word) and not kind_written(node):
            raise undefined(node)
        raise ParseError("Expected an environment, such as ρ0 or [x=6]ρ0", node.span)

    def _frames(self, node: Extended) -> Environment:
        env = self._env(node.parent) if node.parent else None
        names = {name.text for name, _ in node.bindings}
        # One frame cannot hold a name twice.
        groups = (
            [node.bindings] if len(names) == len(node.bindings) else [[b] for b in node.bindings]
        )
        frames = [env := self._world.new_frame(Frame({}, env)) for _ in groups][::-1]
        self._envs[node] = frames[0]  # before its values, which may hold it
        for frame, bindings in zip(frames, groups, strict=True):
            for name, part in bindings:
                frame.bindings[name.text] = self._value(part)
        return frames[0]

    def _recursive_frame(self, node: Listed) -> Environment:
        _, named, parameters, bodies, parent = node.items
        names = _variables(named)
        lists = [parameters] if isinstance(named, Word) else _items(parameters)
        if not len(names) == len(lists) == len(_items(bodies)):
            raise ParseError("Each name needs its parameters and its body", node.span)
        definitions = {}
        for name, variables, body in zip(names, lists, _items(bodies), strict=True):
            definitions[name.text] = code = self._code(variables, body)
            code.label = name.text
        return extend_env_rec(definitions, self._env(parent), self._world)


def _items(node: Node) -> Sequence[Node]:
    return node.items if isinstance(node, Listed) else [node]


def _variables(node: Node) -> list[Word]:
    words = [item for item in _items(node) if isinstance(item, Word)]
    if len(words) < len(_items(node)):
        raise ParseError("Expected a variable, or a list of them", node.span)
    return words
