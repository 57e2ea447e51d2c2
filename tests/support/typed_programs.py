"""Seeded programs of inferred+, built to have a type, and then sometimes damaged."""

import random

INT, BOOL = "int", "bool"
NAMES = ["a", "b", "f", "g", "x"]


def typed_programs(seed, number, damage=0.0, plus=True):
    """Each annotation is written {}. With `damage`, a part may be built for the wrong type."""
    rng = random.Random(seed)
    for _ in range(number):
        writer = _Writer(rng, damage, plus)
        yield writer.exp(writer.type(2), {"x": INT, "v": INT, "i": INT}, 4)


def unannotated(program):
    return program.replace(" : {}", "").replace("{} ", "")


def unknowns(program):
    return program.replace("{}", "?")


class _Writer:
    """A type is INT, BOOL, ("list", t) or ("proc", arguments, result)."""

    def __init__(self, rng, damage, plus):
        self.rng, self.damage, self.plus = rng, damage, plus

    def type(self, depth):
        kind = self.rng.choice([INT, INT, BOOL, "proc", "list"][: 4 + self.plus if depth else 3])
        if kind == "proc":
            return kind, self.types(depth - 1), self.type(depth - 1)
        return (kind, self.type(depth - 1)) if kind == "list" else kind

    def types(self, depth):
        return tuple(
            self.type(depth) for _ in range(self.rng.choice([1, 1, 2, 0][: 1 + 3 * self.plus]))
        )

    def exp(self, type_, tenv, depth):
        if self.rng.random() < self.damage:
            return self.rng.choice([*tenv, self.made(self.type(1), tenv, 0)])
        names = [name for name, its in tenv.items() if its == type_]
        if names and self.rng.random() < (0.3 if depth > 0 else 0.9):
            return self.rng.choice(names)
        forms = [self.made, self.conditional, self.let, self.call, self.call, self.letrec]
        forms += [self.car, self.cond, self.identity] * self.plus
        return (self.rng.choice(forms) if depth > 0 else self.made)(type_, tenv, depth - 1)

    def made(self, type_, tenv, depth):
        pick = self.rng.choice
        if type_ == INT and depth < 0:
            return pick(["0", "1", "7"])
        if type_ in (INT, BOOL):
            a, b = self.exp(INT, tenv, depth), self.exp(INT, tenv, depth)
            if type_ == INT:
                return pick([f"-({a},{b})", f"*({a},{b})", f"minus({a})"][: 1 + 2 * self.plus])
            if self.plus and depth > 0 and pick([False, True]):
                return f"null?({self.exp(('list', self.type(0)), tenv, depth)})"
            return pick([f"zero?({a})", f"less?({a},{b})"][: 1 + self.plus])
        if type_[0] == "proc":
            heading, inner = self.parameters(type_[1], tenv)
            return f"proc {heading} {self.exp(type_[2], inner, depth)}"
        item = self.exp(type_[1], tenv, depth)
        rest = self.exp(type_, tenv, depth) if depth >= 0 else "emptylist"
        return pick([f"cons({item},{rest})", f"list({item})", f"cdr(cons({item},{rest}))"])

    def parameters(self, types, tenv):
        names = self.rng.sample(NAMES, len(types))
        heading = ", ".join(f"{name} : {{}}" for name in names)
        return f"({heading})", tenv | dict(zip(names, types, strict=True))

    def conditional(self, type_, tenv, depth):
        test, a, b = (self.exp(one, tenv, depth) for one in (BOOL, type_, type_))
        return f"if {test} then {a} else {b}"

    def cond(self, type_, tenv, depth):
        test, a, b = (self.exp(one, tenv, depth) for one in (BOOL, type_, type_))
        return f"cond {test} ==> {a} zero?(0) ==> {b} end"

    def let(self, type_, tenv, depth):
        name, its = self.rng.choice(NAMES), self.type(2)
        keyword = self.rng.choice(["let", "let*"][: 1 + self.plus])
        body = self.exp(type_, tenv | {name: its}, depth)
        return f"{keyword} {name} = {self.exp(its, tenv, depth)} in {body}"

    def identity(self, type_, tenv, depth):
        a, b = self.exp(INT, tenv, depth - 1), self.exp(type_, tenv, depth)
        return f"letproc id(a : {{}}) = a in let n = {a} in (id {b})"

    def call(self, type_, tenv, depth):
        known = [its[1] for its in tenv.values() if its[0] == "proc" and its[2] == type_]
        types = self.rng.choice(known) if known else self.types(1)
        parts = [self.exp(one, tenv, depth) for one in (("proc", types, type_), *types)]
        return f"({' '.join(parts)})"

    def letrec(self, type_, tenv, depth):
        types, result = self.types(1), self.type(1)
        tenv = tenv | {"r": ("proc", types, result)}
        heading, inner = self.parameters(types, tenv)
        body = self.exp(result, inner, depth)
        return f"letrec {{}} r{heading} = {body} in {self.exp(type_, tenv, depth)}"

    def car(self, type_, tenv, depth):
        return f"car({self.exp(('list', type_), tenv, depth)})"
