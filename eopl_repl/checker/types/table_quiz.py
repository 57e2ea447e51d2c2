"""The quiz on section 7.4: each expression's equations, each step of unification, and the type."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.quiz import Hint, Tutor
from eopl_repl.checker.types.systems import Sides, System
from eopl_repl.checker.types.table_names import ProgramEquations, TypeVariableNames
from eopl_repl.checker.types.table_reading import NO_TYPE, equations_in
from eopl_repl.derivation.chain import WrittenLine
from eopl_repl.errors import ParseError, UnboundError, count
from eopl_repl.languages.program import Program
from eopl_repl.syntax.layout import Text
from eopl_repl.syntax.phrases import phrase_doc, unparse
from eopl_repl.syntax.source import Source, Span
from eopl_repl.types.blame import quoted
from eopl_repl.types.terms import Scheme, Type, Variable
from eopl_repl.types.unifier import Equations, TypeEquation, UnifierMove, UnifierStep
from eopl_repl.types.writing import written

_DROP = "drop"
_FAILS = "so there is no type. Answer: error"
# The name of each step, and what it does to the top equation.
_MOVES = {
    UnifierMove.SUBSTITUTE: ("substitute", "Put in what the substitution says of its variables."),
    UnifierMove.DELETE: (
        "drop",
        f"Its two sides are the same, so it says nothing. Answer: {_DROP}",
    ),
    UnifierMove.SPLIT: ("split", "Its two sides have the same form, so equate their parts."),
    UnifierMove.BIND: ("move", "Move it to the substitution, and replace its variable there."),
    UnifierMove.SWAP_AND_BIND: ("move", "Turn it round, move it, and replace its variable there."),
    UnifierMove.CLASH: ("clash", f"No substitution can make its two sides the same, {_FAILS}"),
    UnifierMove.OCCURS: ("occurrence check", f"A variable occurs on both of its sides, {_FAILS}"),
}


class _Table(NamedTuple):
    equations: list[str]
    substitution: list[str]

    def new_since(self, earlier: "_Table") -> list[str]:
        left = Counter(self.equations) - Counter(earlier.equations)
        return [*left, *(row for row in self.substitution if row not in earlier.substitution)]


class TableTutor(Tutor):
    symbols = "Put commas between equations."

    def __init__(self, program: Program, max_skip: int | None) -> None:
        self._inference = inference = program.inference()
        self._program = ProgramEquations(inference, program.language)
        self._typing = program.language.typist(program.settings).equations()
        self._max_skip = max_skip
        self._names = TypeVariableNames(self._program)
        for variable in (*inference.bound, *inference.numbered):
            self._names.give(variable.name, variable)
        # The copy of a polymorphic type has new variables, which no one could guess.
        rules = self._program.rules.items()
        self._asked = [one for one, own in rules if own and one.type not in self._program.instances]
        self._steps = [step for step in self._program.system.steps if _changes(step)]
        self._table = _Table(list(map(self._names.equation, self._program.system.equations)), [])
        self._is_done = False
        self.first = WrittenLine(1, True, phrase_doc(inference.root.exp), None, (), (), "")
        self._legend = [_meaning(one) for one in (*inference.bound, *inference.numbered)]
        self._first_asked = self._asked[:1]

    @property
    def is_done(self) -> bool:
        return self._is_done

    @property
    def moved(self) -> bool:
        return True

    @property
    def question(self) -> list[str]:
        if self._asked:
            legend = self._legend if self._asked[:1] == self._first_asked else []
            return [*legend, f"Which equations does {unparse(self._asked[0].exp)} give?"]
        rows = [("Equations", "Substitution"), *zip_longest(*self._table, fillvalue="")]
        width = max(len(left) for left, _ in rows)
        table = [f"{left:{width}}   {right}".rstrip() for left, right in rows]
        if self._steps:
            return [*table, f"Take the top equation. Write the new rows, or {_DROP}, or error."]
        return [*table, "What is the program's type?"]

    def goes_on(self, text: str) -> bool:
        return text.rstrip().endswith((",", "=", "->")) or text.count("(") > text.count(")")

    def answer(self, source: Source) -> Mistake | int | None:
        whole = Span(source, 0, len(source.text))
        if self._asked:
            return self._answer_rule(whole)
        if self._steps:
            return self._answer_step(whole)
        given = self._names.typed(self._names.parsed(whole), {})
        if System().solution([given]) != self._program.system.solution([self._inference.root.type]):
            finding = f"It is {self._inference.answer()}."
            return Mistake("This is not the program's most general type", whole, finding)
        self._is_done = True
        return 0

    def _read(self, whole: Span) -> list[tuple[Sides, Span]]:
        found = []
        for sides, _ in equations_in(whole):
            if len(sides) == 1:
                raise ParseError("Expected an equation", sides[0])
            for left, right in pairwise(sides):
                try:
                    found.append((self._names.read(left, right, System()), left.to(right)))
                except UnboundError as error:
                    hint = "Use the type variables that were listed at the start."
                    raise ParseError(error.summary, error.span, hint) from None
        return found

    def _answer_rule(self, whole: Span) -> Mistake | int:
        judgement, given = self._asked[0], self._read(whole)
        wanted, rule = System(self._program.rules[judgement]), judgement.rule
        for equation, place in given:
            if not wanted.gives(*equation):
                return Mistake("This expression does not give this equation", place, rule=rule)
        own = System(equation for equation, _ in given)
        if not all(own.gives(*equation) for equation in wanted.equations):
            return Mistake("An equation is missing", whole, rule=rule)
        del self._asked[0]
        return 0

    def _answer_step(self, whole: Span) -> Mistake | int:
        says_error = whole.text.lower() == "error" or bool(NO_TYPE.search(whole.text))
        given = [] if says_error or whole.text.lower() == _DROP else self._read(whole)
        rows = {_either_way(self._names.equation(equation)) for equation, _ in given}
        for index, step in enumerate(self._steps):
            if step.fails or says_error:
                is_meant = step.fails and says_error
            else:
                is_meant = rows == set(map(_either_way, self._after(step).new_since(self._table)))
            if is_meant:
                return self._take(index + 1, whole)
        rule = _MOVES[self._steps[0].move][0]
        if says_error:
            return Mistake("These equations do have a solution", whole, rule=rule)
        for equation, place in given:
            if not self._program.system.gives(*equation):
                return Mistake("No step gives this equation", place, rule=rule)
        hint = "Write each row that the step adds or changes, in either column."
        return Mistake("These are not the rows of the next step", whole, rule=rule, hint=hint)

    def _take(self, steps: int, whole: Span) -> Mistake | int:
        """To apply the substitution is a part of the step that follows, and so is never skipped."""
        skipped = max(
            0, sum(step.move is not UnifierMove.SUBSTITUTE for step in self._steps[:steps]) - 1
        )
        if self._max_skip is not None and skipped > self._max_skip:
            finding = f"It leaves out {count(skipped, 'step')}; max-skip is {self._max_skip}."
            return Mistake("This follows, but skips too much", whole, finding, is_demand=True)
        self._advance(steps)
        return skipped

    def _advance(self, steps: int) -> None:
        last = self._steps[steps - 1]
        self._table, self._is_done = self._after(last), last.fails
        del self._steps[:steps]

    def _after(self, step: UnifierStep) -> _Table:
        bound = self._program.system.unifier.substitution[: step.time]
        substitution = [f"{one.name} = {_bare(one, step.time)}" for one in bound]
        return _Table(_rows(step.rest), substitution)

    def hint(self) -> Hint:
        if self._asked:
            exp, rule = self._asked[0].exp, self._asked[0].rule
            equations = [one for one in self._typing if one.rule == rule]
            return Hint(phrase_doc(exp), (), rule, equations, f"Use the rule `{rule}`.")
        if self._steps:
            rule, advice = _MOVES[self._steps[0].move]
            return Hint(Text(self._table.equations[0]), (), rule, [], advice)
        advice = "It is what the substitution says of the whole program's type variable."
        return Hint(self.first.term, (), "substitute", [], advice)

    def reveal(self) -> WrittenLine:
        rows: Sequence[str]
        if self._asked:
            judgement = self._asked.pop(0)
            rows = list(map(self._names.equation, self._program.rules[judgement]))
            rule = judgement.rule
        elif self._steps:
            step, before = self._steps[0], self._table
            self._advance(1)
            if step.fails and self._inference.error:
                raise self._inference.error
            rows, rule = self._table.new_since(before) or [_DROP], _MOVES[step.move][0]
        else:
            self._is_done = True
            rows, rule = [self._inference.answer()], "substitute"
        return WrittenLine(0, True, Text(", ".join(rows)), rule, [rule], (), "")


def _meaning(variable: Variable) -> str:
    if variable.of is None:
        return f"{variable.name} is an unknown that a rule needs"
    return f"{variable.name} is the type of {quoted(variable.of)}"


def _bare(type_: Type | Scheme, time: int) -> str:
    return written(type_, time=time, bare=True)


def _row(equation: TypeEquation) -> str:
    return f"{_bare(equation.left, equation.time)} = {_bare(equation.right, equation.time)}"


def _rows(equations: Equations) -> list[str]:
    rows = []
    while equations:
        equation, equations = equations
        rows.append(_row(equation))
    return rows


def _changes(step: UnifierStep) -> bool:
    """The substitution is applied to every equation, but is a step only where it changes one."""
    applied = step.equation._replace(time=step.time)
    return step.move is not UnifierMove.SUBSTITUTE or _row(step.equation) != _row(applied)


def _either_way(row: str) -> frozenset[str]:
    return frozenset(row.split(" = "))
