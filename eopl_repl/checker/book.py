"""The derivations in the book's notations: each goes to its notation and its judge."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.chain import ChainJudge, judge_chain
from eopl_repl.checker.continuations.notation import ContinuationNotation
from eopl_repl.checker.document.asides import Binding
from eopl_repl.checker.document.chains import Aside, Chain, read_derivation
from eopl_repl.checker.document.outlines import groups_of, outlines
from eopl_repl.checker.marks import Mark, Verdict, mark_of
from eopl_repl.checker.mistakes import Doubt, Mistake, lines_named
from eopl_repl.checker.terms.names import spelled
from eopl_repl.checker.terms.nodes import Definition, Node, WordNode, WrittenTerm, kind_written
from eopl_repl.checker.terms.stores import INITIAL_STORE, WrittenStores, row_of
from eopl_repl.checker.tree import TreeJudge, TreeNotation, WrittenJudgement
from eopl_repl.checker.types.notation import TypeNotation
from eopl_repl.checker.value_of.book_notation import BookNotation
from eopl_repl.checker.value_of.first_line import is_translation
from eopl_repl.checker.value_of.stages import Position
from eopl_repl.checker.value_of.trees import ValueOfTrees
from eopl_repl.errors import EoplError, ParseError
from eopl_repl.syntax.source import Span


class BookJudge:
    """A derivation may use the names that those above it have given."""

    def __init__(self, assignment: Assignment, chains: Sequence[Chain]) -> None:
        self._assignment = assignment
        self._chains = chains
        self._stores = WrittenStores(assignment.language)
        self._stores.learn([one for chain in chains for one in chain.definitions])
        for part in (part for chain in chains for part in chain.judgements()):
            part.lines = [self._stores.apart(line) for line in part.lines]

    @cached_property
    def _value_of(self) -> ValueOfTrees:
        notation = ValueOfTrees(self._assignment)
        notation.stores.judged_names = self._stores.judged_names
        return notation

    @cached_property
    def _continuations(self) -> ContinuationNotation:
        return ContinuationNotation(self._assignment)

    @cached_property
    def _types(self) -> TypeNotation:
        return TypeNotation(self._assignment)

    def verdicts(self) -> Iterator[Verdict]:
        for group in groups_of(self._chains):
            if verdict := self._as_outline(group):
                yield verdict
                continue
            for chain in group:
                own = {spelled(one.name) for one in chain.definitions}
                shared = [
                    one.afresh() for one in _closing(group[-1]) if spelled(one.name) not in own
                ]
                yield self._verdict(chain, shared)

    def _as_outline(self, group: Sequence[Chain]) -> Verdict | None:
        """Judgements with no bars between them may be one tree, or one answer after another."""
        for outline in outlines(group):
            notation = self._types if outline.root.kind == "type" else self._value_of
            names = self._value_of.names if notation is self._value_of else None
            judge, root, verdict = self._tree(outline.root, notation)
            if outline.is_meant(judge.used, lambda: judge.has_only_parts(root)):  # noqa: B023
                return verdict._replace(notes=[*verdict.notes, outline.note])
            if names:
                self._value_of.names = names
        return None

    def _verdict(self, chain: Chain, shared: Sequence[Definition]) -> Verdict:
        """`shared` are the definitions of a `where` that ends several answers and serves all."""
        chain.definitions = [*shared, *chain.definitions]
        if chain.kind == "type":
            return self._tree(chain, self._types)[2]
        is_judgement = len(chain.lines) <= 2 and chain.kind == "chain"
        if chain.is_tree or (is_judgement and self._assignment.ask == "tree"):
            return self._tree(chain, self._value_of)[2]
        return self._chain(
            chain, self._continuations if chain.kind == "continuations" else self._value_of
        )

    def _chain(self, chain: Chain, notation: BookNotation[Any, Any]) -> Verdict:
        faults = notation.define(chain.definitions)
        chain.lines = self._stores.with_rows(chain.lines, chain.definitions)
        judge = judge_chain(notation, chain.steps(), self._assignment.program is not None)
        if chain.unsigned:
            notation.note(
                f"A term with no = is taken for the next step, on {lines_named(chain.unsigned)}."
            )
        verdict = judge.verdict(self._assignment.max_skip)
        notes = list(verdict.notes)
        positions = {line.pattern.step: notation.focus(line.position) for line in judge.lines}
        asides = [*chain.asides, *_idle_definitions(chain)]
        marks = [*verdict.marks, *self._aside_marks(asides, notation, positions)]
        kind = "translation" if chain.lines and is_translation(chain.lines[0].node) else chain.kind
        marks = _with_definitions(marks, chain.definitions, faults)
        return verdict._replace(marks=marks, notes=notes, kind=kind)

    def _tree(
        self, root: Chain, notation: ValueOfTrees | TypeNotation
    ) -> tuple[TreeJudge[Any, Any, Any, Any], WrittenJudgement[WrittenTerm], Verdict]:
        faults = notation.define(root.definitions)
        parts = root.judgements()
        lines = [line for part in parts for line in part.lines]
        rows = [row_of(one) for one in self._stores.rows(root.definitions, lines)]
        if isinstance(notation, ValueOfTrees):
            notation.name_values([part.lines for part in parts[1:] if part.lines])
            initial = [row for row in rows if spelled(row.text) == INITIAL_STORE]
            root.lines[:1] = [line._replace(rows=initial) for line in root.lines[:1]]
        written = _written_tree(parts)
        any_notation: TreeNotation[WrittenTerm, Any, Any, Any] = notation
        judge = TreeJudge(any_notation)
        verdict = judge.verdict(
            written, self._assignment.program is not None, self._assignment.max_skip
        )
        marks, notes = list(verdict.marks), list(verdict.notes)
        if isinstance(notation, ValueOfTrees) and (whole := judge.evaluation):
            marks += notation.stray_stores(rows, whole)
            positions = dict(
                enumerate(at for one in (whole, *whole.within()) for at in one.positions)
            )
            marks += self._aside_marks(
                [one for part in parts for one in part.asides], notation, positions
            )
        kind = "type" if isinstance(notation, TypeNotation) else "tree"
        marks = _with_definitions(marks, root.definitions, faults)
        return judge, written, verdict._replace(marks=marks, notes=notes, kind=kind)

    def _aside_marks(
        self,
        asides: Sequence[Aside],
        notation: BookNotation[Any, Any],
        positions: dict[int, Position],
    ) -> Iterator[Mark]:
        """`positions` has those of the derivation's lines, by step."""
        for step, claim in asides:
            if isinstance(claim, Binding):
                yield from _binding_marks(claim, notation, list(positions.values()))
            elif positions:
                near = [positions[n] for n in (step, step - 1, step + 1) if n in positions]
                yield self._equation_mark(claim, notation, near or [positions[max(positions)]])

    def _equation_mark(
        self, claim: Chain, notation: BookNotation[Any, Any], near: Sequence[Position]
    ) -> Mark:
        """It may speak of the store of its own line, or of a line beside that."""
        value_of, steps = self._value_of, claim.steps()
        own, value_of.names = value_of.names, notation.names
        marks = []
        for position in near:
            judge = ChainJudge(value_of)
            judge.begin(steps[0], above=position._replace(context=None))
            for step in steps[1:]:
                judge.follow(step)
            marks.append(next((mark for mark in judge.marks if mark.problem), None))
            if marks[-1] is None or not value_of.language.has_store:
                break
        value_of.names = own
        if marks[-1] is None or marks[0] is None:
            return Mark(steps[0].line, "right")
        if isinstance(problem := marks[0].problem, Mistake):
            return mark_of(problem._replace(summary="This aside is false"), marks[0].line)
        return marks[0]


def _written_tree(parts: Sequence[Chain]) -> WrittenJudgement[WrittenTerm]:
    """The first of the parts is the root."""
    written = {part: WrittenJudgement(part.steps()) for part in parts}
    for part, judgement in written.items():
        if part.kind == "type" and judgement.steps[1:]:  # It is one line, even if it is wrapped.
            first, claim, *others = judgement.steps
            judgement.steps = [first, claim._replace(line=first.line), *others]
        judgement.premises = [written[premise] for premise in part.premises]
        judgement.proof = written[part.proof] if part.proof else None
    return written[parts[0]]


def _closing(chain: Chain) -> list[Definition]:
    end = chain.lines[-1].node.span.given().start if chain.lines else 0
    return [one for one in chain.definitions if one.node.span.given().start > end]


def _idle_definitions(chain: Chain) -> Iterator[Aside]:
    """A row such as x = 11 defines a name, but if no line uses that, it speaks of a variable."""
    for one in chain.definitions:
        if not one.trusted and type(one.node) is WordNode and kind_written(one.node):
            yield Aside(one.step, Binding(one.name, one.node.span))


def _binding_marks(
    claim: Binding, notation: BookNotation[Any, Any], positions: Sequence[Position]
) -> Iterator[Mark]:
    with suppress(ParseError):
        line = read_derivation(claim.value.alone()).lines[0]
        has_value = notation.has_value(claim.program, line.node, positions)
        if has_value is False:
            summary = f"No environment here gives {claim.program} this value"
            hint = "If it is about something else, take it out. To bind it, write [x=6]ρ0."
            yield mark_of(Doubt(summary, claim.value, hint), line.number)


def _with_definitions(
    marks: list[Mark], definitions: Sequence[Definition], faults: Sequence[EoplError]
) -> list[Mark]:
    """A `where` or `store` row is judged with the line that uses it."""
    own = [Mark(one.line, "right" if one.step and one.trusted else "given") for one in definitions]
    for index, one in enumerate(definitions):
        for mark in marks:
            if isinstance(mark.problem, Mistake) and _holds(one.node, mark.problem.span):
                remark = f"This is where line {mark.line} goes wrong."
                own[index] = Mark(one.line, "wrong", remark=remark)
    own += [mark_of(fault, fault.line or 0) for fault in faults]
    return [*marks, *(mark._replace(is_definition=True) for mark in own)]


def _holds(node: Node, part: Span) -> bool:
    whole, inner = node.span.given(), part.given()
    return whole.source is inner.source and whole.start <= inner.start < whole.end
