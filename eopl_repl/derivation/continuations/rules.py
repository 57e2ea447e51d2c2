"""A language's equations as section 5.1 would state them, worked out from its own.

Each right side is followed with names in place of values. Wherever it has to wait, the rest of it
becomes a frame, as it does in a run, and that frame gets an equation of `apply-cont`.
"""

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from typing import Any

from eopl_repl.derivation.continuations.frames import Frame, Wait
from eopl_repl.derivation.continuations.states import APPLY_CONT, APPLY_HANDLER, TAKES_CONT
from eopl_repl.derivation.continuations.waiting import (
    BOOKS_NAMES,
    CALLS,
    END,
    hands_over,
    is_simple,
)
from eopl_repl.derivation.notation import Notation
from eopl_repl.languages.kinds import NUM
from eopl_repl.languages.language import Language
from eopl_repl.languages.let import environments
from eopl_repl.languages.let.equations import control, layout, operations
from eopl_repl.languages.let.equations.listing import equations_of
from eopl_repl.languages.let.equations.parts import within
from eopl_repl.languages.let.equations.patterns import NUMBER, metas, sort_of
from eopl_repl.languages.let.equations.rule import Parameters, Rule
from eopl_repl.languages.let.equations.templates import (
    SITE,
    Compound,
    Names,
    Repeated,
    Step,
    Template,
)
from eopl_repl.languages.let.form import LetForm, Word
from eopl_repl.languages.let.language import LetLanguage
from eopl_repl.machine.shapes import Equation, Form, Shape, Wrap
from eopl_repl.machine.values import Environment
from eopl_repl.settings import Settings
from eopl_repl.syntax.layout import Doc, flat
from eopl_repl.syntax.phrases import Concrete, Phrase, phrase_doc
from eopl_repl.syntax.rows import plain

_CONT = "cont"
_RHO = environments.Frame({}, None, 0)

Waits = Sequence[Wait]  # around the part in hand, innermost first


def equations(language: Language) -> list[Equation]:
    """A frame's equation has its form's rule as its `case`."""
    assert isinstance(language, LetLanguage)
    found = [Equation(END, f"({APPLY_CONT} ({END}) val)", "val")]
    for rule in sorted(language.book.rules(), key=lambda rule: not rule.is_ours):
        found += _Restatement(rule, language).equations()
    if any(one.rule == APPLY_HANDLER for one in found):
        left = f"({APPLY_HANDLER} val {{}})".format
        found.append(Equation(APPLY_HANDLER, left(f"(any-other-cont ... {_CONT})"), left(_CONT)))
        found.append(Equation(APPLY_HANDLER, left(f"({END})"), '(error "uncaught exception")'))
    lookups = (environments.Lookup.name, environments.EnvCall.name)
    return found + [one for one in equations_of(language.book) if one.rule in lookups]


class _Spelled(LetForm):
    """A metavariable, or a left side, as a phrase."""

    def __init__(self, pieces: Callable[[], Concrete], span: Any) -> None:
        self._pieces = pieces
        self.span = span

    def concrete(self) -> Concrete:
        return self._pieces()


class _Letters(Notation):
    def name(self, env: Environment) -> str | None:
        return "ρ" if env is _RHO else None

    def _phrase(self, phrase: Phrase) -> Doc:
        return phrase_doc(phrase)


class _Restatement:
    def __init__(self, rule: Rule, language: LetLanguage) -> None:
        self._rule = rule
        self._notation = _Letters(language, Settings(detail="full", fold=0))
        self._frames: dict[object, list[Equation]] = {}
        # Two rows show how a repetition goes on. The book's forms are stated as it states them.
        is_single = rule.statement.pattern is None or rule.name in BOOKS_NAMES
        parts = (part for one in within(rule.template) for part in one.inner)
        waits = any(isinstance(part, Repeated) and not is_simple(part.part) for part in parts)
        self._rows = 2 if waits and not is_single else 1
        self._words = set(re.findall(r"\w+", rule.statement.span.text))

    def equations(self) -> list[Equation]:
        rule, statement = self._rule, self._rule.statement
        head = f"{statement.head}{TAKES_CONT}"
        if statement.pattern is None:
            known = Parameters(statement.sides.left).known
            names = {n: self._field(n, d, n in known.phrases) for n, d in known.depths.items()}
            operands = [" ".join(one.span.text.split()) for one in statement.sides.left.items[1:]]
            left = re.sub(
                r"\(\{(\w+)\}[*+]\)|\{(\w+)\}[*+]",
                r"\1\2",
                f"({' '.join([head, *operands, _CONT])})",
            )
            name, case = head, None
        else:
            found = list(metas(rule.pattern))
            names = {m.name: self._field(m.name, depth, m.is_phrase) for m, depth in found}
            operator = layout.operator_of(rule.pattern)
            lay = partial(layout.operator_call, operator) if operator else layout.laid_out
            fields = dict(names)
            phrase = _Spelled(lambda: lay(rule.pattern, fields), statement.span)
            left = self._text(Form(head, phrase, _RHO, _CONT))
            numbers = [meta.name for meta, depth in found if meta.sort == NUMBER and not depth]
            names |= {number: Wrap(NUM, number, done=True) for number in numbers}
            name, case = rule.name, rule.case
        right = self._text(self._enter(rule.template, {**names, SITE: statement.span}, []))
        frames = [equation for own in self._frames.values() for equation in own]
        return [Equation(name, left, right, case), *frames]

    def _field(self, name: str, depth: int, is_phrase: bool) -> Any:
        span = self._rule.statement.span
        if depth:
            is_taken = name[-1].isdigit() or bool({f"{name}1", f"{name}2"} & self._words)
            marks = [f"{'_' * is_taken}{n + 1}" for n in range(self._rows)]
            marks = marks if marks[1:] else [""]
            return [self._field(name + mark, depth - 1, is_phrase) for mark in marks]
        if is_phrase:
            return _Spelled(lambda: [name], span)
        is_word = self._rule.statement.pattern is not None or sort_of(name)
        return Word(name, span) if is_word else _RHO if name == "ρ" else name

    def _text(self, shape: Shape) -> str:
        return plain(flat(self._notation.doc(shape)))

    def _enter(self, template: Template, names: Names, waits: Waits) -> Shape:
        if is_simple(template):
            return self._give(template.shape(names, _RHO), waits)
        assert isinstance(template, Compound)
        return self._go_on(Step(template, names), [], waits)

    def _give(self, value: Shape, waits: Waits) -> Shape:
        if not waits or hands_over(waits[0].operand):
            return Form(APPLY_CONT, self._continuation(waits), value)
        return self._resume(value, waits)

    def _resume(self, value: Shape, waits: Waits) -> Shape:
        return self._go_on(waits[0].step, [*waits[0].held, value], waits[1:])

    def _go_on(self, step: Step, held: list[Shape], waits: Waits) -> Shape:
        """To its first slot that needs a continuation, or else to its own work."""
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
        if isinstance(template, control.Try):
            return self._give(parts[0], waits)
        if isinstance(template, control.LetCC):
            saved = Form("cont-val", self._continuation(waits))
            return self._enter(template.body, names | {template.name: saved}, waits)
        if isinstance(template, control.Raise):
            return Form(APPLY_HANDLER, parts[0], self._continuation(waits))
        if isinstance(template, control.Throw):
            return Form(APPLY_CONT, parts[1], parts[0])
        whole = template.around(parts, names, _RHO)
        if isinstance(template, CALLS):
            head, *operands = whole.items
            return Form(head + TAKES_CONT, *operands, self._continuation(waits))
        if isinstance(template, operations.If) and not all(map(is_simple, template.branches)):
            branches = [self._enter(branch, names, waits) for branch in template.branches]
            return Form(*whole.items[:2], *branches)
        if isinstance(template, operations.Let) and not is_simple(template.body):
            return Form(
                *whole.items[:2], self._enter(template.body, template.spelled(names), waits)
            )
        return self._give(whole, waits)

    def _series(
        self, series: operations.Series, names: Names, parts: list[Shape], waits: Waits
    ) -> Shape:
        slots, at = series.progress(names)
        if not parts:
            return self._enter(slots[at][0].template, slots[at][1], waits)
        rest = self._enter(series, names | {series: (slots, at + 1)}, waits)
        if series.settling is None:
            return rest if type(parts[0]) is str else Form(series.keyword, parts[0], rest)
        settled = self._give(series.settling, waits)
        return Form("if", parts[0], *((settled, rest) if series.settling else (rest, settled)))

    def _continuation(self, waits: Waits) -> Shape:
        if not waits:
            return _CONT
        frame = Frame(waits)
        if (key := (frame.names[0], waits[0].operand, waits[0].progress()[1])) not in self._frames:
            self._frames[key] = []
            self._frames[key] = self._frame_equations(waits)
        return Form(frame.names[0], *frame.fields(), _CONT)

    def _frame_equations(self, waits: Waits) -> list[Equation]:
        fresh = (name for n in count(1) if (name := f"val{n}") not in self._words)
        waits = [one._replace(held=[next(fresh) for _ in one.held]) for one in waits[::-1]][::-1]
        frame, value = Frame(waits), next(fresh)
        made = Form(name := frame.names[0], *frame.fields(), _CONT)
        sides = [(name, Form(APPLY_CONT, made, value), self._resume(value, waits))]
        for at, wait in enumerate(waits):
            if isinstance(handler := wait.step.template, control.Try):
                names = wait.step.names | {handler.name: value}
                right = self._enter(handler.body, names, waits[at + 1 :])
                sides.append((APPLY_HANDLER, Form(APPLY_HANDLER, value, made), right))
                break
        return [
            Equation(rule, self._text(a), self._text(b), self._rule.name) for rule, a, b in sides
        ]
