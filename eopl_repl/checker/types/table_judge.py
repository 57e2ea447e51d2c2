"""Each equation judged by its rule, and each step of unification by the solutions that it keeps."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise

from eopl_repl.checker.marks import Mark, Problem, mark_of
from eopl_repl.checker.mistakes import Doubt, Mistake
from eopl_repl.checker.types.systems import Sides, System
from eopl_repl.checker.types.table_names import DOTS, ProgramEquations, Twins, TypeVariableNames
from eopl_repl.checker.types.table_reading import CHOPPED, Part, VariableRow, WrittenEquation
from eopl_repl.checker.types.type_grammar import TypeName, spelled_name
from eopl_repl.errors import EoplError, ParseError, count
from eopl_repl.syntax.source import Span
from eopl_repl.types.blame import quoted
from eopl_repl.types.inference import TypeJudgement
from eopl_repl.types.terms import AS_STATED, Type, resolved
from eopl_repl.types.writing import written

_RULES = "the table of equations"
SHOW_PROGRAM = "Give the whole program a row, or give it with --program FILE."
_CUT_SHORT = "A table that is cut short cannot be checked. --max-lines 0 shows all of ours."


class TableJudge:
    """It goes on from the writer's own table, even where that was wrong."""

    def __init__(
        self, program: ProgramEquations, groups: Sequence[Twins], max_skip: int | None
    ) -> None:
        self.names = TypeVariableNames(program)
        self.marks: list[Mark] = []
        self.is_complete = False
        self.ending = "It gives no type yet."
        self.doubt = ""  # why no row can be called wrong
        self._program = program
        self._max_skip = max_skip
        self._root = program.inference.root.type
        self._system = program.system  # all that the last table says
        self._above = "the program's equations"
        self._is_read = True  # every row of the last table was
        self._left = program.system.equations  # to be solved
        self._substitution: list[Sides] = []
        self._loose: list[Sides] = []  # since the last table
        self._loose_answer: Span | None = None  # the one of those that gives the type
        self._rules: dict[TypeJudgement, System] = {}
        self._missing: Mistake | None = None  # a fault only if the writer goes on
        for group in groups:
            for row, types in group.pairs():
                with self._reading(row.expression):
                    self._name(row, types)
        self.names.give_defaults()

    def _name(self, row: VariableRow, types: Sequence[Type]) -> None:
        """One name may serve several parts only if their types have to be the same."""
        names, system = self.names, self._system
        cell = row.type._replace(end=row.type.start + len(row.type.text.partition(",")[0]))
        given, name = names.parsed(cell), cell.text.replace(CHOPPED, "")
        earlier = names.types.get(spelled_name(name))
        if not types:
            names.withdraw(name)
            if DOTS.search(row.expression.text) or self._program.can_parse(row.expression):
                self.doubt = f"Line {line_of(cell)} is no part of the program. {SHOW_PROGRAM}"
            program = quoted(self._program.inference.root.exp)
            raise ParseError(f"This is no expression of {program}", row.expression)
        if not isinstance(given, TypeName):  # as in `x  int, in tenv0`
            given = names.typed(given, dict(names.types))
            uses = [one.type for one in self._program.matches(row.expression.text)]
            if not any(system.gives(one, given) for one in (*types, *uses)):
                self._blame(self._unfounded((types[0], given), cell), cell)
        elif not all(system.gives(types[0], other) for other in types):
            names.withdraw(name)
            hint = "Their types may differ, so give each a row and a type variable of its own."
            raise Doubt(f"The program has {len(types)} of these", row.expression, hint)
        elif earlier and not system.gives(earlier, types[0]):
            names.withdraw(name)
            hint = "The two types need not be the same, so each needs a variable of its own."
            self._blame(Mistake(f"{name} is the variable of another row too", cell, hint=hint))
        else:
            for type_ in types:
                names.give(name, type_)
        self.marks.append(Mark(line_of(row.expression), "given"))

    def judge(self, parts: Sequence[Part]) -> None:
        judges = {"loose": self._consequences, "type": self._conclusion, "no type": self._failure}
        for part in parts:
            if self._missing and part.kind != "rules":
                self._blame(self._missing)
            self._missing = None
            with self._reading(part.span):
                judges.get(part.kind, self._table)(part)
        if self._loose_answer:  # the work for it may stand below it
            self._skips(self._size(self._left) - len(self._loose), self._loose_answer)

    def _table(self, part: Part) -> None:
        start = len(self.marks)
        left = self._equations(part.equations)
        substitution = self._equations(part.substitution)
        if part.kind == "rules" and self._above == _RULES:
            left = self._left + left  # it goes on under a second pair of titles
        marks = self.marks[start:]
        first = next((one.sides[0] for one in (*part.equations, *part.substitution)), part.span)
        system = System(left + substitution + self.names.shared)
        before = self._program.system if part.kind == "rules" else self._system
        is_right = all(mark.name == "right" for mark in marks)
        lost = self._lost(before, system) if is_right else None
        if lost and part.kind == "rules":
            self._missing = self._left_out(lost, part)
        elif lost:
            finding = f"It has lost {self.names.equation(lost)}."
            hint = "An equation leaves only when it is moved, split, or has two equal sides."
            summary = f"This table has more solutions than {self._above}"
            self._blame(Mistake(summary, first, finding, hint=hint))
        elif is_right and part.kind == "step":
            bound = self._size(substitution) - self._size(self._substitution)
            self._skips(max(bound, self._size(self._left) - self._size(left)) - 1, first)
        self._is_read = all(mark.name != "unread" for mark in marks)
        self._system = system if self._is_read else System(before.equations + system.equations)
        self._left, self._substitution, self._loose = left, substitution, []
        self._loose_answer = None
        self._above = "the table above" if part.kind == "step" else _RULES
        solved = System(substitution + self.names.shared)
        if part.kind == "step" and all(solved.gives(*one) for one in left):
            self._look_for_type(substitution)

    def _equations(
        self, equations: Sequence[WrittenEquation], own: System | None = None
    ) -> list[Sides]:
        """It marks each, and gives those that were read. They may also follow from `own`."""
        found = []
        fault: Problem | None
        for sides, beside in equations:
            if len(sides) == 1:
                hint = _CUT_SHORT if DOTS.search(sides[0].text) else None
                self._blame(ParseError("Expected an equation", sides[0], hint), sides[0])
            for index, (left, right) in enumerate(pairwise(sides)):
                place = right if index else left.to(right)
                with self._reading(place):
                    if beside:
                        equation, fault = self._by_rule(left, right, beside)
                    else:
                        equation, fault = self.names.read(left, right, self._system), None
                        if not (self._system.gives(*equation) or (own and own.gives(*equation))):
                            fault = self._unfounded(equation, place)
                    found.append(equation)
                    self._mark(fault, place)
        return found

    def _by_rule(self, left: Span, right: Span, beside: Span) -> tuple[Sides, Mistake | None]:
        judgements = self._program.matches(beside.text)
        if not judgements:
            raise ParseError("This equation stands beside no part of the program", beside)
        for one in judgements:
            if one not in self._rules:
                self._rules[one] = System(self._stated(one) + self.names.shared)
        systems = [self._rules[one] for one in judgements]
        together = System(one for system in systems for one in system.equations)
        equation = self.names.read(left, right, together)
        if any(system.gives(*equation) for system in systems):
            return equation, None
        rule = judgements[0].rule
        summary = f"The rule `{rule}` does not give this equation"
        return equation, Mistake(summary, left.to(right), self._by(judgements), rule)

    def _stated(self, judgement: TypeJudgement) -> list[Sides]:
        """A part that the writer has no variable for is taken together with its whole."""
        found = [judgement]
        for one in found:  # it grows
            found += [part for part in one.premises if not self.names.has_name(part.type)]
        return [equation for one in found for equation in self._program.rules[one]]

    def _by(self, judgements: Sequence[TypeJudgement]) -> str:
        rules = [self._program.rules[one] for one in judgements]
        lists = [", ".join(map(self.names.equation, one)) or "no equation" for one in rules]
        return f"For {quoted(judgements[0].exp)} it gives {'; or '.join(dict.fromkeys(lists))}."

    def _left_out(self, lost: Sides, part: Part) -> Mistake:
        judgement = next(one for one, own in self._program.rules.items() if lost in own)
        cells = [one.beside for one in part.equations if one.beside]
        own = [cell for cell in cells if self._program.fits(cell.text, judgement.exp)]
        summary = f"An equation of the rule `{judgement.rule}` is missing"
        place = (own or cells or [part.span])[-1]
        return Mistake(summary, place, self._by([judgement]), judgement.rule)

    def _unfounded(self, equation: Sides, place: Span) -> Problem:
        system = self._system
        if not system.is_solvable:
            hint = "They have no solution, so say that there is no type where two sides clash."
            summary = f"No step of unification was found from {self._above} to this"
            return Doubt(summary, place, hint)
        left, right = (system.solved(side, self.names) for side in equation)
        finding = f"Solving gives {left} for its left side, and {right} for its right."
        return Mistake(f"This does not follow from {self._above}", place, finding)

    def _lost(self, before: System, after: System) -> Sides | None:
        """An equation that no longer follows. Types that have no name do not count."""
        named = list(self.names.types.values())
        if not after.is_solvable:
            return None
        if before.is_solvable and before.solution(named) == after.solution(named):
            return None
        lost = [one for one in before.equations if not after.gives(*one)]
        return min(lost, key=lambda one: "(the type" in self.names.equation(one), default=None)

    def _consequences(self, part: Part) -> None:
        for equation in part.equations:
            found = self._equations([equation], System(self._loose))
            self._loose += found
            ends = [(found[0][0], right) for _, right in found]  # t0 = a = b says that t0 = b
            if not self.is_complete and self._look_for_type(found + ends):
                self._loose_answer = part.span

    def _look_for_type(self, equations: Sequence[Sides]) -> bool:
        root = resolved(self._root, AS_STATED)
        for sides in equations:
            for one, other in (sides, sides[::-1]):
                if resolved(one, AS_STATED) is root and self._is_answer(other):
                    return True
        return False

    def _is_answer(self, type_: Type) -> bool:
        """Whether it is the program's most general type, with any names for its variables."""
        system = self._system
        if not system.is_solvable or System().solution([type_]) != system.solution([self._root]):
            return False
        self.is_complete = True
        self.ending = f"It ends in the type {system.solution([self._root]).strip()}."
        return True

    def _conclusion(self, part: Part) -> None:
        (sides, _), system, names = part.equations[0], self._system, self.names
        if not system.is_solvable:
            finding = f"There is no solution to {self._above}."
            self._blame(Mistake("The program has no type", part.span, finding))
            return
        for before, side in zip([None, *sides], sides, strict=False):
            follows_sign = before and "=" in side.source.text[before.end : side.start]
            is_answer = self._is_answer(names.typed(names.parsed(side), {}))
            # Our own last row numbers the variables of a long type afresh, even after t0 =.
            is_renumbered = written(names.parsed(side)) == system.solution([self._root]).strip()
            if before and follows_sign and not (is_renumbered and self._is_root(before)):
                self._equations([WrittenEquation([before, side])])
            elif not is_answer:
                type_ = names.typed(names.parsed(side), dict(names.types))
                if not system.gives(self._root, type_):
                    finding = f"Solving {self._above} gives {system.solved(self._root, names)}."
                    self._blame(Mistake("This is not the program's type", side, finding))
        self._skips(self._size(self._left) - len(self._loose) - 1, part.span)

    def _is_root(self, side: Span) -> bool:
        return self.names.types.get(spelled_name(side.text)) is self._root

    def _failure(self, part: Part) -> None:
        if self._system.is_solvable and System(self._loose).is_solvable:
            type_ = self._system.solved(self._root, self.names)
            finding = f"Solving {self._above} gives {type_}."
            self._blame(Mistake("The program does have a type", part.span, finding))
            return
        self.is_complete, self.ending = True, "It ends where the equations have no solution."
        shown = [[one] for one in self._left] + [self._loose]
        is_shown = any(not System(self._substitution + one).is_solvable for one in shown)
        self._skips(0 if is_shown else 1, part.span)

    def _size(self, equations: Sequence[Sides]) -> int:
        """An equation that is repeated or says nothing is more work, so it must not count."""
        shared = System(self.names.shared)
        return len({self.names.equation(one) for one in equations if not shared.gives(*one)})

    def _skips(self, steps: int, place: Span) -> None:
        """A step takes away one equation at most, so at least this many were left out."""
        if self._max_skip is not None and steps > self._max_skip:
            left_out = count(steps, "step")
            finding = f"It leaves out at least {left_out}; max-skip is {self._max_skip}."
            self._blame(Mistake("This follows, but skips too much", place, finding, is_demand=True))
        else:
            self.marks.append(Mark(line_of(place), "right", skipped=max(steps, 0)))

    def _mark(self, fault: Problem | None, place: Span) -> None:
        if fault:
            self._blame(fault, place)
        else:
            self.marks.append(Mark(line_of(place), "right", skipped=0))

    def _blame(self, fault: Problem, place: Span | None = None) -> None:
        if isinstance(fault, Mistake):
            place = fault.span
            doubt = self.doubt if self._is_read else "A row of the table above could not be read."
            if doubt:
                fault = Doubt("This could not be judged", place, doubt)
        assert place
        self.marks.append(mark_of(fault, line_of(place)))

    @contextmanager
    def _reading(self, place: Span) -> Iterator[None]:
        try:
            yield
        except EoplError as error:
            self._blame(error, place)


def line_of(span: Span) -> int:
    return span.position()[0]
