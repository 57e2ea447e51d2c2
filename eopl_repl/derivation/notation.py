"""Shapes written out: the coercions, the names of environments, and what is cut short."""

from collections.abc import Sequence
from functools import lru_cache
from typing import cast

from eopl_repl.derivation.abbreviations import ROLE, Abbreviations
from eopl_repl.derivation.datum import UNBROKEN, datum_doc
from eopl_repl.languages.language import Language
from eopl_repl.machine.printer import PrintedValue
from eopl_repl.machine.shapes import (
    At,
    Bare,
    Computation,
    Extension,
    Form,
    InStore,
    Kind,
    Marked,
    Shape,
    StoreName,
    Unwrap,
    Wrap,
    dots_if,
)
from eopl_repl.machine.terms import Expression, Pending, ValueOf
from eopl_repl.machine.values import Environment, Value
from eopl_repl.rules.runtime.expval import VOID
from eopl_repl.settings import Settings
from eopl_repl.syntax.layout import Break, Doc, Group, Text, flat, parenthesized
from eopl_repl.syntax.phrases import Phrase, phrase_doc
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.rows import plain, to_ascii

ATOMS = 40  # atoms of one value, or items of one form, while folding is on
ALL_ATOMS = 10_000  # the same while it is off, since shared structure can print exponentially long
_INLINE = 400  # columns; a longer environment gets a name even in inline style

_LEFT, _RIGHT, _COMMA, _BAR = Text("["), Text("]"), Text(","), Text("|", "env")
_TIGHT = Break(size=0, lazy=True)


class Notation:
    """Writes the terms of one derivation. Values are written as they are at the time of asking."""

    def __init__(self, language: Language, settings: Settings) -> None:
        self.language = language
        self.settings = settings
        self.abbreviations = Abbreviations()
        self.mentioned: list[Environment] = []  # the environments that the last doc names
        self._quotes = [Text(quote, ROLE) for quote in language.quotes]
        self._lecture = settings.detail == "lecture"
        self._budget = ATOMS
        self._whole: Expression | None = None
        # Each environment written in place, with those it names; None where it goes by name.
        self._inlined: dict[Environment, tuple[Doc, list[Environment]] | None] = {}
        self._open: set[Environment] = set()

    def doc(self, shape: Shape, whole: Expression | None = None, budget: int = 0) -> Doc:
        """Write a shape. `whole` is a top-level expression that must not be abbreviated."""
        self.mentioned = []
        self._whole = whole
        self._budget = budget or (ATOMS if self.settings.fold else ALL_ATOMS)
        with deep_recursion():
            return self._doc(shape)

    def prose(self, pieces: Sequence[Shape]) -> str:
        """Write the pieces of a reason as text, without the coercions `⌈⌉` and `⌊⌋`."""
        lecture, self._lecture = self._lecture, True
        try:
            return "".join([self._said(piece) for piece in pieces])
        finally:
            self._lecture = lecture

    def _said(self, piece: Shape) -> str:
        if type(piece) is str:
            return _word(piece).text
        doc = self.doc(piece, budget=ATOMS // 4)
        return doc.text if isinstance(doc, Text) else plain(flat(doc))

    def name(self, env: Environment) -> str | None:
        name = self.language.env_name(env)
        return to_ascii(name) if name and self.settings.ascii else name

    def store_name(self, store: StoreName) -> str:
        name = f"σ{store.number}"
        return to_ascii(name) if self.settings.ascii else name

    def _doc(self, shape: Shape) -> Doc:
        if type(shape) is str:
            return _word(shape)
        if type(shape) is PrintedValue:
            is_long_list = len(shape) > UNBROKEN and shape[-1] in ")}"
            return datum_doc(shape) if is_long_list else _word(shape)
        if type(shape) is Form:
            docs = [self._doc(item) for item in self._near(shape.items)]
            return parenthesized(docs, bool(docs) and isinstance(shape.items[-1], Environment))
        if type(shape) is ValueOf:
            return self._doc(shape.exp.value_of_notation(shape.env))
        if type(shape) is Marked:
            return Group([self._doc(shape.part)], shape.role)
        if type(shape) is Wrap:
            return self.wrapped(self._doc(shape.part), shape.kind, shape.done)
        if type(shape) is Unwrap:
            return self._unwrap(shape)
        if type(shape) is Extension:
            return self._extension(shape)
        if type(shape) is At:
            return Group([self._doc(shape.part), _BAR, self._env(shape.env)])
        if type(shape) is StoreName:
            return Text(self.store_name(shape), "env")
        if type(shape) is InStore:
            return self._in_store(shape)
        if type(shape) is Bare:
            return self._phrase(shape.phrase)
        if isinstance(shape, Environment):
            return self._env(shape)
        if isinstance(shape, Phrase):
            return _quoted(self._phrase(shape), *self._quotes)
        return shape if type(shape) is Group else self._doc(self._opened(shape))

    def _opened(self, shape: Shape) -> Shape:
        """Ask a term or a value for its shape. Anything that is a shape already is returned as it
        is.
        """
        while type(shape) not in _SHAPES:
            if type(shape) is ValueOf:
                shape = shape.exp.value_of_notation(shape.env)
            elif type(shape) is Pending:
                shape = self.pending(shape)
            elif isinstance(shape, (Environment, Phrase)):
                break
            else:
                value = cast(Value, shape)
                shape = self.language.value_notation(value, self.settings, self._budget)
        return shape

    def pending(self, term: Pending) -> Shape:
        return term.notation(self.settings)

    def _near(self, items: Sequence[Shape]) -> Sequence[Shape]:
        """If there are very many items, keep the first and those around the highlighted one."""
        if len(items) <= self._budget + 2:
            return items
        at = max(range(len(items)), key=lambda index: _interest(items[index]))
        start = max(1, min(at - self._budget // 2, len(items) - self._budget))
        end = start + self._budget
        return [items[0], *dots_if(start > 1), *items[start:end], *dots_if(end < len(items))]

    def _phrase(self, phrase: Phrase) -> Doc:
        if self._whole is not None and phrase is self._whole:
            return phrase_doc(self.language.whole(self._whole), ROLE)
        return self.abbreviations.doc(phrase)

    def wrapped(self, inside: Doc, kind: Kind, done: bool = False) -> Doc:
        if self._lecture and (not done or kind.in_lecture == "never"):
            return inside
        return self._coerced(kind, kind.constructor, "⌈⌉", inside, "value" if done else "")

    def _unwrap(self, unwrap: Unwrap) -> Doc:
        kind, part, roles = unwrap.kind, unwrap.part, []
        if self._lecture and unwrap.literal is not None:
            return _word(unwrap.literal)
        while type(part := self._opened(part)) is Marked:
            roles.append(part.role)
            part = part.part
        is_bare = self._lecture or not unwrap.written
        cancels = kind.in_lecture != "always" if is_bare else kind.brackets
        if cancels and type(part) is Wrap and part.kind is kind:
            part, bare = part.part, True
        else:
            bare = is_bare
        inside = Group([self._doc(part)], " ".join(roles)) if roles else self._doc(part)
        return inside if bare else self._coerced(kind, kind.extractor, "⌊⌋", inside, "")

    def _coerced(self, kind: Kind, name: str, brackets: str, inside: Doc, role: str) -> Doc:
        if kind.brackets and not self.settings.ascii:
            return Group([_text(brackets[0], role), inside, _text(brackets[1], role)])
        return parenthesized([_word(name), inside])

    def _in_store(self, shape: InStore) -> Doc:
        if shape.term is VOID:  # as in (result-of stmt ρ σ0) = σ1
            return self._doc(shape.store)
        if not isinstance(shape.term, Computation):
            parts = Group([self._doc(shape.term), _COMMA, _TIGHT, self._doc(shape.store)])
            return Group([Text("("), parts, Text(")")])
        form = self._opened(shape.term)
        items = form.items if type(form) is Form else [form]
        return parenthesized([self._doc(item) for item in [*self._near(items), shape.store]], True)

    def _extension(self, extension: Extension) -> Doc:
        items: list[Doc | Break] = []
        for name, part in extension.bindings:
            binding = [Text(name)] if part is None else [Text(f"{name}="), self._doc(part)]
            items += (_COMMA, _TIGHT, *binding)
        frame = Group([_LEFT, Group(items[2:]), _RIGHT])
        if extension.parent is None:
            return frame
        parent = self._doc(extension.parent)
        if isinstance(parent, Text):
            return Group([frame, parent])
        return Group([frame, _TIGHT, parent])

    def _env(self, env: Environment) -> Doc:
        name = self.name(env)
        if name is None:
            return self._doc(self.language.env_shape(env, self.settings))
        if self.settings.envs == "inline" and env.number > 0 and (inlined := self._inline(env)):
            self.mentioned += inlined[1]
            return inlined[0]
        self.mentioned.append(env)
        return _text(name, "env")

    def _inline(self, env: Environment) -> tuple[Doc, list[Environment]] | None:
        if env in self._open:  # A cyclic environment must go by its name.
            self._inlined[env] = None
        if env not in self._inlined:
            shape = self.language.env_notation(env, self.settings)
            if shape is None:
                return None
            outer, self.mentioned = self.mentioned, []
            self._open.add(env)
            doc = self._doc(shape)
            self._open.remove(env)
            fits = doc.size <= _INLINE
            self._inlined.setdefault(env, (doc, list(set(self.mentioned))) if fits else None)
            self.mentioned = outer
        return self._inlined[env]


# A group is a shape that has been written already.
_SHAPES = {
    str,
    PrintedValue,
    Form,
    Marked,
    Wrap,
    Unwrap,
    Extension,
    At,
    Bare,
    StoreName,
    InStore,
    Group,
}

_text = lru_cache(maxsize=256)(Text)


@lru_cache(maxsize=256)
def _quoted(phrase: Doc, opening: Text, closing: Text) -> Group:
    return Group([opening, phrase, closing])


@lru_cache(maxsize=256)
def _word(word: str) -> Text:
    is_datum = not word[:1].isalpha() and (word[-1:].isdigit() or word[:1] == "#")
    return Text(word, "value" if is_datum else "")


def _interest(shape: Shape) -> int:
    """A score for keeping an item in view: 2 if it holds the next redex, 1 if it changed."""
    if type(shape) is Marked:
        return 2 if shape.role == "next" else max(1, _interest(shape.part))
    return 2 if type(shape) is Pending else 0
