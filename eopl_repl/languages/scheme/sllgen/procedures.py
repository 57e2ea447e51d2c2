"""The procedures that SLLGEN makes: parsers, scanners, and the loop that reads and evaluates."""

from collections.abc import Callable, Iterator
from typing import Any, cast

from eopl_repl.languages.scheme.application import Caller
from eopl_repl.languages.scheme.data import UNSPECIFIED, Opaque, symbol
from eopl_repl.languages.scheme.library import LIBRARY
from eopl_repl.languages.scheme.ports import InputPort, emit, source_of
from eopl_repl.languages.scheme.primitives import Primitive, wrong_type
from eopl_repl.languages.scheme.sllgen import syntax_errors
from eopl_repl.languages.scheme.sllgen.parser import SllgenParser, SllgenTree
from eopl_repl.languages.scheme.sllgen.scanner import SllgenScanner
from eopl_repl.languages.scheme.writing import display, write
from eopl_repl.machine.pacing import Pacing
from eopl_repl.machine.shapes import Form
from eopl_repl.machine.terms import Term, is_value
from eopl_repl.machine.values import Value, make_list
from eopl_repl.syntax.recursion import deep_recursion

Constructors = Callable[[str], Value]


def _construction(caller: Caller, constructors: Constructors, tree: SllgenTree) -> Term:
    """The calls that make the tree. The constructors may be any that the program has defined."""

    def term(field: Any) -> Term:
        if type(field) is not SllgenTree and type(field) is not list:
            return cast("Value", field)
        parts = [term(part) for part in (field.fields if type(field) is SllgenTree else field)]
        if type(field) is SllgenTree:
            return caller.calls(constructors(field.constructor), *parts)
        if len(values := [part for part in parts if is_value(part)]) == len(parts):
            return make_list(values)
        return caller.calls(LIBRARY["list"], *parts)

    with deep_recursion():
        return term(tree)


def string_parser(parser: SllgenParser, constructors: Constructors) -> Primitive:
    def parse(caller: Caller, text: str) -> Term:
        calls = _construction(caller, constructors, parser.parse(text))
        term = caller.after(calls, lambda tree: tree, lambda part: Form("parsed", part))
        term.op.pacing = Pacing(routine=True)
        return term

    made = Primitive(
        "sllgen-parser", "caller string", parse, "parses it, and calls the constructors"
    )
    made.owner = parser  # so that a diagram does not look inside it
    return made


def string_scanner(scanner: SllgenScanner, keywords: str) -> Primitive:
    """Each token is (class data line). `keywords` is the class of the grammar's strings."""

    def scan(text: str) -> list[Value]:
        tokens, line, counted = [], 1, 0
        for lexeme in scanner.scan(text):
            rule, start, end = lexeme
            if rule is None and end > start:
                raise syntax_errors.unscanned(syntax_errors.source_of(text), lexeme)
            if rule is not None:
                line, counted = line + text.count("\n", counted, end), end
                data = rule.data(text[start:end])
                tokens.append(make_list([symbol(rule.name or keywords), data, line]))
        return tokens

    return Primitive("sllgen-scanner", "string", scan)


class StreamParser(Opaque):
    """Only `sllgen:make-rep-loop` can use one, as no program can make a stream of characters."""

    def __init__(self, parser: SllgenParser, constructors: Constructors) -> None:
        self.parser = parser
        self.constructors = constructors

    def written(self) -> str:
        return "#<stream-parser>"


def rep_loop(prompt: Value, evaluate: Value, reader: Value) -> Primitive:
    """It reads the current input port to its end."""
    if not isinstance(reader, StreamParser):
        raise wrong_type("what sllgen:make-stream-parser gives as argument 3", reader)

    def begin(caller: Caller) -> Term:
        port: InputPort = source_of(caller.world, None)
        return turn(caller, reader.parser.parse_each(port.take(caller.world, len(port.text))))

    def turn(caller: Caller, trees: Iterator[SllgenTree]) -> Term:
        emit(caller.world, display(prompt))
        if (tree := next(trees, None)) is None:
            return UNSPECIFIED

        def show(value: Value) -> Term:
            emit(caller.world, write(value) + "\n")
            return turn(caller, trees)

        answer = caller.calls(evaluate, _construction(caller, reader.constructors, tree))
        return caller.after(answer, show, lambda part: Form("print-result", part), "prints it")

    return Primitive("read-eval-print", "caller", begin, "prompts, and reads a program")
