"""What reading back needs of a language: its forms and values as text, and what a rewrite shows."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Hashable, Iterable, Mapping, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple, TypeAlias

from eopl_repl.derivation.run import Rewrite
from eopl_repl.errors import UsageError
from eopl_repl.languages.language import Language
from eopl_repl.machine.terms import Expression, Operation, Pending, Term, ValueOf
from eopl_repl.machine.values import NIL, Closure, Environment, Pair, Thunk, Unknown, Value
from eopl_repl.settings import Settings
from eopl_repl.syntax.phrases import Concrete, Phrase

# What stands in one place of a program: an expression, a term, an `Operand`, a `NamedBinding` or
# an `Outline`. Which of them it can be depends on what was outlined, which a union cannot say.
Part: TypeAlias = Any
Scope: TypeAlias = tuple[Sequence[str], Part]  # with the names that its form binds around it


ARITHMETIC = ("+", "-", "*")


class ProgramText(Phrase):
    """A program, or a part of one, as it has been read back."""

    __slots__ = ("is_atom", "name", "pieces", "role", "span")

    def __init__(self, pieces: Concrete, is_atom: bool, name: str | None = None) -> None:
        self.pieces = pieces
        self.is_atom = is_atom
        self.name = name  # if it is only a name
        self.role = ""
        self.span = None

    def concrete(self) -> Concrete:
        return self.pieces


class Outline(NamedTuple):
    """One form: its own words, and the parts between them."""

    words: Hashable  # equal for two forms that differ only in their parts and their binders' names
    scopes: Sequence[Scope]
    # Its text, given that of each part and the new name of any binder that has one.
    text: Callable[[Sequence[ProgramText], Mapping[str, str]], Concrete]

    @property
    def binders(self) -> list[str]:
        return list(dict.fromkeys(name for names, _ in self.scopes for name in names))

    @property
    def is_call(self) -> bool:
        """Whether it is only brackets around its parts."""
        words = self.words if isinstance(self.words, tuple) else ()
        return not any(isinstance(word, str) and word not in "()" for word in words)


class Operand(NamedTuple):
    """A part that the pending operation waits for. The others are not evaluated yet."""

    place: int
    term: Term


class NamedBinding(NamedTuple):
    """A binding that is written by its name."""

    name: str
    frame: Environment | None = None  # None at the top level, where the name is its own


class Stuck(Unknown):
    """The value of a term whose rule has to know an unknown value, as `(+ a 1)` has."""

    def __init__(self, term: Pending) -> None:
        super().__init__("...")
        self.term = term


class Visibility(Enum):
    """What a rewrite does to the program's text."""

    NOTHING = auto()
    PASSING = auto()  # The text changes, but on the line of the next change.
    DEFINITION = auto()  # A definition ends, and has no value to show.
    CHANGE = auto()


class Dialect(ABC):
    """How one language is read back. Each run has its own, and `top` is its first environment."""

    spells_booleans = False  # whether the language has no constants for them
    allows_late_operands = False  # whether its courses may leave one unevaluated past the call
    # Built-in procedures by name: those that no course defines, those that a course defines
    # all the same, and those that may give another result each time.
    elementary: Container[str] = ()
    redefined: Container[str] = ()
    unpredictable: Container[str] = ()

    def __init__(self, language: Language, top: Environment, settings: Settings) -> None:
        self.language = language
        self.top = top
        self.settings = settings
        self._outlines: dict[Expression, Outline] = {}
        self._free: dict[Expression, dict[str, Expression]] = {}

    @abstractmethod
    def variable(self, exp: Expression) -> str | None:
        """The expression's name, if it is only a variable."""

    @abstractmethod
    def look_up(self, exp: Expression, env: Environment) -> NamedBinding | Term:
        """What a free variable is written as. For one that is bound to a thunk, a `ValueOf`."""

    @abstractmethod
    def global_value(self, name: str) -> Value | None: ...

    @abstractmethod
    def is_global(self, exp: Expression, env: Environment) -> bool:
        """Whether a variable means here what it means at the top level."""

    @abstractmethod
    def is_taken(self, name: str) -> bool:
        """Whether a line could use the name for something at the top level."""

    @abstractmethod
    def name_of(self, value: Value) -> NamedBinding | None:
        """The name that a value keeps."""

    @abstractmethod
    def definition(self, named: NamedBinding) -> Value | None:
        """What a local name stands for. None until it is defined."""

    @abstractmethod
    def spelling(self, value: Value, budget: int) -> Outline | ValueOf:
        """A value as an expression, with lists cut after about `budget` elements."""

    @abstractmethod
    def seen(self, redex: ValueOf | Pending, result: Term) -> Visibility | None:
        """What a rewrite does to the text. None means that the two texts must be compared."""

    @abstractmethod
    def is_test(self, value: Term, waiting: Operation) -> bool:
        """Whether the lecture leaves out the line in which this value arrives there."""

    def is_void(self, value: Term) -> bool:
        """Whether it is what a form gives that has no value to give."""
        return False

    @abstractmethod
    def obstacle(self, rewrite: Rewrite, changes: Sequence[Any]) -> UsageError | None:
        """Why substitution cannot go past a rewrite. `changes` are its entries in the journal."""

    @abstractmethod
    def extended(self, env: Environment, bindings: Mapping[str, Value]) -> Environment:
        """With a new frame, in which the names have those values."""

    @abstractmethod
    def operation_in(
        self, exp: Expression, bound: Container[str]
    ) -> tuple[str | None, Sequence[Expression]]:
        """The name of the built-in operation that it applies, if any, and the operands."""

    @abstractmethod
    def inspected(self, redex: Pending) -> Iterable[Value]:
        """The values that its rule may look at, as against those that it only passes on."""

    @abstractmethod
    def _outline(self, exp: Expression) -> Outline: ...

    def built_in(self, redex: Pending) -> str | None:
        """The name of the built-in procedure that is at work in the redex."""
        return None

    def forcing(self, term: Pending) -> Thunk | None:
        """The thunk that will keep the value of its last part, under call by need."""
        return None

    def is_arithmetic(self, term: Term) -> bool:
        """Whether it is a pending sum, difference or product."""
        outline = self.pending(term) if type(term) is Pending else None
        words = outline.words if outline else None
        return isinstance(words, tuple) and words[0] in ARITHMETIC

    def constant(self, exp: Expression) -> Value | None:
        """Its value, if it is a constant that can be spelt in more than one way."""
        return None

    def denotes(self, exp: Expression, value: Value) -> bool:
        """Whether it is the value as a constant, or as data without their quote."""
        return False

    def keyword(self, outline: Outline) -> str | None:
        """The form's first word, if a variable could hide that word."""
        return None

    def expanded(self, exp: Expression) -> Expression:
        """What a macro's use stands for. A value cannot be put into the use, which may quote it."""
        return exp

    def may_compare_copies(self, exp: Expression) -> bool:
        """Whether a line that copies a value may prove wrong only further on."""
        return False

    def copies_compared(self, rewrite: Rewrite) -> bool:
        """Whether the rewrite copied the value that `eq?` later found to be one object."""
        return False

    def short_for(self, exp: Expression) -> Expression | None:
        """The form that a shorthand is rewritten to."""
        return None

    def spread(self, term: Term) -> Term:
        """An equal term in which all that is written as an operand is one."""
        return term

    def local_definition(self, exp: Expression, env: Environment) -> NamedBinding | None:
        """The binding of a variable, if a definition in a body makes it."""
        return None

    def is_defined(self, name: str) -> bool:
        """Whether the program itself has given the name a meaning at the top level."""
        return self.is_taken(name)

    def rule_of(self, op: Operation) -> str:
        return op.name

    def identifier(self, name: str) -> str:
        return name

    def objection(self, exp: Expression) -> UsageError | None:
        """Why substitution cannot even begin on a top-level expression."""
        return None

    def observe(self, rewrite: Rewrite) -> None:  # noqa: B027
        """Learn the names that the rewrite defines."""

    def outline(self, exp: Expression) -> Outline:
        if exp not in self._outlines:
            self._outlines[exp] = self._outline(exp)
        return self._outlines[exp]

    def pending(self, term: Pending) -> Outline | None:
        """The outline of a pending term. None means that no program says what is left to do."""
        if not isinstance(term.op, Expression):
            return None
        outline = self.outline(term.op)
        terms = term.parts
        operands = dict(zip(self._operands(term.op), operands_of(term), strict=False))
        scopes = [(names, operands.pop(exp, exp)) for names, exp in outline.scopes]
        # As in `let f(x) = ...`, a procedure may be an operand without being a part of the text.
        is_whole = len(terms) == len(term.op.operands) and all(map(is_abstraction, operands))
        return outline._replace(scopes=scopes) if is_whole else None

    def _operands(self, exp: Expression) -> Sequence[Expression]:
        """As its outline has them."""
        return exp.operands

    def free(self, exp: Expression) -> Mapping[str, Expression]:
        """An occurrence of each of its free variables. Call it inside `deep_recursion`."""
        if exp not in self._free:
            found = {}
            if (inner := self.expanded(exp)) is not exp:
                found = dict(self.free(inner))
            elif (var := self.variable(exp)) is not None:
                found[var] = exp
            else:
                for names, part in self.outline(exp).scopes:
                    found |= {var: use for var, use in self.free(part).items() if var not in names}
            self._free[exp] = found
        return self._free[exp]


def unforced(value: Value) -> Value | ValueOf:
    """A thunk is written as its expression, in its own environment, until it keeps a value."""
    if type(value) is not Thunk:
        return value
    return ValueOf(value.exp, value.env) if value.value is None else value.value


def operands_of(term: Pending) -> list[Part]:
    """The operation does not wait for a thunk, so that is no `Operand`."""
    return [
        unforced(part) if type(part) is Thunk else Operand(place, part)
        for place, part in enumerate(term.parts)
    ]


def last_operand(term: Pending) -> Outline:
    """For an operation that the text does not show, such as keeping the value of a thunk."""
    last = Operand(len(term.parts) - 1, term.parts[-1])
    return Outline(None, [((), last)], lambda texts, renamed: [texts[0]])


def is_abstraction(exp: object) -> bool:
    return hasattr(exp, "parameters")


def home_of(closure: Closure) -> NamedBinding | None:
    """The binding of a procedure that sees itself under the name that it was defined with."""
    label = closure.code.label
    return (
        NamedBinding(label, closure.env)
        if label and closure.env.bindings.get(label) is closure
        else None
    )


def atom(word: str) -> Outline:
    return Outline((word,), (), lambda parts, renamed: [word])


def listed(value: Value, budget: int) -> list[Part] | None:
    """The elements of a list, with dots for those past the budget. None if it is improper."""
    items: list[Part] = []
    while type(value) is Pair and len(items) < budget:
        items.append(value.car)
        value = value.cdr
    if value is NIL:
        return items
    return [*items, atom("...")] if type(value) is Pair else None


def beyond(
    summary: str, op: Operation, can: str = "keeps each variable in its frame"
) -> UsageError:
    hint = f"The value-of style {can}: use --style value-of."
    return UsageError(f"Substitution cannot explain {summary}", op.span, hint)
