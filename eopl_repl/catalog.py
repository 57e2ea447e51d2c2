"""The languages and the styles by name. Each is imported only when it is used."""

from typing import NamedTuple


class Entry(NamedTuple):
    module: str  # under eopl_repl.languages; has `language(name, truth)`
    summary: str
    endings: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()  # other names on a #lang line


# The first is the default.
LANGUAGES = {
    "letrec+": Entry("let.family", "LETREC with the exercises: mutual recursion, any arity"),
    "let": Entry("let.family", "the book's LET, exactly"),
    "proc": Entry("let.family", "the book's PROC, exactly"),
    "letrec": Entry("let.family", "the book's LETREC, exactly"),
    "let+": Entry("let.family", "LET with the exercises: arithmetic, lists, cond, let*, unpack"),
    "proc+": Entry("let.family", "PROC with the exercises: any arity, letproc"),
    "lc": Entry("lc", "the lambda calculus of chapter 2, evaluated by value", (".lc",)),
    "prefix": Entry("prefix", "the Polish prefix lists of exercise 2.31"),
    "scheme": Entry(
        "scheme.language",
        "Scheme, with the environment model and #lang eopl",
        (".scm", ".ss", ".rkt"),
        ("eopl", "sicp", "racket", "racket/base", "r5rs"),
    ),
}

# Each has a module under eopl_repl.derivation, with its `STYLE`. The first is the default.
STYLES = {"value-of": "value_of", "substitution": "substitution.style"}


def how_to_switch(name: str) -> str:
    return f":lang {name} (or --lang {name})"
