"""Judgements of `type-of`. One holds if its types are the inferred ones, up to instantiation."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.notation import Hit, Miss
from eopl_repl.checker.terms.nodes import Definition, Failure, WrittenTerm
from eopl_repl.checker.terms.quotes import Quotes
from eopl_repl.checker.tree import Evaluation, Occurrence, TreeNotation
from eopl_repl.checker.types.matching import Choices
from eopl_repl.checker.types.reading import Bindings, Subject, TypeReader, WrittenType
from eopl_repl.checker.types.type_grammar import type_grammar
from eopl_repl.errors import EoplError, IllTypedError, ParseError, UnboundError, count
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Environment
from eopl_repl.syntax.source import Span
from eopl_repl.types.blame import quoted
from eopl_repl.types.inference import TENV, Inference, TypeJudgement
from eopl_repl.types.terms import Constructed, Scheme, Variable, parts_of
from eopl_repl.types.writing import InOrder

TypePattern = Subject | WrittenType | Failure
Claim = Sequence[TypePattern]


class Typing(NamedTuple):
    """A judgement of an inference. All of one tree share their choices."""

    subject: Subject | None  # as it was written
    judgement: TypeJudgement
    inference: Inference | None
    choices: Choices
    error: EoplError | None = None  # why the expression has no type


class TypeNotation(TreeNotation[WrittenTerm, TypePattern, Typing, None]):
    counts_restated = False

    def __init__(self, assignment: Assignment) -> None:
        self.settings = settings = assignment.settings
        self._assignment = assignment
        self._typist = assignment.language.typist(settings)
        initial = _bindings_of(self._typist.initial_tenv(assignment.env, settings))
        closed = [(name, _closed(bound)) for name, bound in initial]
        self._reader = TypeReader(type_grammar(assignment.language), closed)
        self._quotes = Quotes(assignment.language)
        self.notes = self._reader.notes

    def define(self, definitions: Sequence[Definition]) -> list[ParseError]:
        faults = self._reader.define(definitions)
        self.notes = self._reader.notes
        return faults

    def read(self, written: WrittenTerm) -> TypePattern:
        if isinstance(written.node, Failure):
            return written.node
        if written.step == 0 or self._reader.is_lookup(written.node):
            return self._reader.subject(written.node)
        return self._reader.type(written.node.span)

    def start(self, pattern: TypePattern, above: Typing | None = None, near: None = None) -> Typing:
        if not isinstance(pattern, Subject) or above:
            raise ParseError("This is no typing judgement", pattern.span)
        quote = pattern.quote
        is_whole = self._quotes.is_whole(quote)
        exp = self._quotes.expression(quote) if is_whole else self._quotes.whole_of(quote)
        if exp is None:
            hint = "Write it in full, or give the program with --program FILE."
            raise ParseError("This expression is cut short", quote.span, hint)
        return self._typing(pattern, exp, pattern.tenv)

    def start_as_set(self, pattern: TypePattern) -> Typing | Mistake:
        program = self._assignment.program
        assert program
        if not isinstance(pattern, Subject) or not self._quotes.fits(pattern.quote, program):
            span = pattern.quote.span if isinstance(pattern, Subject) else pattern.span
            return Mistake("This is not the program", span, f"The program is {quoted(program)}.")
        if unlike := _unlike(self._reader.initial, pattern, Choices()):
            return Mistake(f"This is not {TENV}0", pattern.tenv_span, unlike)
        return self._typing(pattern, program, pattern.tenv)

    def _typing(self, subject: Subject | None, exp: Expression, bindings: Bindings) -> Typing:
        self._quotes.learn(exp)
        tenv = Environment({}, None)
        for name, bound in reversed(bindings):
            tenv = Environment({name: bound}, tenv)
        try:
            # A form with no rule raises its error here, as the judgement is neither true nor false.
            inference = self._typist.infer(exp, tenv, self.settings)
        except UnboundError as error:
            return Typing(subject, TypeJudgement(exp, tenv), None, Choices(), error)
        try:
            inference.solve()
        except (UnboundError, IllTypedError) as error:
            return Typing(subject, inference.root, inference, Choices(), error)
        return Typing(subject, inference.root, inference, Choices())

    def reach(
        self, position: Typing, pattern: TypePattern
    ) -> Hit[Typing] | Miss[Typing, TypePattern, None]:
        judgement, choices = position.judgement, position.choices.copy()
        if isinstance(pattern, Failure):
            fits = position.error is not None
        elif isinstance(pattern, Subject):  # It is the rule for a variable, which looks it up.
            fits = self._quotes.fits(pattern.quote, judgement.exp)
            fits = fits and not _unlike(_bindings_of(judgement.tenv), pattern, choices)
        else:
            fits = position.error is None and choices.fits(judgement.type, pattern.type)
        if not fits:
            return Miss(position, pattern, None)
        return Hit(
            position, 0 if isinstance(pattern, Subject) else self.evaluation(position).size + 1
        )

    def accept(self, pattern: TypePattern, position: Typing) -> str:
        if isinstance(pattern, WrittenType):
            position.choices.fits(position.judgement.type, pattern.type)
            inference = position.inference
            if (
                inference
                and inference.root is position.judgement
                and not position.choices.is_general()
            ):
                self.note(f"Its most general type is {inference.answer()}.")
        return ""

    def explain(self, miss: Miss[Typing, TypePattern, None], summary: str) -> Mistake:
        (subject, judgement, inference, choices, error), pattern, _ = miss
        if isinstance(pattern, Subject):
            return Mistake(summary, pattern.span, "It does not look up the judgement's variable.")
        if error:
            reasons = " ".join(f"{said}." for said, _ in error.places)
            finding = f"This has no type in that {TENV}. {error.summary}. {reasons}".rstrip()
            return Mistake(summary, subject.quote.span if subject else pattern.span, finding)
        expected = choices.written(judgement.type, _unwritten(pattern.span))
        is_premise = inference is not None and inference.root is not judgement
        if is_premise and subject and isinstance(pattern, WrittenType):
            alone = self._typing(subject, judgement.exp, subject.tenv)
            if isinstance(self.reach(alone, pattern), Hit):
                summary = "The judgement below does not rest on this one"
                return Mistake(summary, pattern.span, f"It needs the type {expected} here.")
        return Mistake(summary, pattern.span, f"Expected {expected} here.")

    def is_answer(self, pattern: TypePattern, position: Typing | None) -> bool:
        return isinstance(pattern, WrittenType)

    def ending(self, pattern: TypePattern, text: str | None) -> str:
        assert isinstance(pattern, WrittenType)
        return f"It ends in the type {Choices().written(pattern.type, InOrder())}."

    def claims_error(self, pattern: TypePattern) -> bool:
        return isinstance(pattern, Failure)

    def error_at(self, position: Typing, is_claimed: bool) -> EoplError | None:
        return position.error if is_claimed else None

    def is_only_dots(self, pattern: TypePattern) -> bool:
        return False  # A type has none.

    def too_hasty(self, span: Span, skipped: int, max_skip: int) -> Mistake:
        finding = f"It leaves out {count(skipped, 'judgement')}; max-skip is {max_skip}."
        return Mistake("This judgement holds, but skips too much", span, finding, is_demand=True)

    def evaluation(self, position: Typing, assumed: Sequence[Claim] = ()) -> Evaluation[Typing]:
        position = self._assuming(position, assumed) if assumed else position
        whole = Evaluation(position, is_shown=False)
        waiting = [] if position.error else [whole]
        for evaluation in waiting:  # The list grows as it is read.
            for premise in evaluation.positions[0].judgement.premises:
                evaluation.inner.append(
                    Evaluation(position._replace(subject=None, judgement=premise))
                )
            waiting += evaluation.inner
        whole.add_sizes()
        return whole

    def _assuming(self, position: Typing, assumed: Sequence[Claim]) -> Typing:
        """Each assumed expression becomes a new variable, which has the type claimed for it."""
        whole = position.judgement.exp
        bindings, edits = list(position.subject.tenv) if position.subject else [], {}
        for number, (subject, *_, claimed) in enumerate(assumed):
            if isinstance(subject, Subject) and isinstance(claimed, WrittenType):
                parts = (one.exp for one in position.judgement.premises)
                part = next((one for one in parts if self._quotes.fits(subject.quote, one)), None)
                if part and part.span:
                    bindings.insert(0, (f"assumed{number}", claimed.type))
                    edits[part.span.start] = (part.span.start, part.span.end, f" assumed{number} ")
        if not (edits and whole.span):
            return position
        source, start, end = whole.span
        text = source.edited([(0, start, ""), *sorted(edits.values()), (end, len(source.text), "")])
        exp = next(iter(self._assignment.language.parse(text)))
        return self._typing(position.subject, exp, bindings)

    def find(self, claim: Claim, among: Sequence[Evaluation[Typing]]) -> Occurrence[Typing] | None:
        subject, claimed, fitting = claim[0], claim[-1], []
        for found in self._about(claim, among):
            judgement, choices = found.position.judgement, found.position.choices.copy()
            assert isinstance(subject, Subject)
            if not _unlike(_bindings_of(judgement.tenv), subject, choices):
                if not isinstance(claimed, WrittenType) or choices.fits(
                    judgement.type, claimed.type
                ):
                    return found
                fitting.append(found)
        return fitting[0] if fitting else None

    def _about(self, claim: Claim, among: Sequence[Evaluation[Typing]]) -> list[Occurrence[Typing]]:
        """Those with the claim's expression."""
        subject, found = claim[0], [Occurrence(one, one.positions[0]) for one in among]
        if not isinstance(subject, Subject):
            return []
        return [
            one for one in found if self._quotes.fits(subject.quote, one.position.judgement.exp)
        ]

    def take_up(self, claim: Claim, position: Typing) -> Typing:
        subject = claim[0]
        assert isinstance(subject, Subject)
        _unlike(_bindings_of(position.judgement.tenv), subject, position.choices)
        return position._replace(subject=subject)

    def holds(self, claim: Claim, evaluation: Evaluation[Typing]) -> bool:
        position, claimed = evaluation.positions[0], claim[-1]
        if isinstance(claimed, Subject) or isinstance(self.reach(position, claimed), Miss):
            return False
        if isinstance(claimed, WrittenType):
            position.choices.fits(position.judgement.type, claimed.type)
        return True

    def why_unused(
        self, claim: Claim, below: Evaluation[Typing], line: int, is_sure: bool
    ) -> Mistake | None:
        subject = claim[0]
        if not is_sure or (below.positions[0].error and self.is_part(claim, below)):
            return None
        summary = f"The judgement on line {line} does not rest on this one"
        nearest = self._about(claim, below.within())
        if not (nearest and isinstance(subject, Subject)):
            span = subject.quote.span if isinstance(subject, Subject) else subject.span
            return Mistake(
                summary, span, hint="A premise is about a part of the expression below its bar."
            )
        _, judgement, _, choices, _ = nearest[0].position
        finding = _unlike(_bindings_of(judgement.tenv), subject, choices.copy())
        return Mistake(summary, subject.tenv_span, finding or "")

    def is_part(self, claim: Claim, below: Evaluation[Typing]) -> bool:
        subject, whole = claim[0], below.positions[0].judgement.exp
        return isinstance(subject, Subject) and self._quotes.fits_part(subject.quote, whole)


def _closed(bound: object) -> object:
    """A session's definition serves many inferences here, so none may narrow its type."""
    if not isinstance(bound, (Variable, Constructed)):
        return bound
    is_open = any(isinstance(part, Variable) for part in parts_of(bound))
    return Scheme(bound, since=0) if is_open else bound


def _bindings_of(tenv: Environment) -> Bindings:
    return [binding for frame in tenv.frames() for binding in frame.bindings.items()]


def _unlike(tenv: Bindings, subject: Subject, choices: Choices) -> str | None:
    """How the written tenv differs from that one. It may leave out a binding that is shadowed."""
    for name in dict.fromkeys(name for name, _ in (*tenv, *subject.tenv)):
        true = [bound for own, bound in tenv if own == name]
        given = [bound for own, bound in subject.tenv if own == name]
        if len(given) > len(true):
            return f"Expected a {TENV} that does not bind {name}{' again' if true else ''}."
        for bound, written in zip(true, given or [None], strict=False):
            before = choices.copy()
            if isinstance(bound, EoplError) or isinstance(written, EoplError):
                continue
            if written is None or not choices.binds_alike(bound, written):
                expected = before.written(bound, _unwritten(subject.span))
                return f"Expected a {TENV} in which {name} is {expected}."
    return None


def _unwritten(span: Span) -> InOrder:
    """Names for the variables that the writer has none for."""
    return InOrder(re.findall(r"\bt[0-9]+\b", span.source.text))
