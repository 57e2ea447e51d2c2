"""A language's equations as section 5.1 would state them, worked out from its own.

Each right side is followed with names in place of values. Wherever it has to wait, the rest of it
becomes a frame, as it does in a run, and that frame gets an equation of `apply-cont`.
"""

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from typing import Any, cast

from eopl_repl.derivation.continuations.frames import ContinuationFrame, Wait
from eopl_repl.derivation.continuations.states import (
    APPLY_CONT,
    APPLY_HANDLER,
    OTHER,
    TAKES_CONT,
    taking_cont,
)
from eopl_repl.derivation.continuations.waiting import (
    BOOKS_NAMES,
    END,
    is_simple,
    uses_continuation,
)
from eopl_repl.derivation.notation import Notation
from eopl_repl.languages.language import Language
from eopl_repl.languages.let.language import LetLanguage
from eopl_repl.machine.shapes import Equation, Form, Shape, Wrap
from eopl_repl.machine.store import Location
from eopl_repl.machine.values import Environment
from eopl_repl.rules.listing import equation_of, passes_locations
from eopl_repl.rules.rule import Rule
from eopl_repl.rules.runtime import environments
from eopl_repl.rules.runtime.form import EXPRESSION, LetForm, Word
from eopl_repl.rules.runtime.kinds import NUM
from eopl_repl.rules.syntax import layout
from eopl_repl.rules.syntax.patterns import NUMBER, metas, sort_of
from eopl_repl.rules.templates import choices, operations
from eopl_repl.rules.templates.control import Receiver
from eopl_repl.rules.templates.names import Names
from eopl_repl.rules.templates.procedures import APPLY, is_a_check
from eopl_repl.rules.templates.template import Compound, ControlEffect, Repeated, Step, Template
from eopl_repl.settings import Settings
from eopl_repl.syntax.layout import Doc, flat
from eopl_repl.syntax.phrases import Concrete, Phrase, phrase_doc
from eopl_repl.syntax.rows import plain

_CONT = "cont"
_RHO = environments.Frame({}, None, 0)
_LOCATION = Location(cast(int, "l"), 0)  # a letter stands for its number
_REPEATED = re.compile(r"\(\{(\w+)\}[*+]\)|\{(\w+)\}[*+]")

Waits = Sequence[Wait]  # around the part in hand, innermost first


def equations(language: Language) -> list[Equation]:
    """Each equation of a frame has the name of its form's rule as its `case`."""
    assert isinstance(language, LetLanguage)
    book = language.book
    not_run = tuple(f"({evaluator} " for evaluator in language.before_the_run)
    stated = [one for one in language.equations(Settings()) if not one.left.startswith(not_run)]
    found = [Equation(END, f"({APPLY_CONT} ({END}) val)", "val")]
    for rule in sorted(book.rules(), key=lambda rule: not rule.is_ours):
        if rule.statement.original:
            found.append(equation_of(rule, book, rule.statement.original))
        elif rule.is_helper and is_a_check(book.helpers[str(rule.statement.head)]):
            found.append(equation_of(rule, book))
        elif rule.statement.head == APPLY or equation_of(rule, book) in stated:
            found += _RuleWithContinuations(rule, language).equations()
    if any(one.rule == APPLY_HANDLER for one in found):
        left = f"({APPLY_HANDLER} val {{}})".format
        found.append(Equation(APPLY_HANDLER, left(f"({OTHER} ... {_CONT})"), left(_CONT), OTHER))
        found.append(Equation(APPLY_HANDLER, left(f"({END})"), '(error "uncaught exception")'))
    # The equations of environments take no continuation, so they are listed unchanged.
    return found + [one for one in stated if re.search(r"\benv\b", one.rule)]


class _PatternPhrase(LetForm):
    """A metavariable, or a left side, as a phrase."""

    def __init__(self, pieces: Callable[[], Concrete], span: Any, sort: str = EXPRESSION) -> None:
        self._pieces = pieces
        self.sort = sort
        self.span = span

    def concrete(self) -> Concrete:
        return self._pieces()


class _EquationNotation(Notation):
    def name(self, env: Environment) -> str | None:
        return "ρ" if env is _RHO else None

    def _phrase(self, phrase: Phrase) -> Doc:
        return phrase_doc(phrase)


class _RuleWithContinuations:
    def __init__(self, rule: Rule, language: LetLanguage) -> None:
        self._rule = rule
        self._sorts = language.book.sorts_of(rule.is_ours)
        self._notation = _EquationNotation(language, Settings(detail="full", fold=0))
        self._passes_locations = passes_locations(rule, language.book)
        self._frames: dict[object, list[Equation]] = {}
        # Two rows show how a repetition goes on. The book's forms are stated as it states them.
        is_single = rule.is_helper or rule.name in BOOKS_NAMES
        parts = (part for one in rule.template.within for part in one.terms)
        waits = any(isinstance(part, Repeated) and not is_simple(part.part) for part in parts)
        self._rows = 2 if waits and not is_single else 1
        self._words = set(re.findall(r"\w+", rule.statement.span.text))

    def equations(self) -> list[Equation]:
        rule, statement = self._rule, self._rule.statement
        head = f"{statement.head}{TAKES_CONT}"
        is_helper = rule.is_helper
        left, names = self._helpers_left(head) if is_helper else self._forms_left(head)
        right = self._text(self._enter(rule.template, Names(names, statement.span), []))
        own = (
            Equation(head, left, right)
            if is_helper
            else Equation(rule.name, left, right, rule.case)
        )
        return [own, *(equation for frame in self._frames.values() for equation in frame)]

    def _helpers_left(self, head: str) -> tuple[str, dict[str, Any]]:
        """The left side of a helper's equation, and the names that it binds."""
        written = self._rule.sides.left
        known = self._rule.parameters.known
        names = {n: self._field(n, d, n in known.phrases) for n, d in known.depths.items()}
        operands = [" ".join(one.span.text.split()) for one in written.items[1:]]
        left = _REPEATED.sub(r"\1\2", f"({' '.join([head, *operands, _CONT])})")
        if self._passes_locations:
            return left.replace(" val ", " l "), names | {"val": [_LOCATION]}
        return left, names

    def _forms_left(self, head: str) -> tuple[str, dict[str, Any]]:
        pattern = self._rule.pattern
        found = list(metas(pattern))
        fields = {m.name: self._field(m.name, depth, m.is_phrase) for m, depth in found}
        operator = layout.operator_of(pattern)
        lay = partial(layout.operator_call, operator) if operator else layout.laid_out
        phrase = _PatternPhrase(lambda: lay(pattern, fields), self._rule.statement.span)
        numbers = [meta.name for meta, depth in found if meta.sort == NUMBER and not depth]
        values = {number: Wrap(NUM, number, done=True) for number in numbers}
        return self._text(Form(head, phrase, _RHO, _CONT)), {**fields, **values}

    def _field(self, name: str, depth: int, is_phrase: bool) -> Any:
        span = self._rule.statement.span
        if depth:
            is_taken = name[-1].isdigit() or bool({f"{name}1", f"{name}2"} & self._words)
            separator = "_" if is_taken else ""
            marks = [f"{separator}{n + 1}" for n in range(self._rows)]
            marks = marks if marks[1:] else [""]
            return [self._field(name + mark, depth - 1, is_phrase) for mark in marks]
        sort = sort_of(name.partition("_")[0], self._sorts)
        if is_phrase or sort in (EXPRESSION, *self._sorts):
            return _PatternPhrase(lambda: [name], span, sort or EXPRESSION)
        is_word = not self._rule.is_helper or sort_of(name)
        if is_word:
            return Word(name, span)
        return _RHO if name == "ρ" else name

    def _text(self, shape: Shape) -> str:
        return plain(flat(self._notation.doc(shape)))

    def _enter(self, template: Template, names: Names, waits: Waits) -> Shape:
        if is_simple(template):
            return self._give(template.shape(names, _RHO), waits)
        assert isinstance(template, Compound)
        return self._go_on(Step(template, names), [], waits)

    def _give(self, value: Shape, waits: Waits) -> Shape:
        if not waits or uses_continuation(waits[0].operand):
            return Form(APPLY_CONT, self._continuation(waits), value)
        return self._resume(value, waits)

    def _resume(self, value: Shape, waits: Waits) -> Shape:
        return self._go_on(waits[0].step, [*waits[0].held, value], waits[1:])

    def _go_on(self, step: Step, held: list[Shape], waits: Waits) -> Shape:
        """Go to the step's first slot that needs a continuation, or else do the step's own work."""
        parts, used = [], 0
        for at, (slot, names) in enumerate(step.slots):
            operand = slot.template
            if not (operand.atomic or used < len(held)):
                if not is_simple(operand):
                    return self._enter(operand, names, [Wait(step, at, held, _RHO), *waits])
                held = [*held, operand.shape(names, _RHO)]
            parts.append(slot.shown(operand.shape(names, _RHO) if operand.atomic else held[used]))
            used += not operand.atomic
        return self._apply(step.template, step.names, parts, waits)

    def _apply(self, template: Compound, names: Names, parts: list[Shape], waits: Waits) -> Shape:
        if isinstance(template, operations.Series):
            return self._series(template, names, parts, waits)
        if template.control is ControlEffect.HANDLES:
            return self._give(parts[0], waits)
        if template.control is ControlEffect.SAVES and isinstance(template, Receiver):
            saved = Form("cont-val", self._continuation(waits))
            return self._enter(template.body, names.adding({template.name: saved}), waits)
        if template.control is ControlEffect.RAISES:
            return Form(APPLY_HANDLER, parts[0], self._continuation(waits))
        if template.control is ControlEffect.THROWS:
            return Form(APPLY_CONT, parts[1], parts[0])
        whole = template.around(parts, names, _RHO)
        if template.control is ControlEffect.CALLS:
            head, operands = taking_cont(whole)
            return Form(head, *operands, self._continuation(waits))
        opening = whole.items[:2] if isinstance(whole, Form) else ()  # such as `if` and its test
        if isinstance(template, choices.If) and not all(map(is_simple, template.branches)):
            branches = [self._enter(branch, names, waits) for branch in template.branches]
            return Form(*opening, *branches)
        if isinstance(template, choices.Match) and not all(map(is_simple, template.tails)):
            clauses = [
                Form(one.pattern, self._enter(one.body, one.spelled(names), waits))
                for one in template.clauses
            ]
            return Form(*opening, *clauses)
        if isinstance(template, operations.Let) and not is_simple(template.body):
            return Form(*opening, self._enter(template.body, template.spelled(names), waits))
        return self._give(whole, waits)

    def _series(
        self, series: operations.Series, names: Names, parts: list[Shape], waits: Waits
    ) -> Shape:
        slots, at = series.progress(names)
        if not parts:
            return self._enter(slots[at][0].template, slots[at][1], waits)
        rest = self._enter(series, series.after(1, names), waits)
        if series.settling is None:
            return rest if type(parts[0]) is str else Form(series.keyword, parts[0], rest)
        settled = self._give(series.settling, waits)
        return Form("if", parts[0], *((settled, rest) if series.settling else (rest, settled)))

    def _continuation(self, waits: Waits) -> Shape:
        if not waits:
            return _CONT
        frame = ContinuationFrame(waits)
        if (key := (frame.names[0], waits[0].operand, waits[0].progress()[1])) not in self._frames:
            self._frames[key] = []
            self._frames[key] = self._frame_equations(waits)
        return Form(frame.names[0], *frame.fields(), _CONT)

    def _frame_equations(self, waits: Waits) -> list[Equation]:
        fresh = (name for n in count(1) if (name := f"val{n}") not in self._words)
        waits = [one._replace(held=[next(fresh) for _ in one.held]) for one in waits[::-1]][::-1]
        frame, value = ContinuationFrame(waits), next(fresh)
        made = Form(name := frame.names[0], *frame.fields(), _CONT)
        sides = [(name, Form(APPLY_CONT, made, value), self._resume(value, waits))]
        for at, wait in enumerate(waits):
            handler = wait.step.template
            if handler.control is ControlEffect.HANDLES and isinstance(handler, Receiver):
                names = wait.step.names.adding({handler.name: value})
                right = self._enter(handler.body, names, waits[at + 1 :])
                sides.append((APPLY_HANDLER, Form(APPLY_HANDLER, value, made), right))
                break
        return [
            Equation(rule, self._text(a), self._text(b), self._rule.name) for rule, a, b in sides
        ]
