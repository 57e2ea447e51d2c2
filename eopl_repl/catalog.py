"""The languages and the styles by name. Each is imported only when it is used."""

from typing import NamedTuple


class Entry(NamedTuple):
    summary: str
    chapter: str  # of the book, for listing
    family: str = "let"
    endings: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()  # other names on a #lang line
    has_set: bool = False  # its variables denote locations
    is_typed: bool = False  # a program runs only if it has a type

    @property
    def module(self) -> str:
        """Under eopl_repl.languages. It has `language(settings)`."""
        return "scheme.language" if self.family == "scheme" else "let.family"


# The first is the default.
LANGUAGES = {
    "letrec+": Entry("LETREC with the exercises: mutual recursion, any arity", "3"),
    "let": Entry("the book's LET, exactly", "3"),
    "proc": Entry("the book's PROC, exactly", "3"),
    "letrec": Entry("the book's LETREC, exactly", "3"),
    "let+": Entry("LET with the exercises: arithmetic, lists, cond, let*, unpack", "3"),
    "proc+": Entry("PROC with the exercises: any arity, letproc", "3"),
    "lexaddr": Entry("PROC, translated to lexical addresses and run without names", "3"),
    "explicit-refs": Entry("a store, with newref, deref and setref", "4"),
    "explicit-refs+": Entry("the same, with the forms of letrec+, and arrays", "4"),
    "implicit-refs": Entry("variables that `set` can change", "4", has_set=True),
    "implicit-refs+": Entry(
        "the same, with the forms of letrec+, arrays and setdynamic", "4", has_set=True
    ),
    "mutable-pairs": Entry("implicit-refs, with pairs that can change", "4", has_set=True),
    "mutable-pairs+": Entry(
        "the same, with the forms of letrec+, arrays and setdynamic", "4", has_set=True
    ),
    "exceptions": Entry("LETREC with try, raise and lists", "5"),
    "exceptions+": Entry("the same, with the forms of letrec+, letcc and throw", "5"),
    "checked": Entry("LETREC with types, which are checked before it runs", "7", is_typed=True),
    "checked+": Entry("the same, with the forms of letrec+, and listof", "7", is_typed=True),
    "inferred": Entry("checked, where ? leaves a type to be inferred", "7", is_typed=True),
    "inferred+": Entry("the same, with the forms of letrec+, and listof", "7", is_typed=True),
    "lc": Entry("the lambda calculus of chapter 2, evaluated by value", "2", "lc", (".lc",)),
    "prefix": Entry("the Polish prefix lists of exercise 2.31", "2", "prefix"),
    "scheme": Entry(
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
