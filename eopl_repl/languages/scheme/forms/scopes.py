"""What each identifier means, which is settled when a form is analysed.

A macro's template brings in its identifiers as aliases. An alias that the expansion binds gets a
variable of its own, `t.1`, so it captures none of the user's. Any other means what its name meant
where the macro was defined. At run time a variable is a plain name again.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from eopl_repl.languages.scheme.data import Opaque
from eopl_repl.languages.scheme.datums import Atom, Datum, ListDatum
from eopl_repl.languages.scheme.environments import frame_of, is_library
from eopl_repl.machine.values import Environment, Value
from eopl_repl.syntax.source import Span


class MacroUse(NamedTuple):
    """A form that a macro is to expand."""

    form: ListDatum
    scope: "Scope"
    fresh: Callable[[str], str]  # gives a variable, like this name, that nothing else has
    spend: Callable[[int], None]  # is told of work, so that it can stop an endless expansion


class Macro(Opaque):
    built_in = False
    # Set for the few macros that make an expression directly, as a special form does.
    analyse: Callable[[ListDatum, Any], Any] | None = None

    def __init__(self, name: str) -> None:
        self.name = name

    def expand(self, use: MacroUse) -> Datum:
        raise NotImplementedError

    def written(self) -> str:
        return f"#<macro:{self.name}>"


Declared: TypeAlias = Macro | None  # None is a variable


class Scope:
    """The names of one body. At run time they are in a frame of their own, if it is `framed`."""

    def __init__(self, parent: "Scope | None", framed: bool = True) -> None:
        self.parent = parent
        self.top: TopScope = parent.top if parent else self  # type: ignore[assignment]
        self.depth: int = parent.depth + framed if parent else 0  # in frames below the top
        self.names: dict[str, Declared] = {}
        # a cache, or deep scopes would take quadratic time
        self._found: dict[str, Scope | None] = {}

    def declare(self, name: str, macro: Declared = None) -> None:
        self.names[name] = macro
        self.top.ever_local.add(name)

    def binding(self, name: str | None) -> "Scope | None":
        """The nearest scope below the top that has the name."""
        if name is None or name not in self.top.ever_local:
            return None
        scope = self
        while scope.parent and name not in scope.names and name not in scope._found:
            scope = scope.parent
        found = scope if scope.parent and name in scope.names else scope._found.get(name)
        self._found[name] = found
        return found


class TopScope(Scope):
    """The top level of a program or a module. Its frame has what earlier forms have defined."""

    def __init__(self, frame: Environment | None, built_in: bool) -> None:
        super().__init__(None)
        self.frame = frame
        self.built_in = built_in  # it is a file of the prelude
        self.ahead: dict[str, Declared] = {}  # defined anywhere in the text
        self.ever_local: set[str] = set()  # spares most names a walk through the scopes
        self._replaced: dict[str, Value | None] = {}

    def declare(self, name: str, macro: Declared = None) -> None:
        self.names[name] = macro
        self._replaced[name] = self._value(name)

    def has(self, name: str) -> bool:
        """Whether the program has defined it by now."""
        frame = frame_of(name, self.frame)
        return name in self.names or (frame is not None and not is_library(frame))

    def macro(self, name: str) -> Declared:
        value = self._value(name)
        # A declaration holds until its definition, or any other, has changed the frame.
        if name in self.names and value is self._replaced[name]:
            return self.names[name]
        if name in self.ahead and not self.has(name):
            return self.ahead[name]
        return value if isinstance(value, Macro) else None

    def guard_of(self, name: str) -> Callable[[Any], Any] | None:
        """The function that wraps each call of this name, if it names a rackunit check."""
        if self.built_in or (name in self.ahead and not self.has(name)):
            return None
        return getattr(self._value(name), "guarded", None)

    def _value(self, name: str) -> Value | None:
        frame = frame_of(name, self.frame)
        return frame.bindings[name] if frame else None


class Renaming:
    """One identifier of a template, in one expansion."""

    def __init__(self, original: Atom, scope: Scope, fresh: Callable[[str], str]) -> None:
        self.original = original
        self.scope = scope  # of the macro's definition
        self.variable: str | None = None  # once something has needed one
        self._fresh = fresh

    def named(self) -> str:
        self.variable = self.variable or self._fresh(self.original.name or "")
        return self.variable


class Alias(Atom):
    """An identifier that a template brought in. Quoted, it is its plain name."""

    __slots__ = ("is_renamed", "renaming")

    def __init__(self, span: Span | None, renaming: Renaming) -> None:
        super().__init__(span, renaming.original.atom)
        self.renaming = renaming
        self.is_renamed = False  # True where the plain name would mislead a reader of the trace.

    def shown(self) -> str | None:
        return self.renaming.named() if self.is_renamed else self.name


def identity(datum: Datum) -> object:
    """Equal for two identifiers when binding the one would capture the other."""
    return datum.renaming if isinstance(datum, Alias) else datum.name


def resolve(datum: Datum, scope: Scope) -> tuple[str, Scope]:
    """The name that an identifier goes by, and the scope that has it, or else a top level."""
    while isinstance(datum, Alias):
        renaming = datum.renaming
        if variable := renaming.variable:
            if found := scope.binding(variable):
                return variable, found
            if scope.top.has(variable):
                return variable, scope.top
        datum, scope = renaming.original, renaming.scope
    assert datum.name is not None
    return datum.name, scope.binding(datum.name) or scope.top
