"""Statements gathered into chains. A term after a finished chain begins another."""

import re
from collections.abc import Sequence

from eopl_repl.checker.document import prose
from eopl_repl.checker.document.markup import untypeset
from eopl_repl.checker.terms.names import looks_like_environment
from eopl_repl.checker.terms.nodes import (
    Definition,
    Derivation,
    Dots,
    Failure,
    Line,
    Listed,
    Node,
    Word,
    kind_written,
    peeled,
)
from eopl_repl.checker.terms.parser import (
    REMARKS,
    Named,
    Sign,
    Statement,
    incomplete,
    opens_row,
    read_statements,
    taken_for_remark,
)
from eopl_repl.checker.terms.stores import STORE, begins_with_a_location
from eopl_repl.errors import ParseError
from eopl_repl.syntax.source import Source, Span

_TYPE_OF = "type-of"  # it begins a judgement, and is never a step
_UNKNOWN = "?"  # in place of a value, it claims nothing


class Chain:
    """A term and the steps from it. In a tree it is a judgement, and may have premises."""

    def __init__(self, is_apart: bool = True) -> None:
        self.lines: list[Line] = []
        self.definitions: list[Definition] = []
        self.faults: list[ParseError] = []
        self.is_apart = is_apart  # from the chain before it, by more than a new row
        self.is_tree = False
        self.is_open = False  # it ends in = ?
        self.premises: list[Chain] = []
        self.proof: Chain | None = None  # the numbered tree that it refers to

    @property
    def first(self) -> int:
        return self.lines[0].number if self.lines else self.faults[0].line or 1

    @property
    def is_finished(self) -> bool:
        """A name may stand for a value."""
        if not self.lines:
            return False
        last = peeled(self.lines[-1].node).core
        return self.is_open or isinstance(last, (Word, Failure)) or bool(kind_written(last))


class Gatherer:
    """`first` is the number of the text's first step, where it goes on from earlier lines."""

    def __init__(self, first: int = 0) -> None:
        self.chains: list[Chain] = []
        self.passed: list[int] = []  # the lines on which words were passed over
        self.waiting: list[Named] = []  # definitions for the line to come
        self._first = first
        self._chain: Chain | None = None  # that a step would go on
        self._sign: Span | None = None  # since the last line
        self._names: set[str] = set()
        self._gap = self._ahead = self._opens = self._is_apart = False

    def pause(self, opens: bool) -> None:
        """An empty row or words come here, or a heading if it `opens` another derivation."""
        self._is_apart = True
        self._opens |= opens

    def take(self, statements: Sequence[Statement], is_aside: bool = False) -> None:
        """An aside is a judgement that a chain turns to for a moment."""
        self._names |= {found.name.text for found in statements if isinstance(found, Named)}
        main = self._chain
        self._opens |= is_aside
        for at, found in enumerate(statements):
            if isinstance(found, Named):
                self._define(found)
            elif isinstance(found, Sign):
                self._sign = found.span
            elif isinstance(found, Dots):
                self._gap, self._sign = True, None
            elif not self._sign and self._chain and begins_with_a_location(found):
                self._define(Named(STORE, Span(Source(STORE), 0, len(STORE)), found))
            else:
                self._term(found, statements[at + 1 : at + 2])
        if is_aside:
            self._chain = main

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

    def _define(self, named: Named) -> None:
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
            chain.definitions.append(Definition(named.name.text, named.node, at))
            chain.definitions[-1].is_store = named.introducer.startswith(STORE)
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
        if chain and chain.lines and not sign and node.span.text == prose.ESCAPES:
            node = Failure(node.span)
        if chain and chain.lines and not sign and self._is_idle(node, chain, is_followed):
            self.passed.append(node.span.place().line)
            return
        if chain is None or (not sign and self._begins_another(chain, node, is_followed)):
            chain = self._begin(Chain(self._is_apart or self._opens))
        is_joined = bool(sign or self._gap or isinstance(node, Failure) or not chain.lines)
        if chain.lines and isinstance(chain.lines[-1].node, Failure):
            chain.faults.append(ParseError("No step can come after an error", node.span))
        elif not is_joined and not opens_row(node.span):
            hint = f"A line is one term, with the operator first, as in (- 10 2). {REMARKS}"
            chain.faults.append(ParseError("Expected = before this", node.span, hint))
        self._settle(chain, len(chain.lines))
        begins = sign if sign and opens_row(sign) else node.span
        chain.lines.append(Line(begins.place().line, node, is_joined))
        self._sign = None
        self._gap = self._ahead = self._opens = self._is_apart = False

    def _is_idle(self, node: Node, chain: Chain, is_followed: bool) -> bool:
        """Whether it is only a word, such as a rule's name, and stands where no step could."""
        words = node.inner() if not isinstance(node, Word) and not opens_row(node.span) else [node]
        if not words or not all(map(self._is_plain, words)):
            return False
        return is_followed or chain.is_finished or not opens_row(node.span)

    def _is_plain(self, word: Node) -> bool:
        if type(word) is not Word or kind_written(word) or looks_like_environment(word):
            return False
        return word.text not in self._names and bool(re.match(r"[^\W\d]|-$", word.text))

    def _begins_another(self, chain: Chain, node: Node, is_followed: bool) -> bool:
        if not chain.lines:
            return self._opens
        is_typing = isinstance(node, Listed) and node.head == _TYPE_OF
        if chain.is_tree or self._opens or is_typing:
            return True
        is_work = isinstance(peeled(node).core, Listed) and not kind_written(node)
        return chain.is_finished and is_work and (opens_row(node.span) or is_followed)


def read_derivation(source: Source, first: int = 0) -> Derivation:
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
    alone = [Definition(named.name.text, named.node, first) for named in gatherer.waiting]
    lines = [line for chain in chains for line in chain.lines]
    return Derivation(lines, [one for chain in chains for one in chain.definitions] + alone)
