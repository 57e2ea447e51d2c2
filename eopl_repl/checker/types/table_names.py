"""Which part of a program each row of a table is about, and the writer's name for its type."""

import glob
import re
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from itertools import islice, permutations
from typing import NamedTuple

from eopl_repl.checker.mistakes import Doubt
from eopl_repl.checker.terms.quotes import Quotes
from eopl_repl.checker.types.systems import Sides, System
from eopl_repl.checker.types.table_reading import CHOPPED, VariableRow, is_expression
from eopl_repl.checker.types.type_grammar import TypeName, spelled_name, type_grammar
from eopl_repl.errors import ParseError, UnboundError
from eopl_repl.languages.language import Language
from eopl_repl.syntax.phrases import Phrase, unparse
from eopl_repl.syntax.source import Span
from eopl_repl.types.blame import quoted
from eopl_repl.types.inference import Inference, TypeJudgement
from eopl_repl.types.terms import AS_STATED, Constructed, Scheme, Type, Variable, resolved
from eopl_repl.types.unifier import UnifierMove
from eopl_repl.types.writing import written

DOTS = re.compile(r"\.{3,}(?:@[0-9:.]+)?|…")
PLACE = re.compile(r",\s*(bound|used)\s*at\s*([0-9]+):([0-9]+)$")
ANY_UNKNOWN = re.compile(r"\s*".join("anunknownthataruleneeds"))  # however it is chopped
_INSTANCE = re.compile(r"an\s*instance\s*of\s*")
_TRIES = 200  # ways to take the new names of one equation


class Twins(NamedTuple):
    """Rows that look alike, and the types of the parts of the program that look like them."""

    rows: list[VariableRow]
    types: list[Type]
    is_ordered: bool  # the rows say where their parts are

    def orders(self) -> Iterator["Twins"]:
        if self.is_ordered or len(self.rows) == 1:
            yield self
        else:
            yield from (self._replace(types=list(one)) for one in permutations(self.types))

    def pairs(self) -> Iterator[tuple[VariableRow, list[Type]]]:
        """A lone row is about all of the parts. A row too many names a part again."""
        if len(self.rows) == 1:
            yield self.rows[0], self.types
            return
        for index, row in enumerate(self.rows):
            own = self.types[index : index + 1]
            yield row, own if DOTS.search(row.expression.text) else own or self.types[:1]


class ProgramEquations:
    """A program's equations, by the rule that gives them."""

    def __init__(self, inference: Inference, language: Language) -> None:
        self.inference = inference
        self.grammar = type_grammar(language)
        self._quotes = Quotes(language)
        self._texts: dict[Phrase, str] = {}
        # A polymorphic name's use, with the name's own type and the copy that the use is given.
        self.instances: dict[Type, tuple[Type, Type]] = {}
        copies = {}
        for step in inference.steps():
            if step.move is UnifierMove.INSTANTIATE and step.rest:
                copies[step.equation.left] = step.rest[0].right
        self.rules: dict[TypeJudgement, list[Sides]] = {one: [] for one in inference.judgements}
        stated = set(inference.equations)
        for judgement, equations in self.rules.items():
            for left, right, *_ in filter(stated.__contains__, judgement.equations):
                if isinstance(right, Scheme):  # after a failure, no more copies are made
                    scheme, right = right, copies.get(left) or Variable()
                    assert not isinstance(right, Scheme)
                    self.instances[resolved(left, AS_STATED)] = scheme.type, right
                equations.append((left, right))
        self.system = System(one for equations in self.rules.values() for one in equations)

    def can_parse(self, cell: Span) -> bool:
        return is_expression(cell, self._quotes)

    def matches(self, text: str) -> list[TypeJudgement]:
        return [one for one in self.rules if self.fits(text, one.exp)]

    def fits(self, text: str, exp: Phrase) -> bool:
        if exp not in self._texts:
            self._texts[exp] = unparse(exp)
        return looks_like(text, self._texts[exp], self._quotes)

    def twins(self, namings: Sequence[VariableRow]) -> list[Twins]:
        """A row that is cut short is about a part that no fuller row is about."""
        groups: dict[tuple[Type, ...], list[VariableRow]] = {}
        for naming in namings:
            groups.setdefault(self._types(naming.expression.text), []).append(naming)
        found: list[Twins] = []
        taken: set[Type] = set()
        for types, rows in sorted(groups.items(), key=lambda group: len(group[0])):
            left = [one for one in types if one not in taken]
            taken.update(left)
            places = [PLACE.search(row.expression.text) for row in rows]
            if is_ordered := all(places):
                order = [(int(place[2]), int(place[3])) for place in places if place]
                rows = [rows[at] for at in sorted(range(len(rows)), key=order.__getitem__)]
            found.append(Twins(rows, left, is_ordered))
        return found

    def _types(self, text: str) -> tuple[Type, ...]:
        place = PLACE.search(text.replace(CHOPPED, ""))
        if place:
            text = place.string[: place.start()]
        binders = {
            one.of.start: one
            for one in self.inference.bound
            if isinstance(one.of, Span) and one.of.text == text.replace(CHOPPED, "")
        }
        if binders and not (place and place[1] == "used"):
            return tuple(binders[start] for start in sorted(binders))
        types = [one.type for one in self.matches(text)]
        return tuple(one for one in types if not place or one in self.instances)


def looks_like(text: str, whole: str, quotes: Quotes) -> bool:
    """Token by token, with dots for any tokens. Where a word may be chopped, letter by letter."""
    gap = "" if CHOPPED in text else " "
    text = text.replace(CHOPPED, "")

    def spaced(stretch: str) -> str:
        return "".join([token + gap for token in quotes.scan(stretch)])

    pattern = "*".join([glob.escape(spaced(stretch)) for stretch in DOTS.split(text)])
    return fnmatchcase(spaced(whole), pattern)


class TypeVariableNames:
    """The writer's type variables."""

    def __init__(self, program: ProgramEquations) -> None:
        self._program = program
        self.types: dict[str, Type] = {}
        self.unclear: set[str] = set()  # their own rows could not be used
        self.shared: list[Sides] = []  # types that have one name between them
        self._spellings: dict[Type, str] = {}
        self._written: dict[str, Type] = {}

    def give(self, name: str, type_: Type) -> None:
        first = self.types.setdefault(spelled_name(name), type_)
        self._spellings.setdefault(resolved(type_, AS_STATED), name)
        if first is not type_:
            self.shared.append((first, type_))

    def has_name(self, type_: Type) -> bool:
        return resolved(type_, AS_STATED) in self._spellings

    def withdraw(self, name: str) -> None:
        self.types.pop(spelled_name(name), None)
        self.unclear.add(spelled_name(name))

    def give_defaults(self) -> None:
        """With no row of its own, tx is the type of the one variable x."""
        bound = self._program.inference.bound
        for one in bound:
            is_only = not any(other.name == f"{one.name}'" for other in bound)
            is_free = spelled_name(one.name) not in (*self.types, *self.unclear)
            if is_only and is_free and "'" not in one.name and one not in self._spellings:
                self.give(one.name, one)

    def __call__(self, variable: Variable) -> str:
        if variable in self._spellings:
            return self._spellings[variable]
        return f"(the type of {quoted(variable.of)})" if variable.of else "t?"

    def equation(self, sides: Sides) -> str:
        return " = ".join([written(side, self, AS_STATED, bare=True) for side in sides])

    def parsed(self, side: Span) -> Type:
        """Its variables are still constants, each with its name."""
        if side.text not in self._written:
            source = side.source
            joins = re.compile(CHOPPED).finditer(source.text, side.start, side.end)
            cuts = [(*join.span(), "") for join in joins]
            text = source.edited([(0, side.start, ""), *cuts, (side.end, len(source.text), "")])
            found = self._program.grammar.parse(Span(text, 0, len(text.text)))
            if isinstance(found, Scheme):
                raise ParseError("Expected a type without forall", side)
            self._written[side.text] = found
        return self._written[side.text]

    def read(self, left: Span, right: Span, system: System) -> Sides:
        """A new name is taken for an unknown of a rule, if that makes the equation follow."""
        if found := _INSTANCE.match(right.text.replace(CHOPPED, "")):
            return self._instance(left, right, found.string[found.end() :])
        sides = [self._side(left), self._side(right)]
        new = list(
            {name: None for side in sides for name in _names(side) if name not in self.types}
        )
        if not new:
            return self.typed(sides[0], self.types), self.typed(sides[1], self.types)
        unknowns = [
            one
            for one in self._program.inference.numbered
            if one.of is None and one not in self._spellings
        ]
        used = {
            leaf for equation in system.equations for side in equation for leaf in _leaves(side)
        }
        choices = permutations([one for one in unknowns if one in used], len(new))
        for choice in islice(choices, 0 if self.unclear.intersection(new) else _TRIES):
            chosen = dict(zip(new, choice, strict=True))
            if system.gives(*[self.typed(side, self.types | chosen) for side in sides]):
                for name, unknown in chosen.items():
                    self.give(name, unknown)
                return self.read(left, right, system)
        if unclear := self.unclear.intersection(new):
            raise Doubt(f"It is not clear what {min(unclear)} is the type of", left.to(right))
        hint = "Give it a row that says which expression it is the type of."
        raise UnboundError(f"{new[0]} is never defined", left.to(right), hint)

    def typed(self, type_: Type, types: dict[str, Type]) -> Type:
        """With each name replaced by what it stands for. One that `types` lacks is added."""
        if isinstance(type_, Variable):
            return type_
        if isinstance(type_, TypeName):
            return types.setdefault(type_.name, Variable())
        return Constructed(type_.name, [self.typed(part, types) for part in type_.parts])

    def _side(self, side: Span) -> Type:
        """An expression may stand for its type, as in 33 = tp."""
        try:
            return self.parsed(side)
        except ParseError:
            found = self._program.matches(side.text)
            if len(found) != 1 or DOTS.search(side.text):
                raise
            return found[0].type

    def _instance(self, left: Span, right: Span, name: str) -> Sides:
        use = self.types.get(spelled_name(left.text.replace(CHOPPED, "")))
        if use in self._program.instances:
            scheme, copy = self._program.instances[use]
            if resolved(scheme, AS_STATED) is self.types.get(spelled_name(name)):
                return use, copy
        hint = "Only the use of a polymorphic name is an instance, and of that name's type."
        raise Doubt("This is no instance that the program needs", left.to(right), hint)


def _leaves(type_: Type) -> Iterator[Type]:
    seen, waiting = set(), [type_]
    while waiting:
        part = resolved(waiting.pop(), AS_STATED)
        if isinstance(part, Variable) or not part.parts:
            yield part
        elif part not in seen:
            seen.add(part)
            waiting += part.parts[::-1]


def _names(type_: Type) -> list[str]:
    return [leaf.name for leaf in _leaves(type_) if isinstance(leaf, TypeName)]
