"""A language's equations as `:rules` prints them."""

from collections.abc import Iterator

from eopl_repl.machine.shapes import Equation
from eopl_repl.rules.rule import Rule
from eopl_repl.rules.rulebook import Rulebook
from eopl_repl.rules.runtime.environments import itself
from eopl_repl.rules.runtime.kinds import NUM
from eopl_repl.rules.syntax.nodes import (
    BINDING,
    FRAME,
    QUOTE,
    REPEAT,
    TYPE_OF,
    WORD,
    RuleNode,
    Sides,
)
from eopl_repl.rules.syntax.patterns import written
from eopl_repl.rules.templates.procedures import APPLY, LambdaCall

_BRACKETS = {NUM.constructor: "⌈{}⌉", NUM.extractor: "⌊{}⌋"}
_LOCATING = ("newref", "apply-env", "value-of-operand")


def equations_of(book: Rulebook) -> list[Equation]:
    """Ours first. A rule that Python keeps comes after the first equation that uses it."""
    owed = {
        "(apply-env ": list(book.rep.lookup_equations()),
        "(extend-env-rec ": list(book.rep.recursive_equations(_closure(book))),
        f"({APPLY} ": [one for rule in book.helpers[APPLY] for one in _applying(rule, book)],
    }
    found: list[Equation] = []
    for rule in sorted(book.rules(), key=lambda rule: not rule.is_ours):
        if rule.statement.head != APPLY:
            found.append(equation := equation_of(rule, book))
            for use in [use for use in owed if use in equation.right]:
                found += owed.pop(use)
    return found


def equation_of(rule: Rule, book: Rulebook, original: Sides | None = None) -> Equation:
    """With `original`, as it was written with continuations."""
    sides = book.quote_reader(rule.is_ours).sides(original) if original else rule.sides
    return _Listing(rule, book).equation(sides)


def passes_locations(rule: Rule, book: Rulebook) -> bool:
    """Whether it is `apply-procedure`, and what it calls `val` is a location."""
    has_locations = book.denote is not itself
    return has_locations and rule.statement.head == APPLY and "value-of-operand" in book.others


def _closure(book: Rulebook) -> str:
    closure = f"(proc-val (procedure var2 <<exp>>{' ρ1' if book.lexical else ''}))"
    return closure if book.denote is itself else f"(newref {closure})"


def _applying(rule: Rule, book: Rulebook) -> Iterator[Equation]:
    listing = _Listing(rule, book)
    equation = listing.equation(rule.sides)
    if not book.rep.procedural or rule.saves_env is None:
        yield equation
        return
    operands = [one for one in rule.sides.left.items[2:] if one.text[:1] != "ρ"]
    vals = " ".join(map(listing.text, operands))
    applied = f"((lambda ({vals}) {equation.right}) {vals})"
    yield equation._replace(right=applied)
    yield Equation(LambdaCall.name, applied, equation.right)


class _Listing:
    """One equation as it was written, with what the language's variants make of its terms."""

    def __init__(self, rule: Rule, book: Rulebook) -> None:
        self._rule = rule
        self._book = book
        # Ours are stated for any number of operands, which the book's languages do not have.
        home = book.named(rule.name) or book.named("call") or book.named("app")
        is_of_declared = rule.statement.head in book.others and bool(book.our_sorts)
        self._singular = (
            rule.is_ours and not is_of_declared and home is not None and not home.repeats
        )
        self._passes_locations = passes_locations(rule, book)
        self._is_right = False

    def equation(self, sides: Sides) -> Equation:
        left, right, where = sides
        assert right is not None
        written_left = self.text(left)
        self._is_right = True
        names = [self._premise(one) for one in where]
        text = self.text(right) + (f" where {', '.join(names)}" if names else "")
        return Equation(self._rule.name, written_left, text, self._rule.case)

    def _premise(self, node: RuleNode) -> str:
        if node.kind != REPEAT:
            return " = ".join(map(self.text, node.items))
        text = ", ".join(map(self._premise, node.items))
        return text if self._singular else f"{{{text}}}{node.text}"

    def text(self, node: RuleNode) -> str:
        if node.kind == WORD:
            return "l" if self._passes_locations and node.text == "val" else node.text
        if node.kind == QUOTE:
            if node.items:
                return " ".join(node.span.text.split())
            return f"<<{written(node.pattern, singular=self._singular)}>>"
        parts = [self.text(item) for item in node.items]
        if node.kind == REPEAT:
            return parts[0] if self._singular else f"{{{parts[0]}}}{node.text}"
        if node.kind == FRAME:
            return f"[{','.join(parts)}]{self.text(node.parent) if node.parent else ''}"
        if node.kind == BINDING:
            is_location = node.items[1].head in _LOCATING or parts[1] == "l"
            is_typed = self._rule.statement.head == TYPE_OF
            is_denoted = self._book.denote is itself or is_location or is_typed
            return f"{parts[0]}={parts[1] if is_denoted else f'(newref {parts[1]})'}"
        if not node.items:
            return node.span.text if node.text else "()"
        if node.head in _BRACKETS and len(parts) == 2:
            return _BRACKETS[node.head].format(parts[1])
        if self._singular and len(parts) == 1 and node.items[0].kind == REPEAT:
            return parts[0]
        if self._is_right and not self._book.lexical:
            if node.head == "procedure":
                del parts[3:]
            elif node.head == APPLY and not parts[-1].startswith(("ρ", "[")):
                parts.append("ρ")
        return f"({' '.join(parts)})"
