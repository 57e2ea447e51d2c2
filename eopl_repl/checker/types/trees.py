"""A typing tree, judged: each judgement must hold, and be one that the one below it rests on."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.document.chains import Chain
from eopl_repl.checker.document.entries import Entry
from eopl_repl.checker.document.gathering import gathered, judgements_of
from eopl_repl.checker.document.outlines import groups_of, outlines
from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.terms.quotes import Quotes
from eopl_repl.checker.types.matching import Choices
from eopl_repl.checker.types.reading import Bindings, Claim, Reader
from eopl_repl.checker.verdict import Jump, Verdict
from eopl_repl.errors import EoplError, IllTypedError, ParseError, UnboundError, count
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Environment
from eopl_repl.types.blame import quoted
from eopl_repl.types.inference import TENV, Inference, Judgement
from eopl_repl.types.terms import Constructed, Scheme, Variable, parts_of
from eopl_repl.types.writing import InOrder

_FALSE = "This judgement is false"


def judge(entries: Sequence[Entry], assignment: Assignment) -> Iterator[Verdict]:
    settings, language = assignment.settings, assignment.language
    tenv = language.typist(settings).initial_tenv(assignment.env, settings)
    reader = Reader({name: _closed(bound) for name, bound in tenv.bindings.items()})
    roots, passed = gathered(entries)
    for root in roots[-1:]:  # a `where` at the very end serves them all
        reader.define(root.definitions)
    for group in groups_of(roots):
        for verdict in _verdicts(group, reader, assignment):
            yield verdict._replace(passed=passed)
            passed = []


def _verdicts(group: list[Chain], reader: Reader, assignment: Assignment) -> list[Verdict]:
    for outline in outlines(group):
        tree = _Tree(outline.root, reader, assignment)
        verdict = tree.verdict()
        if outline.is_meant(tree.used, tree.has_only_parts):
            return [verdict._replace(notes=[*verdict.notes, outline.note])]
    return [_Tree(root, reader, assignment).verdict() for root in group]


def _closed(bound: object) -> object:
    """A session's definition serves many inferences here, so none may narrow its type."""
    if not isinstance(bound, (Variable, Constructed)):
        return bound
    is_open = any(isinstance(part, Variable) for part in parts_of(bound))
    return Scheme(bound, since=0) if is_open else bound


class _Checked(NamedTuple):
    """A judgement, with the inference for its own expression in its own tenv."""

    chain: Chain
    claim: Claim
    inference: Inference | None
    choices: Choices | None  # None if it does not hold


class _Tree:
    def __init__(self, root: Chain, reader: Reader, assignment: Assignment) -> None:
        self._root = root
        self._reader = reader
        self._assignment = assignment
        self._quotes = Quotes(assignment.language)
        self._problems: list[Verdict] = []
        self._jumps: list[tuple[Jump, Claim]] = []
        self._right: set[Chain] = set()
        self._notes: list[str] = []
        self._parts = 0
        self.used = 0  # premises that their conclusions rest on

    def verdict(self) -> Verdict:
        root, judgements = self._root, judgements_of(self._root)
        faults = [one for part in judgements for one in part.faults]
        for fault in (*faults, *self._reader.define(root.definitions)):
            self._problems.append(Verdict(fault, fault.line))
        whole = self._check(root, None)
        waiting: list[tuple[Chain, _Checked | None]] = [(root, whole)]
        for chain, below in waiting:  # it grows
            waiting += self._premises(chain, below)
        most = self._assignment.max_skip
        for jump, claim in self._jumps if not self._problems else ():
            if most is not None and jump.skipped > most:
                finding = f"It leaves out {count(jump.skipped, 'judgement')}; max-skip is {most}."
                summary = "This judgement holds, but skips too much"
                self._blame(claim, Mistake(summary, claim.type_span, finding, is_demand=True))
        is_complete = not faults and whole is not None and whole.claim.type is not None
        size = count(sum(not one.proof for one in judgements), "judgement")
        ending = "It gives no type yet."
        if whole and whole.claim.type:
            ending = f"It ends in the type {Choices().written(whole.claim.type, InOrder())}."
        return min(self._problems, key=lambda one: one.line or 0, default=Verdict())._replace(
            complete=is_complete,
            steps=sum(not one.proof for one in self._right),
            jump=max(sorted(jump for jump, _ in self._jumps), key=_skipped, default=None),
            ending=f"It is a tree of {size}. {ending}",
            first=min(one.first for one in judgements),
            notes=[*self._reader.notes, *self._notes],
        )

    def has_only_parts(self) -> bool:
        """Whether every premise of the root is about some part of its expression."""
        return self._parts == len(self._root.premises)

    def _blame(self, claim: Claim, mistake: Mistake) -> None:
        self._problems.append(Verdict(mistake, claim.line))

    def _check(self, chain: Chain, below: _Checked | None) -> _Checked | None:
        """Whether it holds on its own. None if it cannot be read."""
        try:
            claim = self._reader.claim(chain) if chain.lines else None
            exp = claim and self._expression(claim, chain, below)
            return self._holds(chain, claim, exp) if claim and exp else None
        except EoplError as error:
            self._problems.append(Verdict(error, error.line or chain.first))
            return None

    def _expression(self, claim: Claim, chain: Chain, below: _Checked | None) -> Expression | None:
        """One that is cut with dots is found in the judgement below."""
        program = self._assignment.program if chain is self._root else None
        if program and not self._quotes.fits(claim.quote, program):
            finding = f"The program is {quoted(program)}."
            self._blame(claim, Mistake("This is not the program", claim.quote.span, finding))
        elif program and (unlike := self._unlike(self._reader.initial, claim, Choices())):
            self._blame(claim, Mistake(f"This is not {TENV}0", claim.tenv_span, unlike))
        elif program:
            return program
        elif self._quotes.is_whole(claim.quote):
            return self._quotes.expression(claim.quote)
        elif chain is self._root:
            hint = "Write it in full, or give the program with --program FILE."
            raise ParseError("The last judgement's expression is cut short", claim.quote.span, hint)
        elif below and below.inference:
            used = self._used(claim, chain, below, set())
            found = used[0] if used else next(self._candidates(claim, chain, below), None)
            if found:
                return found.exp
            self._blame(claim, self._unused(claim, chain, below))
        return None

    def _holds(self, chain: Chain, claim: Claim, exp: Expression) -> _Checked:
        settings, language = self._assignment.settings, self._assignment.language
        inference = None
        try:
            inference = language.typist(settings).infer(
                exp, Environment(claim.tenv, None), settings
            )
            inference.solve()
        except (UnboundError, IllTypedError) as error:
            if inference is None and isinstance(error, IllTypedError):
                raise  # a form with no rule: the judgement is neither true nor false
            reasons = " ".join(f"{said}." for said, _ in error.places)
            finding = f"This has no type in that {TENV}. {error.summary}. {reasons}".rstrip()
            self._blame(claim, Mistake(_FALSE, claim.quote.span, finding))
            return _Checked(chain, claim, inference, None)
        choices = Choices()
        if claim.type and not choices.fits(inference.root.type, claim.type):
            expected = Choices().written(inference.root.type, _unwritten(claim))
            finding = f"Expected {expected} here."
            self._blame(claim, Mistake(_FALSE, claim.type_span, finding))
            return _Checked(chain, claim, inference, None)
        if chain is self._root and not choices.is_general():
            self._notes.append(f"Its most general type is {inference.answer()}.")
        self._right |= {chain} if claim.type else set()
        return _Checked(chain, claim, inference, choices)

    def _premises(
        self, chain: Chain, below: _Checked | None
    ) -> Iterator[tuple[Chain, _Checked | None]]:
        """One that stands on a false judgement is judged only on its own."""
        taken: set[Judgement] = set()
        for premise in (*chain.premises, *([chain.proof] if chain.proof else [])):
            own = self._check(premise, below)
            yield premise, own
            if not (own and own.choices and below and below.choices):
                continue
            self._parts += chain is self._root and any(self._candidates(own.claim, premise, below))
            if used := self._used(own.claim, premise, below, taken):
                self.used += 1
                taken.add(used[0])
                below = below._replace(choices=used[1])
            else:
                self._right.discard(premise)
                self._blame(own.claim, self._unused(own.claim, premise, below))
        if below and below.inference and below.claim.type and not chain.proof:
            shown = {inner for one in taken for inner in _above(one)}
            if left_out := len(set(below.inference.judgements[1:]) - shown):
                self._jumps.append((Jump(below.claim.line, left_out), below.claim))

    def _candidates(self, claim: Claim, chain: Chain, below: _Checked) -> Iterator[Judgement]:
        """Those about the same expression, nearest first. A numbered tree restates its root."""
        assert below.inference
        root = below.inference.root
        found = [root] if chain is below.chain.proof else _above(root)
        for one in found:
            is_itself = one is root and chain is not below.chain.proof and not claim.is_lookup
            if not is_itself and self._quotes.fits(claim.quote, one.exp):
                yield one

    def _used(
        self, claim: Claim, chain: Chain, below: _Checked, taken: set[Judgement]
    ) -> tuple[Judgement, Choices] | None:
        again = None
        for one in self._candidates(claim, chain, below) if below.choices else ():
            choices = (below.choices or Choices()).copy()
            if self._unlike(_visible(one.tenv), claim, choices):
                continue
            if claim.type is None or choices.fits(one.type, claim.type):
                if one not in taken:
                    return one, choices
                again = again or (one, choices)
        return again

    def _unlike(self, tenv: Bindings, claim: Claim, choices: Choices) -> str | None:
        """How the claim's tenv differs from that one, as a sentence."""
        for name, bound in reversed(tenv.items()):
            given, before = claim.tenv.get(name), choices.copy()
            if isinstance(bound, EoplError) or isinstance(given, EoplError):
                continue
            if given is None or not choices.binds_alike(bound, given):
                type_ = before.written(bound, _unwritten(claim))
                return f"Expected a {TENV} in which {name} is {type_}."
        extra = next((name for name in claim.tenv if name not in tenv), None)
        return extra and f"Expected a {TENV} that does not bind {extra}."

    def _unused(self, claim: Claim, chain: Chain, below: _Checked) -> Mistake:
        summary = f"The judgement on line {below.claim.line} does not rest on this one"
        nearest = next(self._candidates(claim, chain, below), None)
        if nearest is None:
            hint = "A premise is about a part of the expression below its bar."
            return Mistake(summary, claim.quote.span, hint=hint)
        choices = (below.choices or Choices()).copy()
        if finding := self._unlike(_visible(nearest.tenv), claim, choices):
            return Mistake(summary, claim.tenv_span, finding)
        needed = choices.written(nearest.type, _unwritten(claim))
        return Mistake(summary, claim.type_span, f"It needs the type {needed} here.")


def _above(judgement: Judgement) -> Iterator[Judgement]:
    """It and all that it rests on, nearest first."""
    found = [judgement]
    for one in found:  # it grows
        yield one
        found += one.premises


def _visible(tenv: Environment) -> Bindings:
    return {name: bound for frame in tenv.frames()[::-1] for name, bound in frame.bindings.items()}


def _unwritten(claim: Claim) -> InOrder:
    """Names for the variables that the writer has none for."""
    return InOrder(re.findall(r"\bt[0-9]+\b", claim.type_span.source.text))


def _skipped(jump: Jump) -> int:
    return jump.skipped
