import random
import re

import pytest
from fuzzing import SEED, rounds

import eopl_repl
from eopl_repl.errors import EoplError, LimitError
from eopl_repl.languages.scheme.forms import expander

ROUNDS = rounds(30)
EITHER = "(define-syntax-rule (either a b) (let ((t a)) (if t t b)))"


def run(program, **settings):
    return eopl_repl.run(program, "scheme", **settings)


def test_an_expansion_is_a_step_and_shows_which_names_are_the_macros():
    lines = list(eopl_repl.trace(f"{EITHER} (let ((t 5) (if 1)) (either #f t))", "scheme"))
    (step,) = [line for line in lines[2:] if line.rule == "macro"]
    assert step.term == "(let ((t.1 #f)) (if.1 t.1 t.1 t))|E1"


@pytest.mark.parametrize(
    ("template", "kind"), [("(car x)", "type"), ("(nope x)", "unbound"), ("(if x)", "syntax")]
)
def test_an_error_in_a_template_points_to_the_use(template, kind):
    with pytest.raises(EoplError) as caught:
        run(f"(define-syntax-rule (m x) {template})\n(+ 1 (m 5))")
    assert (caught.value.kind, caught.value.line, caught.value.column) == (kind, 2, 6)


@pytest.mark.parametrize(
    "template",
    [
        "(m x ...)",
        "(+ 1 (m x ...))",
        "(m (x x) ...)",
        "(m x ... x ...)",
        "(begin x ... (m (begin x) ...))",
        "(let ((y 1)) (m x ...))",
    ],
)
def test_an_endless_expansion_meets_a_limit(template, monkeypatch):
    monkeypatch.setattr(expander, "_MOST_WORK", 20_000)
    with pytest.raises(LimitError, match="expansion of m") as caught:
        run(f"(define-syntax-rule (m x ...) {template})\n(m 1)")
    assert caught.value.line == 2


@pytest.mark.parametrize("word", ["match", "for", "test-case", "check", "module", "struct"])
def test_a_new_word_is_still_a_name(word):
    assert run(f"(define (f) ({word} 1 2)) (define ({word} a b) (+ a b)) (f)").value == "3"
    assert run(f"((lambda ({word}) ({word} 1 2)) +)").value == "3"


def test_a_later_entry_may_define_a_word_that_an_earlier_one_uses():
    program = "(define (f) (test-case 1 2)) (eval '(define (test-case a b) (+ a b))) (f)"
    assert run(program).value == "3"


# Random programs whose every variable has a name of its own cannot suffer a capture. Hygiene says
# that the answer stays when names are made to collide, as long as no text captures its own names.
_COLLIDING = ("t", "x", "list", "if", "t.1", "else")
_WORDS = {"list", "if", "else"}


class Writer:
    def __init__(self, chance):
        self.chance = chance
        self.names = {}  # each name of its own, and the one that it collides under

    def binder(self, seen):
        """A new variable, and what is visible once it has hidden its namesakes."""
        name, short = f"v{len(self.names)}", self.chance.choice(_COLLIDING)
        self.names[name] = short
        return name, {k: v for k, v in seen.items() if self.names.get(k, k) != short}

    def exp(self, seen, depth):
        """`seen` has None for a variable, "word" for a keyword, and a macro's number of parts."""
        pick = self.chance.choice
        variables = [name for name, kind in seen.items() if kind is None]
        macros = [name for name, kind in seen.items() if isinstance(kind, int)]
        kind = pick(["let", "define", "macro", "macro", "use", "use", "use", "list", "if", "set!"])
        if not depth:
            return pick(variables) if variables else str(self.chance.randrange(100))
        a, b = self.exp(seen, depth - 1), self.exp(seen, depth - 1)
        if kind in ("let", "define"):
            name, inner = self.binder(seen)
            body = self.exp(inner | {name: None}, depth - 1)
            if kind == "let":
                return f"(let (({name} {a})) {body})"
            return f"((lambda () (define {name} {self.chance.randrange(100)}) {body}))"
        if kind == "macro":
            name, part = f"m{len(self.names)}", f"p{len(self.names)}"
            self.names[name] = name
            template = self.exp(seen | {part: 0}, depth - 1).replace(f"({part})", part)
            body = self.exp(seen | {name: 1}, depth - 1)
            return f"(let-syntax (({name} (syntax-rules () ((_ {part}) {template})))) {body})"
        if kind == "use" and macros:
            return f"({(name := pick(macros))}{f' {a}' * seen[name]})"
        if kind == "set!" and variables:
            return f"(begin (set! {pick(variables)} {a}) {b})"
        if kind == "if" and "if" in seen and "else" in seen:
            return f"(if (pair? {a}) {b} (cond (#f 0) (else 1)))"
        return f"(list {a} {b})" if "list" in seen else f"(cons {a} {b})"

    def programs(self):
        apart = self.exp(dict.fromkeys(_WORDS, "word"), 5)
        return apart, re.sub(r"v\d+", lambda found: self.names[found[0]], apart)


def test_names_that_collide_change_no_answer():
    for number in range(ROUNDS):
        apart, colliding = Writer(random.Random(f"{SEED}-{number}")).programs()
        assert run(colliding).value == run(apart).value, colliding


def test_a_damaged_macro_gives_an_error_of_ours_or_a_value():
    sound = [
        "(define-syntax m (syntax-rules (in) ((_ (a in b ...) ... . r) '(b ... ... #(a ...) r))))"
        " (m (1 in 2 3) (4 in) . 5)",
        "(match '(1 (2)) ((list (? odd? a) `(,b ...)) #:when a b) (_ 0))",
        "(for*/fold ((a 0) #:result a) ((i 2) #:when #t ((j k) (in-indexed 2))) (+ a j))",
        "(module m racket (provide (rename-out (a b)) (struct-out s)) (struct s (x)) (define a 1))"
        " (require (prefix-in p (only-in 'm b))) pb",
    ]
    chance, kinds = random.Random(SEED), set()
    for _ in range(4 * ROUNDS):
        tokens = re.findall(r"#?\(|\)|[^\s()]+", chance.choice(sound))
        atoms = [at for at, token in enumerate(tokens) if token[-1] not in "()"]
        for at in chance.sample(atoms, chance.randint(1, 2)):
            tokens[at] = chance.choice(["", "()", "...", "(a)", "1", tokens[chance.choice(atoms)]])
        try:
            run(" ".join(tokens), max_steps=2000)
        except EoplError as error:
            assert error.line == 1, tokens
            kinds.add(error.kind)
    assert "syntax" in kinds and "bug" not in kinds
