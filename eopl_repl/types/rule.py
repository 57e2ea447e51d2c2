"""One use of a typing rule: the type variables, premises and equations that it gives."""

from typing import cast

from eopl_repl.errors import EoplError, IllTypedError
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.runtime.environments import Frame, Representation
from eopl_repl.rules.runtime.form import Annotation, LetForm, Word
from eopl_repl.syntax.phrases import Phrase
from eopl_repl.syntax.source import Span
from eopl_repl.types.inference import Inference, TypeJudgement
from eopl_repl.types.terms import (
    AS_STATED,
    Constructed,
    Demand,
    Scheme,
    Type,
    Variable,
    clock,
    resolved,
)
from eopl_repl.types.unifier import TypeEquation


class Use:
    """A rule's own variables get no name where they can go by that of an expression or a binding.

    So the `t` of the rule for a call is the call's variable, and the tables are the book's.
    """

    def __init__(
        self, judgement: TypeJudgement, inference: Inference, rep: Representation, world: World
    ) -> None:
        self.judgement = judgement
        self.began = next(clock)
        self.tenvs: dict[str, Environment] = {}  # that its `where` has named
        self._inference = inference
        self._rep = rep
        self._world = world
        self._own: dict[object, Variable] = {}
        self._unnamed: dict[Variable, None] = {}
        self._stated: list[tuple[Type, Type | Scheme]] = []

    def variable(self, key: object) -> Variable:
        if key not in self._own:
            self._own[key] = Variable()
            self._unnamed[self._own[key]] = None
        return self._own[key]

    def annotated(self, annotation: Annotation) -> Type:
        if annotation.is_unknown:
            return self.variable(id(annotation))
        type_ = _type_of(annotation)
        _stamp(Demand("declares", self.judgement.exp, annotation.span, type_))
        return type_

    def premise(self, exp: LetForm, tenv: Environment) -> Type:
        self.judgement.premises.append(premise := TypeJudgement(exp, tenv))
        return premise.type

    def extend(self, bindings: list[tuple[Word, Type | Scheme]], tenv: Environment) -> Environment:
        frame: dict[str, Value] = {}
        for word, bound in bindings:
            if isinstance(bound, Scheme):
                frame.setdefault(word.text, bound._replace(type=self._bind(word, bound.type)))
            else:
                frame.setdefault(word.text, self._bind(word, bound))
        return Frame(frame, tenv) if frame else tenv

    def look_up(self, word: Word, tenv: Environment) -> Type:
        frame: Environment | None = tenv
        passed = 0
        while frame and word.text not in frame.bindings:
            frame, passed = frame.parent, passed + 1
        self._inference.spend(passed // 40)
        if frame is None:
            raise self._rep.no_binding(word.text, word.span, tenv, self._world)
        found = cast("Type | Scheme | EoplError", frame.bindings[word.text])
        if isinstance(found, EoplError):
            hint = f"In its definition: {found.summary}."
            raise IllTypedError(f"{word.text} has no type", word.span, hint)
        if isinstance(found, Scheme):
            self._stated.append((instance := self.variable(object()), found))
            return instance
        if isinstance(found, Constructed):  # it was bound outside the program
            found = Constructed(found.name, found.parts)
            found.demand = Demand("is", self.judgement.exp, word.span, found)
        return found

    def equate(self, left: Type, right: Type) -> None:
        for one, other in ((left, right), (right, left)):
            if isinstance(one, Variable) and one.of:
                exp, is_name = self.judgement.exp, isinstance(one.of, Span)
                _stamp(Demand("is" if is_name else "needs", exp, one.of, other))
        self._stated.append((left, right))

    def conclude(self, result: Type, is_atom: bool) -> list[Variable]:
        """A number or a variable has no type variable of its own. It gives the unnamed ones."""
        judgement, whole = self.judgement, self.judgement.type
        _stamp(Demand("is", judgement.exp, judgement.exp, result))
        if result in self._unnamed:
            self._alias(result, whole)
        elif is_atom:
            self._alias(whole, result)
        else:
            self._stated.append((whole, result))
        if whole.bound is None:
            self._inference.number(whole)
        for left, right in self._stated:
            if isinstance(right, Scheme) or not self._merge(left, right):
                judgement.equations.append(TypeEquation(left, right, judgement.exp))
        for left, right, *_ in judgement.equations:
            for side in (left, right):
                if isinstance(side, Constructed):
                    _stamp(Demand("needs", judgement.exp, _subject(left, judgement.exp), side))
        return list(self._unnamed)

    def _bind(self, word: Word, type_: Type) -> Variable:
        if isinstance(type_, Variable) and type_.of is word.span:
            return type_
        variable = type_ if isinstance(type_, Variable) and type_ in self._unnamed else Variable()
        self._unnamed.pop(variable, None)
        self._inference.name_after(variable, word.span, word.text)
        if variable is not type_:
            self.equate(variable, type_)
        return variable

    def _merge(self, left: Type, right: Type) -> bool:
        """Whether the equation only gave one of the rule's variables its name."""
        left, right = resolved(left, AS_STATED), resolved(right, AS_STATED)
        for one, other in ((right, left), (left, right)):
            if one in self._unnamed and isinstance(other, Variable) and one is not other:
                self._alias(one, other)
                return True
        return False

    def _alias(self, variable: Type, type_: Type) -> None:
        assert isinstance(variable, Variable)
        self._unnamed.pop(variable, None)
        variable.bound, variable.when = type_, AS_STATED
        if isinstance(type_, Variable):
            type_.rank = min(type_.rank, variable.rank)


def _type_of(annotation: Annotation) -> Type:
    return Constructed(annotation.name, [_type_of(part) for part in annotation.parts])


def _subject(type_: Type, form: Phrase) -> Phrase | Span:
    return (type_.of if isinstance(type_, Variable) else None) or form


def _stamp(demand: Demand) -> None:
    """Tell each constructor that the rule itself has put in a type where it is from."""
    waiting = [demand.whole]
    while waiting:
        if isinstance(part := waiting.pop(), Constructed) and part.demand is None:
            part.demand = demand
            waiting += part.parts
