"""Hypothesis strategies for programs of the LET family, as text."""

from hypothesis import strategies as st

FAMILY = ["let", "proc", "letrec", "let+", "proc+", "letrec+"]
STATE = [
    f"{lang}{plus}"
    for lang in ("explicit-refs", "implicit-refs", "mutable-pairs")
    for plus in ("", "+")
]
CALLS = ["value", "reference", "name", "need", "value-result"]

# Few names, so that shadowing and capture are common. The numbers are in the initial environment.
NUMBERS = ["x", "v", "i"]
PROCEDURES = ["f", "g"]


@st.composite
def programs(draw, lang="letrec+", depth=3):
    """Well typed under every setting. Under lexical scope it ends in a number or a list."""
    writer = _Writer(draw, lang)
    if writer.plus and draw(st.integers(0, 5)) == 5:
        return writer.list(depth, {})
    return writer.pick(writer.forms)(depth - 1, {})


@st.composite
def wild_programs(draw, lang="letrec+", depth=3):
    """Well formed, but often ill typed or with unbound names, and sometimes endless."""
    return _Writer(draw, lang, wild=True).number(depth, {})


@st.composite
def programs_with_effects(draw, lang="mutable-pairs+", depth=3):
    """Of a language in STATE: well typed, with a number for its value under every `call`."""
    writer = _StateWriter(draw, lang)
    return writer.opening + writer.pick(writer.forms)(depth - 1, {})


@st.composite
def programs_with_jumps(draw, lang="exceptions+", depth=3):
    """Well typed. Now and then a `raise` has no handler."""
    writer = _JumpWriter(draw, lang)
    body = writer.pick(writer.forms)(depth - 1, {})
    return writer.pick([f"try {body} catch (x) -(x,1)", f"-(7,try {body} catch (v) v)", body])


def rule_settings():
    """The settings that change the rules, as keywords of `Settings`."""
    return st.fixed_dictionaries(
        {
            "scope": st.sampled_from(["lexical", "dynamic"]),
            "rep": st.sampled_from(["data", "procedural", "circular"]),
            "truth": st.sampled_from(["bool", "int", "bool-exp"]),
            "division": st.sampled_from(["quotient", "exact"]),
        }
    )


class _Writer:
    """Each method takes the depth left, and the arity of each procedure in scope."""

    def __init__(self, draw, lang, wild=False):
        self.draw = draw
        self.wild = wild
        self.plus = lang.endswith("+")
        self.forms = [self.difference, self.conditional, self.let]
        if "proc" in lang or "rec" in lang:
            self.forms += [self.named_procedure, self.call, self.call, self.curried]
        if "rec" in lang:
            self.forms += [self.letrec]
        if self.plus:
            self.forms += [self.arithmetic, self.cond, self.let_star, self.unpack, self.car]

    def pick(self, choices):
        return self.draw(st.sampled_from(choices))

    def names(self):
        size = self.pick([1, 2, 0]) if self.plus else 1
        return self.draw(st.permutations(NUMBERS))[:size]

    def number(self, depth, scope):
        if self.wild and self.pick(range(8)) == 7:
            return self.pick([*PROCEDURES, "nope", "zero?(x)"])
        if depth <= 0 or self.pick(range(6)) == 5:
            return self.pick([*NUMBERS, "0", "1", "2", "7", "-3"])
        return self.pick(self.forms)(depth - 1, scope)

    def numbers(self, count, depth, scope):
        return [self.number(depth, scope) for _ in range(count)]

    def test(self, depth, scope):
        name = self.pick(["zero?", "equal?", "less?", "greater?", "null?"][: 5 if self.plus else 1])
        if name == "null?":
            return f"null?({self.list(depth - 1, scope)})"
        return f"{name}({','.join(self.numbers(1 + (name != 'zero?'), depth - 1, scope))})"

    def list(self, depth, scope):
        if depth > 0 and self.pick([False, True]):
            return f"cons({self.number(depth - 1, scope)},{self.list(depth - 1, scope)})"
        items = self.numbers(self.pick(range(3)), depth - 1, scope)
        return f"list({','.join(items)})" if items else self.pick(["emptylist", "list()"])

    def difference(self, depth, scope):
        return "-({},{})".format(*self.numbers(2, depth, scope))

    def arithmetic(self, depth, scope):
        a, b = self.numbers(2, depth, scope)
        quotient = f"/({a},{b if self.wild else 2})"
        return self.pick([f"+({a},{b})", f"*({a},{b})", quotient, f"minus({a})", f"print({a})"])

    def conditional(self, depth, scope):
        a, b = self.numbers(2, depth, scope)
        return f"if {self.test(depth, scope)} then {a} else {b}"

    def cond(self, depth, scope):
        a, b = self.numbers(2, depth, scope)
        last = self.test(depth, scope) if self.wild else "zero?(0)"
        return f"cond {self.test(depth, scope)} ==> {a} {last} ==> {b} end"

    def let(self, depth, scope, keyword="let"):
        bindings = " ".join(f"{name} = {self.number(depth, scope)}" for name in self.names())
        return f"{keyword} {bindings} in {self.number(depth, scope)}"

    def let_star(self, depth, scope):
        return self.let(depth, scope, "let*")

    def unpack(self, depth, scope):
        names = self.names()
        items = ",".join(self.numbers(len(names), depth - 1, scope))
        return f"unpack {' '.join(names)} = list({items}) in {self.number(depth, scope)}"

    def car(self, depth, scope):
        a, b = self.numbers(2, depth, scope)
        return self.pick([f"car(cons({a},emptylist))", f"car(cdr(list({a},{b})))"])

    def named_procedure(self, depth, scope):
        name = self.pick(PROCEDURES)
        # A name keeps its arity, so that a call fits under dynamic scope too.
        parameters = NUMBERS[: scope[name]] if name in scope else self.names()
        heading, body = f"({','.join(parameters)})", self.number(depth, scope)
        forms = [f"let {name} = proc {heading}", f"let {name}{heading} ="]
        forms += [f"letproc {name}{heading} ="]
        rest = self.number(max(depth, 1), {**scope, name: len(parameters)})
        return f"{self.pick(forms[: 3 if self.plus else 1])} {body} in {rest}"

    def call(self, depth, scope):
        if scope:
            rator = self.pick(sorted(scope))
            arity = scope[rator]
        else:
            parameters = self.names()
            rator = f"proc ({','.join(parameters)}) {self.number(depth, scope)}"
            arity = len(parameters)
        return f"({' '.join([rator, *self.numbers(arity, depth - 1, scope)])})"

    def curried(self, depth, scope):
        body, a, b = self.numbers(3, depth - 1, scope)
        return f"((proc (x) proc (v) -(x,{body}) {a}) {b})"

    def letrec(self, depth, scope):
        base, step = self.numbers(2, depth - 1, scope)
        names = ["ping", "pong"][: self.pick([1, 2]) if self.plus else 1]
        definitions = " ".join(
            f"{name}(n) = if zero?(n) then {base} else -(({other} -(n,1)), {step})"
            for name, other in zip(names, names[::-1], strict=True)
        )
        return f"letrec {definitions} in (ping {self.pick([1, 2, 0, -1][: 3 + self.wild])})"


class _StateWriter(_Writer):
    """Its `opening` binds r to a reference, p to a pair or a to an array, where there are such."""

    def __init__(self, draw, lang):
        super().__init__(draw, lang.replace(lang.rstrip("+"), "letrec"))
        self.opening, self.effects = "", []
        if lang.startswith("explicit"):
            self.opening = "let r = newref(4) in "
            self.effects += ["deref(r)", "setref(r,{})", "let r = newref({}) in {}"]
        else:
            self.effects += [f"set {name} = {{}}" for name in NUMBERS]
            self.effects += ["(proc (i) begin set i = {}; {} end x)"]
            self.effects += ["setdynamic x = {} during {}"] * self.plus
        if lang.startswith("mutable"):
            self.opening = "let p = pair(3,4) in "
            self.effects += ["left(p)", "right(p)", "setleft(p,{})", "setright(p,{})"]
            self.effects += ["let p = pair({},{}) in {}"]
        if self.plus:
            self.opening += f"let a = newarray({self.pick([2, 12])},0) in "
            self.effects += ["arrayref(a,1)", "arrayset(a,1,{})", "arraylength(a)"]
        self.forms += [self.effect, self.sequence] * (len(self.forms) // 2)

    def effect(self, depth, scope):
        form = self.pick(self.effects)
        return form.format(*self.numbers(form.count("{}"), depth, scope))

    def sequence(self, depth, scope):
        return f"begin {self.effect(depth, scope)}; {self.number(depth, scope)} end"


class _JumpWriter(_Writer):
    def __init__(self, draw, lang):
        super().__init__(draw, lang.replace("exceptions", "letrec"))
        self.jumps = ["raise {}", "try {} catch (i) {}", "try -({},raise {}) catch (x) {}"]
        self.jumps += ["letcc k in {}", "letcc k in -({},throw {} to k)"] * self.plus
        self.forms += [self.jump] * len(self.forms)

    def jump(self, depth, scope):
        form = self.pick(self.jumps)
        return form.format(*self.numbers(form.count("{}"), depth, scope))
