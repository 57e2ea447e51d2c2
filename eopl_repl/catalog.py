"""The languages and the styles by name. Each is imported only when it is used."""

from typing import NamedTuple

DELAYING_CALLS = ("name", "need")  # the values of `call` that pass an operand as a thunk


class LanguageEntry(NamedTuple):
    summary: str
    chapter: str  # of the book, for listing
    family: str = "let"
    endings: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()  # other names on a #lang line
    has_set: bool = False  # its variables denote locations
    is_typed: bool = False  # a program runs only if it has a type
    has_procedures: bool = True
    extends: str | None = None  # the language that it adds grammars/NAME.rules to
    example: str | None = None  # a program to try, if its family's will not do

    def allows_call(self, call: str) -> bool:
        """Whether its operands can be passed in this way."""
        if call in DELAYING_CALLS:
            return self.has_procedures
        return call == "value" or self.has_set

    @property
    def module(self) -> str:
        """Under eopl_repl.languages. It has `language(settings)`."""
        return "scheme.language" if self.family == "scheme" else "let.family"


# The first is the default.
LANGUAGES = {
    "letrec+": LanguageEntry("LETREC with the exercises: mutual recursion, any arity", "3"),
    "let": LanguageEntry("the book's LET, exactly", "3", has_procedures=False),
    "proc": LanguageEntry("the book's PROC, exactly", "3"),
    "letrec": LanguageEntry("the book's LETREC, exactly", "3"),
    "let+": LanguageEntry(
        "LET with the exercises: arithmetic, lists, cond, let*, unpack", "3", has_procedures=False
    ),
    "proc+": LanguageEntry("PROC with the exercises: any arity, letproc", "3"),
    "lexaddr": LanguageEntry("PROC, run with lexical addresses in place of names", "3"),
    "explicit-refs": LanguageEntry("a store, with newref, deref and setref", "4"),
    "explicit-refs+": LanguageEntry("the same, with the forms of letrec+, and arrays", "4"),
    "implicit-refs": LanguageEntry("variables that `set` can change", "4", has_set=True),
    "implicit-refs+": LanguageEntry(
        "the same, with the forms of letrec+, arrays and setdynamic", "4", has_set=True
    ),
    "mutable-pairs": LanguageEntry("implicit-refs, with pairs that can change", "4", has_set=True),
    "mutable-pairs+": LanguageEntry(
        "the same, with the forms of letrec+, arrays and setdynamic", "4", has_set=True
    ),
    "statements": LanguageEntry(
        "assignments, blocks and loops (exercise 4.22)",
        "4",
        has_set=True,
        extends="implicit-refs",
        example="var y; {y = 2; print -(x,y)}",
    ),
    "lexaddr+": LanguageEntry("lexaddr, with the forms of letrec+ and a store", "4", has_set=True),
    "exceptions": LanguageEntry("LETREC with try, raise and lists", "5"),
    "exceptions+": LanguageEntry("the same, with the forms of letrec+, letcc and throw", "5"),
    "checked": LanguageEntry(
        "LETREC with types, which are checked before it runs", "7", is_typed=True
    ),
    "checked+": LanguageEntry(
        "the same, with the forms of letrec+, and listof", "7", is_typed=True
    ),
    "inferred": LanguageEntry("checked, where ? leaves a type to be inferred", "7", is_typed=True),
    "inferred+": LanguageEntry(
        "the same, with the forms of letrec+, and listof", "7", is_typed=True
    ),
    "lc": LanguageEntry(
        "the lambda calculus of chapter 2, evaluated by value", "2", "lc", (".lc",)
    ),
    "prefix": LanguageEntry(
        "the Polish prefix lists of exercise 2.31", "2", "prefix", has_procedures=False
    ),
    "scheme": LanguageEntry(
        "Scheme, with the environment model and #lang eopl",
        "1",
        "scheme",
        (".scm", ".ss", ".rkt"),
        ("eopl", "sicp", "racket", "racket/base", "r5rs"),
    ),
}

# Each has a module under eopl_repl.derivation, with its `STYLE`. The first is the default.
STYLES = {
    "value-of": "value_of.style",
    "substitution": "substitution.style",
    "continuations": "continuations.style",
}


def how_to_switch(name: str) -> str:
    return f":lang {name} (or --lang {name})"
