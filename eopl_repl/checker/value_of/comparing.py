"""Whether what was written looks like a shape of the machine's, with no rewriting."""

from difflib import SequenceMatcher
from typing import NamedTuple, cast

from eopl_repl.checker.terms.nodes import (
    NUMERAL,
    Extended,
    Listed,
    Node,
    Peeled,
    Quote,
    WordNode,
    kind_written,
    peeled,
)
from eopl_repl.checker.terms.quotes import Quotes
from eopl_repl.checker.value_of.lets import without_let
from eopl_repl.checker.value_of.locations import LocationNames
from eopl_repl.checker.value_of.spellings import (
    as_list,
    constructed,
    may_name_location,
    paired,
    peeled_list,
    respelled,
    same_word,
    stands_for,
    value_shape,
    without_truth,
)
from eopl_repl.derivation.notation import ALL_ATOMS
from eopl_repl.errors import LimitError
from eopl_repl.languages.checkable import Checkable
from eopl_repl.machine.printer import CompoundValue
from eopl_repl.machine.shapes import Extension, Form, Shape, Unwrap, Wrap
from eopl_repl.machine.store import Location
from eopl_repl.machine.terms import Expression, Pending, ValueOf
from eopl_repl.machine.values import Environment, Pair, Value
from eopl_repl.rules.runtime.kinds import REF
from eopl_repl.settings import Settings
from eopl_repl.syntax.phrases import Phrase, unparse

Coercions = tuple[str, ...]  # the coercions that the machine has around a place, outermost first

_NO_BINDINGS = Extension([], None)
_EFFORT = 4  # comparisons for one line, for each step that max-steps allows
_LEAST_EFFORT = 600_000
_MISSPELT = 0.7  # how alike a word is to the head that it was meant for


class Difference(NamedTuple):
    node: Node
    expected: Shape
    loss: float  # about 1 for each fault, and more for another form: the least is likeliest meant
    coercion: bool = False  # all that is wrong is the coercion `node`
    use: Node | None = None  # where `node` stands, which is elsewhere if it was given a name


class Subterm(NamedTuple):
    """A term inside a shape. It may have to be rewritten before it looks like `node`."""

    node: Node
    term: ValueOf | Pending
    around: Coercions


class ShapeComparer:
    def __init__(self, language: Checkable, settings: Settings) -> None:
        self.language = language
        self.settings = settings
        self.quotes = Quotes(language)
        self.locations = LocationNames()
        self._undone = 0  # what `locations` had taken back when the environments were compared
        self._bodies: dict[Node, Node] = {}
        self._same: dict[tuple[Node, Environment], bool] = {}  # False while it is being assumed
        self._assumed: set[tuple[Node, Environment]] = set()
        self._different: dict[tuple[Node, Environment], Difference] = {}
        self._effort = 0.0
        self._thorough = False
        self.excused: tuple[Node, Phrase] | None = None  # a quote that shows values of its parts
        self.begin()

    def begin(self, thorough: bool = False) -> None:
        """Each search has its own allowance of work. A thorough one weighs every difference."""
        self._thorough = thorough
        steps = self.settings.max_steps
        self._effort = max(_EFFORT * steps, _LEAST_EFFORT) if steps else float("inf")
        self.quotes.tokens_read = 0
        self._different.clear()
        self.locations.end_trial()

    def environments(self) -> dict[Node, Environment]:
        """Each that a written one has been found to stand for."""
        return {node: env for (node, env), is_same in self._same.items() if is_same}

    def spend(self, effort: int = 1) -> None:
        self._effort -= effort
        if self._effort < self.quotes.tokens_read / 3:
            hint = "The step may be wrong. Write some lines in between, or raise max-steps."
            raise LimitError("Stopped a long search without reaching this", hint=hint)

    def is_value(self, node: Node) -> bool:
        """Whether it is written as a value, with no work left in it."""
        if kind_written(node):
            return True
        return self.language.has_store and may_name_location(peeled(node).core)

    def compare(
        self, node: Node, shape: Shape, holes: list[Subterm], around: Coercions = ()
    ) -> Difference | None:
        """Coercions may be left out. Terms inside the shape are left for the caller, in `holes`."""
        self.spend()
        whole, outer = shape, around
        while True:
            kind = type(shape)
            if isinstance(shape, (Wrap, Unwrap)):
                around += (shape.kind.constructor if kind is Wrap else shape.kind.extractor,)
                shape = shape.part
            elif isinstance(shape, (ValueOf, Pending)):
                holes.append(Subterm(node, shape, around))
                return None
            elif type(shape) is Form and (test := without_truth(node, shape)):
                shape = test
            elif isinstance(shape, (str, Form, Extension, Environment, Phrase, Location)):
                break
            else:
                value = cast("Value", shape)
                budget = 1
                if isinstance(value, (Pair, CompoundValue)):
                    budget = self._budget(node, value)
                shape = value_shape(node, value, budget, self.language, self.settings)
        if type(node) is WordNode and kind is str and node.text == shape:
            return None
        is_place = kind is Location
        is_list = self.language.nameless and isinstance(shape, Environment)
        written = peeled_list(node) if is_list else peeled(node)
        if (body := self._let_body(written.core, shape)) is not written.core:
            return self.compare(body, whole, holes, outer) or _wrong_coercion(
                written, around, whole, is_place
            )
        if type(shape) is Location:
            found = self._location(written, shape, around)
        else:
            found = self._cores(written.core, shape, holes)
        if found and found.node is written.core and found.expected is shape:
            found = found._replace(expected=whole)
        found = found or _wrong_coercion(written, around, whole, is_place)
        if found and isinstance(shape, (Environment, Extension)):
            found = found._replace(loss=1)
        if found and written.trusted:
            return Difference(node, whole, found.loss)
        return found._replace(use=node) if found and found.node is written.core else found

    def _location(self, written: Peeled, place: Location, around: Coercions) -> Difference | None:
        word, coercions, _ = written
        if not (isinstance(word, WordNode) and may_name_location(word)):
            return _unlike(word, place)
        if _wrong_coercion(written, around, place, is_place=True):
            # It is written as a value, so it gives no location a name.
            is_right = word.text == self.locations.name(place.number)
        else:
            is_expressed = REF.constructor in around and REF.extractor not in around
            is_in_place = bool(coercions) or not is_expressed
            is_right = self.locations.fits(word, place.number, is_in_place)
        return None if is_right else Difference(word, place, 1)

    def _let_body(self, node: Node, shape: Shape) -> Node:
        """Unless the equation has a `let` there too."""
        if type(node) is not Listed or node.head != "let":
            return node
        if type(shape) is Form and shape.items[:1] == ("let",):
            return node
        if node not in self._bodies:
            self._bodies[node] = without_let(node)
        return self._bodies[node]

    def _budget(self, node: Node, value: Pair | CompoundValue) -> int:
        """Enough of a list or a record to compare. Dots and names can stand for much."""
        text = peeled(node).core.span.text
        budget = len(text)
        if any(character == "." or character.isalpha() for character in text):
            budget += ALL_ATOMS
        waiting, atoms = [value], 0
        while waiting and atoms < budget:
            whole, atoms = waiting.pop(), atoms + 1
            parts = (whole.car, whole.cdr) if isinstance(whole, Pair) else whole.written_parts()[1]
            waiting += [part for part in parts if isinstance(part, (Pair, CompoundValue))]
        self.spend(atoms // 2 + len(text) // 16)
        return budget

    def _cores(self, node: Node, shape: Shape, holes: list[Subterm]) -> Difference | None:
        if isinstance(shape, Environment):
            return self._environment(node, shape)
        if type(shape) is Extension:
            return self._extension(node, shape, holes)
        if type(shape) is Form:
            if type(node) is Listed:
                return self._form(node, shape, holes)
            return None if stands_for(node, shape) else _unlike(node, shape)
        is_built = type(node) is Listed and (node.head or "").endswith("-exp")
        if is_built and isinstance(shape, Expression):
            return self._cores(node, constructed(shape), holes)
        inner = node
        while type(inner) is Listed and len(inner.items) == 1 and not kind_written(inner):
            inner = inner.items[0]  # one parameter or body may be written as a list of one
        if type(inner) is WordNode and type(shape) is str:
            return None if same_word(inner.text, shape) else Difference(node, shape, 1)
        if type(inner) is WordNode and isinstance(shape, Phrase):  # it needs no << >>
            return None if unparse(shape, len(inner.text)) == inner.text else _unlike(node, shape)
        if type(inner) is Quote and type(shape) is str and shape.startswith("<<"):
            # An equation's own phrase, which waits for a number.
            fits = self.quotes.fits_tokens(inner, iter(self.quotes.scan(shape[2:-2])))
            return None if fits else Difference(node, shape, 1)
        if type(inner) is Quote and isinstance(shape, Phrase):
            if self.quotes.fits(inner, shape) or self.excused == (inner, shape):
                return None
            return Difference(node, shape, 1 - self.quotes.likeness(inner, shape) / 2)
        return _unlike(node, shape)

    def _form(self, node: Listed, form: Form, holes: list[Subterm]) -> Difference | None:
        pairs = paired(node, respelled(node, form, self.language))
        self.spend(len(form.items) // 4)
        if pairs is None:
            same_head = form.items[:1] == (node.head,)
            return Difference(node, form, node.size / 2) if same_head else _unlike(node, form)
        first, loss = None, 0.0
        for item, shape in pairs:
            if found := self.compare(item, shape, holes):
                is_head = item is node.items[0] and _is_head(item, shape)
                if is_head and not (self._thorough and _is_misspelt(item, shape)):
                    return _unlike(node, form)
                first, loss = first or found, loss + found.loss
                if not self._thorough:
                    break
        return first and first._replace(loss=loss)

    def _environment(self, node: Node, env: Environment) -> Difference | None:
        """An environment may hold itself, so a comparison that is under way is assumed to hold."""
        if self._undone != self.locations.undone:  # The answers may rest on a name that is gone.
            self._undone = self.locations.undone
            self._same.clear()
            self._different.clear()
        key = (node, env)
        if key in self._same:
            if not self._same[key]:
                self._assumed.add(key)
            return None
        if key in self._different:
            return self._different[key]
        self.spend(6)  # a frame takes about as long as that many words
        before = len(self._same)
        self._same[key] = False
        try:
            shown = self.language.as_recursive(env) if type(node) is Listed else env
            shape = self.language.env_shape(shown, self.settings)
            spelt = as_list(node) if self.language.nameless else node
            found = self._cores(spelt, shape, [])
        except BaseException:
            self._forget(before)
            raise
        if found is None:
            self._same[key] = True
            return None
        if key in self._assumed:
            self._forget(before)
        self._same.pop(key, None)
        is_whole = found.node is spelt
        self._different[key] = found._replace(node=node, expected=env) if is_whole else found
        return self._different[key]

    def _forget(self, kept: int) -> None:
        while len(self._same) > kept:
            self._same.popitem()

    def _frame(self, env: Shape | None) -> Shape | None:
        """The notation of an environment, which an equation may still be making."""
        if type(env) is Pending:
            return env.notation(self.settings)
        return self.language.env_shape(env, self.settings) if isinstance(env, Environment) else env

    def _extension(self, node: Node, shape: Extension, holes: list[Subterm]) -> Difference | None:
        """[x=1,y=2]ρ is [x=1][y=2]ρ, so gather frames until both sides have as many bindings."""
        if shape.parent and not shape.bindings:
            if isinstance(shape.parent, Environment):
                return self._environment(node, shape.parent)
            return self.compare(node, shape.parent, holes)  # an equation has yet to make it
        if type(node) is not Extended:
            return _unlike(node, shape)
        written, rest = list(node.bindings), node.parent
        true, parent = list(shape.bindings), shape.parent
        borrowed = False  # from a name, so that a fault there is no fault of its own text
        while len(written) != len(true):
            self.spend()
            if len(written) < len(true):
                more = rest and peeled(rest).core
                if type(more) is not Extended:
                    return _unlike(node, shape)
                borrowed |= more is not rest
                written, rest = [*written, *more.bindings], more.parent
            else:
                outer = self._frame(parent)
                if type(outer) is not Extension:
                    return _unlike(node, shape)
                true, parent = [*true, *outer.bindings], outer.parent
        faults = []
        written.sort(key=lambda binding: binding[0].text)
        true.sort(key=lambda binding: binding[0])
        for (name, part), (var, value) in zip(written, true, strict=True):
            if name.text != var and len(true) > 1:
                return _unlike(node, shape)
            if name.text != var:
                faults.append(Difference(WordNode(name), var, 1))
            if found := self.compare(part, cast("Shape", value), holes):
                faults.append(found)
        if (rest or parent) and (self._thorough or not faults):
            end = rest or Extended(node.span, [], None)
            if found := self.compare(end, parent or _NO_BINDINGS, holes):
                faults.append(found)
                borrowed |= not (rest and parent)
        if len(faults) > 1 or (faults and borrowed):
            return _unlike(node, shape)
        return faults[0] if faults else None


def _unlike(node: Node, shape: Shape) -> Difference:
    return Difference(node, shape, node.size + 1)


def _is_head(node: Node, shape: Shape) -> bool:
    """Whether a difference in a first item makes it another form altogether."""
    if type(shape) is str and not (shape[0] == "#" or NUMERAL.fullmatch(shape)):
        return True
    return type(node) is WordNode and not (node.definition or kind_written(node))


def _is_misspelt(node: Node, head: Shape) -> bool:
    if type(node) is not WordNode or type(head) is not str:
        return False
    return SequenceMatcher(None, node.text[:40], head).ratio() >= _MISSPELT


def _wrong_coercion(
    written: Peeled, around: Coercions, shape: Shape, is_place: bool
) -> Difference | None:
    """Those written must be among the machine's, in order. Any value may show its constructor.

    `is_place`: it is a location, which only looks like a number.
    """
    if not written.coercions:
        return None
    kind = REF if is_place else kind_written(written.core)
    left = iter(
        around if kind is None or kind.constructor in around else (*around, kind.constructor)
    )
    for coercion in written.coercions:
        if not any(name in coercion.names for name in left):
            return Difference(coercion, shape, 0, coercion=True)
    return None
