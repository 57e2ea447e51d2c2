"""Seeded programs of letrec+ and Scheme that have no effects and that end."""

import re

# Few names, and some of the top level's, so that shadowing and capture are common.
FORMS = {
    "letrec+": {
        "names": ["x", "y", "down", "v"],
        "number": [
            "-({n},{n})",
            "+({n},{n})",
            "if {b} then {n} else {n}",
            "let {x} = {n} in {n:x}",
            "let {f} = {p} in {n:f}",
            "({p} {n})",
            "({p} {n})",
            "car(cons({n},emptylist))",
            "letrec {f}(k) = if zero?(k) then {n:k~f} else -(({f} -(k,1)), {n:k~f}) in ({f} 2)",
        ],
        "test": ["zero?({n})", "less?({n},{n})"],
        "procedure": ["proc ({x}) {n:x}", "let {x} = {n} in {p:x}"],
        "known": {},
    },
    "scheme": {
        "names": ["x", "y", "twice", "down"],
        "number": [
            "(- {n} {n})",
            "(+ {n} {n} {n})",
            "(if {b} {n} {n})",
            "(cond ({b} {n}) ({b} {n}) (else {n}))",
            "(let (({x} {n})) {n:x})",
            "(let* (({f} {p})) {n:f})",
            "({p} {n})",
            "({p} {n})",
            "(apply + (map {p} (list {n} 1)))",
            "(let {f} ((k 2)) (if (= k 0) {n:k~f} (+ {n:k~f} ({f} (- k 1)))))",
            "(let () (define ({f} k) (if (= k 0) {n:k~f} ({f} (- k 1)))) ({f} 1))",
        ],
        "test": ["(= {n} {n})", "(and (< {n} {n}) {b})", "(not (odd? {n}))"],
        "procedure": ["(lambda ({x}) {n:x})", "(let (({x} {n})) {p:x})"],
        "known": {"twice": "p"},
    },
}
DEFINITIONS = {"letrec+": "", "scheme": "(define (twice n) (* 2 n))\n"}
KINDS = {"n": "number", "b": "test", "p": "procedure"}


def pure_program(lang, rng):
    """It may use `DEFINITIONS`."""
    program = expression(lang, rng, "n", FORMS[lang]["known"], 3)
    # A procedure that a program begins by defining would get no `where`.
    return FORMS[lang]["number"][0].replace("{n}", program, 1).replace("{n}", "1")


def expression(lang, rng, kind, scope, depth):
    """`{n:x}` is a number in the scope of x. `~f` hides f, so that every recursion ends."""
    known = [name for name, held in scope.items() if held == kind]
    if depth <= 0 and known and rng.random() < 0.8:
        return rng.choice(known)
    if depth <= 0 and kind == "n":
        return str(rng.randrange(4))
    forms = FORMS[lang][KINDS[kind]]
    name = rng.choice(FORMS[lang]["names"])

    def part(found):
        letter, bound = found[1], found[2] or ""
        if letter in "xf":
            return name
        inner = {"x": {name: "n"}, "f": {name: "p"}, "k~f": {"k": "n", name: None}, "": {}}[bound]
        return expression(lang, rng, letter, scope | inner, depth - rng.choice((1, 2)))

    return re.sub(r"\{(\w)(?::([\w~]+))?\}", part, rng.choice(forms) if depth > 0 else forms[0])


def after(lang, named, term):
    if lang == "scheme":
        return DEFINITIONS[lang] + "".join(f"(define {n} {d})" for n, d in named.items()) + term
    headed = [re.sub(r"proc (\(.*?\))", rf"{n}\1 =", d, count=1) for n, d in named.items()]
    return f"letrec {' '.join(headed)} in {term}" if named else term
