"""Statements gathered into chains. A term after a finished chain begins another."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from eopl_repl.checker.document import prose
from eopl_repl.checker.document.asides import Binding
from eopl_repl.checker.document.markup import untypeset
from eopl_repl.checker.notation import WrittenStep
from eopl_repl.checker.terms.names import looks_like_environment
from eopl_repl.checker.terms.nodes import (
    APPLY_TENV,
    CONTINUATION_HEAD,
    EVALUATOR,
    Definition,
    Dots,
    Failure,
    Listed,
    Node,
    WordNode,
    WrittenTerm,
    kind_written,
    peeled,
)
from eopl_repl.checker.terms.parser import (
    REMARKS,
    Sign,
    Statement,
    WhereClause,
    incomplete,
    opens_row,
    read_statements,
    taken_for_remark,
)
from eopl_repl.checker.terms.stores import STORE, begins_with_a_location
from eopl_repl.errors import ParseError
from eopl_repl.syntax.source import Source, Span
from eopl_repl.types.inference import EVALUATOR as TYPE_OF

_UNKNOWN = "?"  # in place of a value, it claims nothing


class Aside(NamedTuple):
    """A claim among words, beside the step with this number."""

    step: int
    claim: "Chain | Binding"


class Chain:
    """A term and the steps from it. In a tree it is a judgement, and may have premises."""

    def __init__(self, is_apart: bool = True) -> None:
        self.lines: list[WrittenTerm] = []
        self.definitions: list[Definition] = []
        self.faults: list[ParseError] = []
        self.asides: list[Aside] = []
        self.unsigned: list[int] = []  # the lines that are taken for steps, with no = before them
        self.guesses: set[int] = set()  # the lines whose step is a guess at what a sentence says
        self.is_apart = is_apart  # from the chain before it, by more than a new row
        self.is_tree = False
        self.is_open = False  # It ends in = ?
        self.premises: list[Chain] = []
        self.proof: Chain | None = None  # the numbered tree that it refers to

    @property
    def first(self) -> int:
        return self.lines[0].number if self.lines else self.faults[0].line or 1

    @property
    def kind(self) -> str:
        """As `--ask` names it, but for a tree of value-of, which is judged in the same notation."""
        kinds = [_kind_of(line.node) for line in self.lines[:2]]
        # The parser has made (value-of-program ...) a value-of, though either kind may follow.
        is_whole = bool(self.lines) and self.lines[0].node.span.text.startswith("(value-of-program")
        return next(filter(None, kinds[::-1] if is_whole else kinds), "chain")

    @property
    def is_finished(self) -> bool:
        """A name may stand for a value."""
        if not self.lines:
            return False
        last = peeled(self.lines[-1].node).core
        return self.is_open or isinstance(last, (WordNode, Failure)) or bool(kind_written(last))

    def steps(self) -> list[WrittenStep[WrittenTerm]]:
        """With what could not be parsed in its place among them."""
        steps: list[WrittenStep[WrittenTerm]] = []
        for line in self.lines:
            is_guess = line.number in self.guesses
            steps.append(WrittenStep(line.number, line.node.span, line, is_guess=is_guess))
        for fault in self.faults:
            assert isinstance(fault.span, Span)
            steps.append(WrittenStep(fault.span.position()[0], fault.span, fault))
        return sorted(steps, key=lambda step: step.span.given().start)

    def judgements(self) -> list["Chain"]:
        """It and each chain above it in its tree, nearest first."""
        found = [self]
        for judgement in found:  # The list grows as it is read.
            found += judgement.premises
            found += [judgement.proof] if judgement.proof else []
        return found


def _kind_of(node: Node) -> str | None:
    core = peeled(node).core
    head = (core.head or "") if isinstance(core, Listed) else ""
    if head in (TYPE_OF, APPLY_TENV):
        return "type"
    if CONTINUATION_HEAD.fullmatch(head):
        return "continuations"
    return "chain" if EVALUATOR.fullmatch(head) else None


class Gatherer:
    """`first` is the number of the text's first step, where it goes on from earlier lines."""

    def __init__(self, first: int = 0) -> None:
        self.chains: list[Chain] = []
        self.passed: list[int] = []  # the lines on which words were passed over
        self.waiting: list[WhereClause] = []  # definitions for the line to come
        self._first = first
        self._chain: Chain | None = None  # that a step would go on
        self._sign: Span | None = None  # since the last line
        self._names: set[str] = set()
        self._gap = self._ahead = self._opens = self._is_apart = False

    def pause(self, opens: bool) -> None:
        """An empty row or words come here, or a heading if it `opens` another derivation."""
        self._is_apart = True
        self._opens |= opens

    def take(self, statements: Sequence[Statement]) -> None:
        self._names |= {found.name.text for found in statements if isinstance(found, WhereClause)}
        for at, found in enumerate(statements):
            if isinstance(found, WhereClause):
                self._define(found)
            elif isinstance(found, Sign):
                self._sign = found.span
            elif isinstance(found, Dots):
                self._gap, self._sign = True, None
            elif not self._sign and self._chain and begins_with_a_location(found):
                self._define(WhereClause(STORE, Span(Source(STORE), 0, len(STORE)), found))
            else:
                self._term(found, statements[at + 1 : at + 2])

    def take_tree(self, root: Chain) -> None:
        self.finish_step()
        self._begin(root)
        self._settle(root, 0)

    def take_fault(self, error: ParseError, text: str) -> None:
        """`text` cannot be read."""
        chain = self._chain
        is_step = text.startswith("=") or self._sign or text.lower().startswith(("where", STORE))
        is_over = chain and chain.lines and (self._opens or chain.is_finished)
        if chain is None or (is_over and not is_step):
            chain = self._begin(Chain())
        chain.faults.append(error)
        self._sign, self._gap = None, True

    def finish_step(self) -> None:
        if self._sign:
            error, sign = incomplete("Expected a term after =", self._sign), self._sign.given()
            error.hint = taken_for_remark(sign.source.text[sign.end :])
            self.take_fault(error, "=")

    def finish(self) -> list[Chain]:
        self.finish_step()
        if self._chain:
            self._settle(self._chain, len(self._chain.lines))
        return self.chains

    def _define(self, named: WhereClause) -> None:
        # `Let` speaks of the lines after it, and `where` of the line before it.
        word = named.introducer
        is_led = not word and self._is_apart and self._chain and self._chain.is_finished
        self._ahead = word[:3] == "let" or (bool(self._ahead or is_led) and word[:1] != "w")
        self.waiting.append(named)
        if self._chain and not (self._ahead or self._opens):
            self._settle(self._chain, max(len(self._chain.lines) - 1, 0))

    def _settle(self, chain: Chain, step: int) -> None:
        for named in self.waiting:
            earlier = [one.step for one in chain.definitions[-1:]]
            at = 0 if chain.is_tree else max([self._first + step, *earlier])
            chain.definitions.append(named.definition(at))
        self.waiting.clear()

    def _begin(self, chain: Chain) -> Chain:
        self.chains.append(chain)
        self._chain = chain
        self._opens = self._is_apart = self._ahead = False
        return chain

    def _term(self, node: Node, after: Sequence[Statement]) -> None:
        chain, sign = self._chain, self._sign
        is_followed = any(isinstance(one, Sign) for one in after)
        if chain and sign and node.span.text == _UNKNOWN:
            chain.is_open, self._sign = True, None
            return
        if isinstance(node, Failure) and not sign and (root := self._open_tree()):
            root.lines.append(WrittenTerm(node.span.position()[0], node, step=len(root.lines)))
            root.is_open = False
            return
        if chain and chain.lines and not sign and node.span.text == prose.ESCAPES:
            node = Failure(node.span)
        if chain and chain.lines and not sign and self._is_idle(node, chain, is_followed):
            self.passed.append(node.span.position()[0])
            return
        if chain is None or (not sign and self._begins_another(chain, node, is_followed)):
            chain = self._begin(Chain(self._is_apart or self._opens))
        is_joined = bool(sign or self._gap or isinstance(node, Failure) or not chain.lines)
        if chain.lines and isinstance(chain.lines[-1].node, Failure):
            chain.faults.append(ParseError("No step can come after an error", node.span))
            self._sign = None
            return
        if not is_joined and not opens_row(node.span):
            hint = f"A line is one term, with the operator first, as in (- 10 2). {REMARKS}"
            # What stands before it is then only a part of the line, and is not to be judged.
            if len(chain.lines) > 1:
                chain.lines.pop()
            chain.faults.append(ParseError("Expected = before this", node.span, hint))
            return
        is_stray = chain.is_finished and self._is_apart and not is_joined  # as a page's number is
        self._settle(chain, len(chain.lines))
        begins = sign if sign and opens_row(sign) else node.span
        number = begins.position()[0]
        chain.lines.append(WrittenTerm(number, node, step=self._first + len(chain.lines)))
        if not is_joined:
            chain.unsigned.append(number)
        if is_stray:
            chain.guesses.add(number)
        self._sign = None
        self._gap = self._ahead = self._opens = self._is_apart = False

    def _open_tree(self) -> Chain | None:
        """The tree of a program that fails ends in = ?, and its error is under all its parts."""
        trees = list(takewhile(lambda chain: chain.is_tree, reversed(self.chains)))
        return next((tree for tree in reversed(trees) if tree.is_open), None)

    def _is_idle(self, node: Node, chain: Chain, is_followed: bool) -> bool:
        """Whether it is only a word, such as a rule's name, and stands where no step could."""
        words = (
            node.inner() if not isinstance(node, WordNode) and not opens_row(node.span) else [node]
        )
        if not words or not all(map(self._is_plain, words)):
            return False
        return is_followed or chain.is_finished or not opens_row(node.span)

    def _is_plain(self, word: Node) -> bool:
        if type(word) is not WordNode or kind_written(word) or looks_like_environment(word):
            return False
        return word.text not in self._names and bool(re.match(r"[^\W\d]|-$", word.text))

    def _begins_another(self, chain: Chain, node: Node, is_followed: bool) -> bool:
        if not chain.lines:
            return self._opens or self._is_apart
        if chain.is_tree or self._opens:
            return True
        kind = _kind_of(node)
        if kind == "type" or (kind and chain.lines[1:] and kind != chain.kind):
            return True
        if (
            kind
            and (self._is_apart or chain.kind == "type")
            and kind != _kind_of(chain.lines[0].node)
        ):
            return True
        is_work = isinstance(peeled(node).core, Listed) and not kind_written(node)
        return chain.is_finished and is_work and (opens_row(node.span) or is_followed)


def read_derivation(source: Source, first: int = 0) -> Chain:
    """A few lines that are all of one derivation. It raises any fault in them."""
    source = untypeset(source)
    for gap in re.finditer(r"(?<=[)\]⌉0-9tf]) +", source.text):
        is_last = prose.AFTERWORD.fullmatch(text := source.text, gap.end())
        if is_last and text.count("(", 0, gap.end()) == text.count(")", 0, gap.end()):
            source = source.edited([(gap.start(), len(source.text), "")])
            break
    gatherer = Gatherer(first)
    gatherer.take(read_statements(source))
    chains = gatherer.finish()
    if faults := [fault for chain in chains for fault in chain.faults]:
        raise faults[0]
    whole = Chain()
    whole.lines = [line for chain in chains for line in chain.lines]
    whole.definitions = [one for chain in chains for one in chain.definitions]
    whole.definitions += [named.definition(first) for named in gatherer.waiting]
    return whole
