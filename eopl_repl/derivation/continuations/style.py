"""A line of the continuation style, with its frames one under another."""

from collections.abc import Iterator
from itertools import islice

from eopl_repl.derivation.chain import Style, WrittenLine
from eopl_repl.derivation.continuations.frames import frames_of, size_of
from eopl_repl.derivation.continuations.rules import equations
from eopl_repl.derivation.continuations.states import (
    APPLY_CONT,
    APPLY_HANDLER,
    State,
    facts_of,
    lines_of,
)
from eopl_repl.derivation.continuations.waiting import END
from eopl_repl.derivation.lines import Line
from eopl_repl.derivation.notation import ALL_ATOMS, ATOMS, Notation
from eopl_repl.derivation.run import Run
from eopl_repl.derivation.value_of.focus import folded_around, unfolded
from eopl_repl.derivation.value_of.style import LineWriter
from eopl_repl.languages.language import Language
from eopl_repl.machine.shapes import Reason, Shape
from eopl_repl.machine.terms import Context, Expression
from eopl_repl.machine.values import Environment
from eopl_repl.rules.templates.control import Continuation, received_by
from eopl_repl.rules.templates.template import ControlEffect
from eopl_repl.settings import Settings
from eopl_repl.syntax.layout import CLOSE, OPEN, Break, Doc, Group, Text, separated

_STACKED = 60  # frames in the stepper's stack
_FILL, _HANG = Break(lazy=True), Break(2, lazy=True)


class StateWriter:
    """Writes one term from several shapes, and leaves what they mention in the notation."""

    def __init__(self, notation: Notation, whole: Expression | None = None) -> None:
        self._notation = notation
        self._whole = whole
        self._mentioned: list[Environment] = []

    def state(self, state: State, size: int) -> Doc:
        if not state.head:
            return self._notation.doc(state.operands[0], budget=ALL_ATOMS)
        operands = self._row(list(state.operands))
        continuation = self.continuation(state.context, size)
        if state.head == APPLY_CONT:
            return Group([OPEN, Text(state.head), _HANG, continuation, _HANG, *operands, CLOSE])
        return Group([_begun(state.head, operands), Break(2), continuation, CLOSE])

    def continuation(self, context: Context, size: int) -> Doc:
        """Nesting would push the far frames off the page, so they all begin in one column."""
        shown = unfolded(size - 1, self._notation.settings)
        frames = list(self.opened(context, shown))
        end = folded_around(Text(f"({END})"), size - 1 - shown)
        closers = [piece for _ in frames for piece in (Break(size=0, lazy=True), CLOSE)]
        return Group([*separated([*frames, end], Break()), *closers])

    def opened(self, context: Context, most: int) -> Iterator[Doc]:
        """Each frame's constructor and fields, up to where the next frame stands."""
        for frame in islice(frames_of(context), most):
            fields = frame.fields()
            if self._notation.settings.fold and len(fields) > ATOMS:
                fields[ATOMS // 2 : -ATOMS // 2] = ["..."]
            yield _begun(frame.names[0], self._row(fields))

    def _row(self, shapes: list[Shape]) -> list[Doc | Break]:
        docs = []
        for shape in shapes:
            docs.append(self._notation.doc(shape, self._whole))
            self._mentioned += self._notation.mentioned
        self._notation.mentioned = self._mentioned
        return separated(docs, _FILL) if docs else []


def _begun(head: str, row: list[Doc | Break]) -> Doc:
    return Group([OPEN, Text(head), _HANG, Group(row)] if row else [OPEN, Text(head)])


class ContinuationWriter(LineWriter):
    def write(self, line: Line, most_where: int | None = None) -> WrittenLine:
        facts_of_line = facts_of(line)
        written = super().write(line, most_where)
        facts: dict[str, object] = {"size": facts_of_line.size}
        if facts_of_line.is_last:
            size, number = facts_of_line.largest
            note = f"Largest continuation: size {size:,}, counting {END}, first on line {number:,}."
            written, facts = written._replace(note=note), facts | {"largest": size}
        where = [*self._saved(line), *written.where]
        return written._replace(starts=facts_of_line.above is None, where=where, facts=facts)

    def _term(self, line: Line) -> Doc:
        facts = facts_of(line)
        return StateWriter(self.notation, line.top_level).state(facts.state, facts.size)

    def _saved(self, line: Line) -> Iterator[tuple[str, Doc]]:
        """The name and the frames of each continuation that this line makes into a value."""
        for rewrite in line.rewrites:
            if isinstance(saved := received_by(rewrite.redex, ControlEffect.SAVES), Continuation):
                is_own = saved.context is line.context
                size = facts_of(line).size if is_own else size_of(saved.context)
                yield saved.name, StateWriter(self.notation).continuation(saved.context, size)

    def _reasons(self, line: Line) -> list[tuple[Reason, str]]:
        """The equation for the line above, and what was looked up, tested or changed on the way."""
        above, state = facts_of(line).above, facts_of(line).state
        if above is None:
            return []
        rule = Reason(above.rule)
        if above.head == APPLY_HANDLER:
            is_dropped = state.head == APPLY_HANDLER
            return [(rule, f"drops {above.top}" if is_dropped else f"{above.top} has the handler")]
        if not state.head:
            return [(rule, "End of computation.")]
        telling = [
            rewrite
            for rewrite in line.rewrites
            if state.head != APPLY_HANDLER
            and any(one.effect and one.weight > 0 for one in rewrite.reasons(self.settings))
        ]
        said = super()._reasons(line._replace(rewrites=telling))
        return [(rule, effect) for _, effect in said] or [(rule, "")]


def stack(run: Run, settings: Settings, line: Line) -> tuple[str, list[Doc]]:
    """A title, and the nearest frames from the top, each without the one under it."""
    notation, size = Notation(run.language, settings), facts_of(line).size
    notation.abbreviations.learn(run.expressions[line.form])
    run.travel(line.moment)
    frames: list[Doc] = [
        Group([one, CLOSE]) for one in StateWriter(notation).opened(line.context, _STACKED)
    ]
    if far := size - 1 - len(frames):
        frames.append(Text(f"{far:,} more", "note"))
    return f"Continuation: size {size:,}", [*frames, Text(f"({END})")]


def _objection(language: Language) -> str | None:
    return "it is for the book's languages" if language.family == "scheme" else None


STYLE = Style(lines_of, ContinuationWriter, equations=equations, objection=_objection, stack=stack)
