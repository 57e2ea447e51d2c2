"""What the checker asks of a language whose `value-of` derivations it is to judge."""

from abc import abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from eopl_repl.languages.language import Language
from eopl_repl.machine.shapes import Kind
from eopl_repl.machine.terms import Expression, Operation, Pending, Term, ValueOf
from eopl_repl.machine.values import Abstraction, Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.runtime.form import Field
from eopl_repl.settings import Settings
from eopl_repl.syntax.phrases import Phrase
from eopl_repl.syntax.source import Span


class Misconception(NamedTuple):
    """A rule as students misremember it."""

    advice: str
    # What the term is taken to become, or None where the true rule is used.
    rule: Callable[[ValueOf | Pending, World], Term | None]
    early: bool = False  # it does not wait for the term's parts to have values
    slip: bool = False  # it may be made once, where a belief is held throughout


class Checkable(Language):
    binds_locations = False  # a variable denotes one

    @property
    @abstractmethod
    def has_effects(self) -> bool:
        """Whether its order of evaluation matters."""

    @abstractmethod
    def builds_phrases(self, phrase: Phrase) -> bool:
        """Whether its equation may lead to new syntax, as that of `let*` does."""

    # What its rules files declare.

    evaluators: Collection[str]  # the heads that take a phrase and an environment
    constructors: Mapping[str, Kind]  # of its datatypes
    operations: Collection[str]  # every head that stands for work still to do

    @abstractmethod
    def under(self, evaluator: str, phrase: Expression) -> Expression:
        """The phrase, to be rewritten by that evaluator's equations."""

    @abstractmethod
    def call(self, head: str, operands: Sequence[Term], span: Span) -> Pending | None:
        """A use of a helper or a constructor, if it has one of that name."""

    @abstractmethod
    def record(self, constructor: str, fields: Sequence[Value]) -> Value | None:
        """None if that is not the constructor's number of fields."""

    @abstractmethod
    def as_value(self, part: Expression | Span) -> Value:
        """A phrase or a name, as a helper's operand or a record's field."""

    # To make real what a first line spells out.

    @abstractmethod
    def datum(self, kind: Kind, fields: Sequence[Any]) -> Value:
        """A reference, a mutable pair or an array, of its locations. Or a thunk."""

    @abstractmethod
    def frame(self, parent: Environment | None) -> Environment:
        """One with no bindings yet."""

    @abstractmethod
    def code(self, parameters: Sequence[Span], body: Expression, label: str | None) -> Abstraction:
        """What a procedure runs."""

    @abstractmethod
    def recursive_frame(
        self, definitions: Mapping[str, Abstraction], parent: Environment, world: World
    ) -> Environment:
        """`(extend-env-rec ...)`."""

    @abstractmethod
    def lookup(self, var: Span, env: Environment, applied: bool) -> Pending:
        """`(apply-env ρ var)`, or `(ρ var)` where the environment is `applied`."""

    @abstractmethod
    def sketches(self, size: int) -> Iterable[Expression]:
        """An expression of each form that waits for operands, of about so many."""

    @abstractmethod
    def concrete(self, constructor: str, fields: Sequence[Field]) -> str | None:
        """The text of `(diff-exp a b)` and its like, if there is such a form."""

    # Where people write more finely or more coarsely than the machine steps.

    @abstractmethod
    def within_frame(self, term: ValueOf | Pending) -> Pending | None:
        """A search, one binding further on in a frame that has several."""

    @abstractmethod
    def is_unseen(self, op: Operation, env: Environment) -> bool:
        """Whether no line could show this rewrite."""

    @abstractmethod
    def as_recursive(self, env: Environment) -> Environment:
        """A circular frame as `extend-env-rec` would write it, and any other as it is."""

    # What students take the rules to be.

    @abstractmethod
    def rivals(self, settings: Settings) -> Sequence[tuple[str, Settings]]:
        """Other settings that these are taken for, each with its advice."""

    @abstractmethod
    def restated(self, exp: Expression) -> Expression:
        """An expression of a rival, under this language's equations."""

    @abstractmethod
    def misconceptions(self) -> Sequence[Misconception]: ...
