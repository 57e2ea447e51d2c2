"""What the rules of substitution lead to. Each case is a chain, judged line by line."""

import pytest

from eopl_repl.checker.mistakes import Doubt
from eopl_repl.checker.substitution.explaining import MismatchExplainer
from eopl_repl.checker.substitution.matching import ProgramMatcher
from eopl_repl.checker.substitution.outcomes import Mismatch
from eopl_repl.checker.substitution.reducing import Reducer
from eopl_repl.checker.terms.written_programs import WrittenProgram
from eopl_repl.derivation.substitution.changes import dialect_for
from eopl_repl.errors import LimitError, UnboundError
from eopl_repl.languages import language_for
from eopl_repl.machine.journal import Journal
from eopl_repl.machine.loop import evaluate
from eopl_repl.machine.terms import ValueOf, is_value
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings
from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.source import Source

DEFINED = """
(define (sq t) (* t t))
(define (keep-left l r) l)
(define (const a) (lambda (b) a))
(define (adder n) (lambda (w) (+ w n)))
(define (twice g) (lambda (s) (g (g s))))
(define (fact n) (if (= n 0) 1 (* n (fact (- n 1)))))
(define (euclid a b) (if (= b 0) a (euclid b (remainder a b))))
(define (kons x y) (lambda (m) (m x y)))
(define (kar z) (z (lambda (p q) p)))
(define zero (lambda (f) (lambda (x) x)))
(define one (lambda (f) (lambda (x) (f x))))
(define (succ n) (lambda (f) (lambda (x) (f ((n f) x)))))
(define (p) (p))
(define (test x y) (if (= x 0) 0 y))
(define (total n) (define (iter i s) (if (> i 2) s (iter (+ i 1) (+ s n)))) (iter 1 0))
(define count 0)
"""


class Work:
    """A chain, of which every line but the last has to be right."""

    def __init__(self, chain, lang="scheme", **settings):
        settings = Settings(lang=lang, max_steps=20_000, **settings)
        language, world = language_for(settings), World(settings)
        world.journal = Journal()
        env = language.initial_env(world)
        for definition in language.parse(Source(DEFINED), env) if lang == "scheme" else ():
            evaluate(ValueOf(definition, env), world)
        lines = [WrittenProgram(Source(text)) for text in chain.split(" => ")]
        program = lines[0].parse(language, env)
        self.reducer = Reducer(dialect_for(language, env, settings), world)
        matcher = ProgramMatcher(self.reducer, program)
        explainer = MismatchExplainer(self.reducer, matcher, program)
        self.term, self.mark, self.said = ValueOf(program, env), "right", ""
        with deep_recursion():
            for line in lines[1:]:
                assert self.mark == "right", self.said
                exp = line.parse(language, env)
                found = matcher.match(exp, self.term)
                if not isinstance(found, Mismatch):
                    matcher.names.keep()
                    self.term = found.term
                    self.said += " ".join(matcher.remarks)
                    continue
                try:
                    mistake = explainer.mistake("No", exp, found, self.term, line)
                    self.mark, self.said = "wrong", mistake.message
                except Doubt as doubt:
                    self.mark, self.said = "unread", doubt.message

    @property
    def is_finished(self):
        return is_value(self.reducer.settled(self.term))


UNKNOWN, INSIDE = "unknown value", "the evaluator would not take it"


@pytest.mark.parametrize(
    ("chain", "remark"),
    [
        ("(keep-left a b) => a", "a and b are taken for unknown values."),
        ("(kar (kons x y)) => (kar (lambda (m) (m x y))) => ((lambda (p q) p) x y) => x", UNKNOWN),
        ("(car (cons x y)) => x", UNKNOWN),
        ("(list x (sq 2)) => (x 4)", UNKNOWN),
        ("(length (list x y)) => 2", UNKNOWN),
        ("((twice f) x) => ((lambda (s) (f (f s))) x) => (f (f x))", UNKNOWN),
        ("(sq (+ a 1)) => (* (+ a 1) (+ a 1))", "a is taken for an unknown value."),
        ("(test a 2) => (if (= a 0) 0 2)", UNKNOWN),
        ("(total a) => (iter 1 0) => (iter 2 (+ 0 a)) => (+ (+ 0 a) a)", UNKNOWN),
        ("(keep-left (cadr (cons 1 x)) 2) => (cadr (cons 1 x))", UNKNOWN),
        ("(const b) => (lambda (c) b)", UNKNOWN),
        ("(twice (adder 4)) => (lambda (s) ((lambda (w) (+ w 4)) (+ s 4)))", INSIDE),
        ("(lambda (b) (const b)) => (lambda (b) (lambda (c) b))", INSIDE),
        ("(lambda (y) (sq (+ 2 5))) => (lambda (y) (* (+ 2 5) (+ 2 5)))", INSIDE),
        ("(lambda (y) (if (= 1 1) y (p))) => (lambda (z) z)", INSIDE),
        ("(succ zero) => (lambda (f) (lambda (x) (f ((lambda (x) x) x)))) => one", INSIDE),
        ("(fact 2) => (if (= 2 0) 1 (* 2 (fact 1))) => (if #f 1 (* 2 1)) => 2", INSIDE),
        ("((twice (twice sq)) 2) => ((twice sq) ((twice sq) 2)) => 65536", "as it stands"),
        ("((adder 1) (sq 3)) => (+ (sq 3) 1) => 10", "as it stands"),
        ("(test 1 (sq 3)) => (sq 3) => 9", "as it stands"),
        ("((twice inc) (inc (inc 1))) => (inc (inc (inc (inc 1)))) => 5", "as it stands"),
        ("(/ 1 (/ 2 3)) => (/ 1 0.666) => 1.5", "rounded or cut"),
        ("(* 3 (/ 1 3)) => (* 3 0.33) => 0.99", "rounded or cut"),
        ("(* 3 (/ 2 3)) => (* 3 0.67) => 2", "rounded or cut"),
        ("(car '(green blue)) => green", ""),
    ],
)
def test_right_and_finished(chain, remark):
    work = Work(chain)
    assert work.mark == "right" and work.is_finished, work.said
    assert remark in work.said


@pytest.mark.parametrize(
    ("chain", "said"),
    [
        ("(keep-left a b) => b", "Expected a here"),
        ("((twice f) x) => (f x)", "Expected (f x) here"),
        ("(fact n) => (if (= n 1) 1 (* n (fact (- n 1))))", "0 here"),
        ("(+ a (* 2 3)) => (+ a 7)", "Expected 6 here"),
        ("(keep-left (+ a 1) 2) => (+ a 2)", "1 here"),
        ("(const b) => (lambda (b) b)", "captured"),
        ("(lambda (b) (const b)) => (lambda (b) (lambda (b) b))", "captured"),
        ("(adder 6) => (lambda (w) (+ w 6)) => (lambda (w) (* w 70))", "(+ w 6)"),
        ("(adder 6) => (lambda (w) (+ w 6)) => (adder 6)", "backwards"),
        ("(lambda (y) (sq y)) => (lambda (y) (* y y)) => (lambda (y) (sq y))", "backwards"),
        ("(fact 2) => (if #f 1 (* 2 (fact 1))) => (if #f 1 (* 2 (fact (- 2 1))))", "backwards"),
        ("(lambda (y) (if y 1 2)) => (lambda (y) 1)", "(if y 1 2)"),
        ("(lambda (y) (null? y)) => (lambda (y) #f)", "(null? y)"),
        ("(lambda (y) (equal? (list y) '(1))) => (lambda (y) #f)", "equal?"),
        ("(lambda (y) (test y 1)) => (lambda (y) (if (= y 1) 0 1))", "0 here"),
        ("(lambda () (begin (display 1) 2)) => (lambda () 2)", "display"),
        ("(lambda () (begin (set! count 1) count)) => (lambda () 1)", "set!"),
        ("(fact 0) => (if (= 0 0) 1 (* 0 (fact -2)))", "(- 0 1) here"),
        ("(succ one) => one", ""),
        ("(list 7 8) => (cons 7 (list 8)) => (cons 7 (cons 99 nil))", "8 here"),
        ("(sq (+ 2 5)) => (* (+ 2 5) (+ 2 5))", "--call name"),
        ("(adder (+ 2 5)) => (lambda (w) (+ w (+ 2 5)))", "normal order"),
        ("(sq (+ 2 5)) => (* 7 (+ 2 5))", "normal order"),
        ("(test 0 (+ 2 5)) => (if (= 0 0) 0 (+ 2 5))", "normal order"),
        ("(* 3 (+ 1 2)) => (* (+ 1 2) 3)", "3 here"),
        ("(fact -1) => (* -1 (fact -3))", "(- -1 1)"),
        ("(inc (sq 2)) => (inc (- 5 1))", ""),
        ("(- (- 10 3) 4) => (- 8 5)", ""),
        ("(+ (* 2 2) 5) => (+ 3 6)", ""),
        ("(gcd 206 40) => (gcd 40 5)", ""),
        ("(keep-left (append '(1) '(2)) 3) => (keep-left (list 1 2) 4)", "3 here"),
        ("(/ 2 3) => 0.68", "2/3"),
        ("(/ 1 30) => 0.0", "1/30"),
        ("(car '(green blue)) => blue", "'green"),
    ],
)
def test_wrong(chain, said):
    work = Work(chain)
    assert work.mark == "wrong" and said in work.said, work.said


@pytest.mark.parametrize(
    ("chain", "said"),
    [
        ("(fib 3) => (+ (fib 2) (fib 1))", "fib has no definition"),
        ("(first-of (pair-of x y)) => x", "has no definition"),
        ("((twice bump) 1) => (bump (bump 1)) => (bump 2)", "bump has no definition"),
        ("(* 2 radius) => (* 2 10)", "radius has no definition"),
        ("(fact n) => (* n (fact (- n 1)))", "a test of n"),
        ("(list a (sq 2)) => '(a 4)", "a has no definition"),
        ("(gcd 206 40) => (gcd 40 6)", "your own gcd"),
        ("(expt 2 3) => (expt-iter 2 3 1)", "your own expt"),
        ("(+ 1 (length '(5 6))) => (+ 1 (+ 1 (length '(6))))", "your own length"),
        ("(map sq '(1 2)) => (cons (sq 1) (map sq '(2)))", "your own map"),
        ("(map f '(1 2)) => (list (f 1) (f 2))", "your own map"),
        ("(+ 4 5) => (inc (+ 3 5))", "your own +"),
        ("(+ 4 5) => (+ 3 6)", "your own +"),
        ("(twice (adder 4)) => (lambda (s) (+ s 8))", "algebra"),
        ("(+ 1 (random 1000000)) => (+ 1 7)", "depends on random"),
    ],
)
def test_what_cannot_be_decided_is_not_called_wrong(chain, said):
    work = Work(chain)
    assert work.mark == "unread" and said in work.said, work.said


def test_the_evaluators_own_steps_get_no_remark():
    assert Work("(+ (sq 2) a) => (+ (* 2 2) a) => (+ 4 a)").said == ""


@pytest.mark.parametrize(
    ("chain", "lang"),
    [
        ("(keep-left (sq 1) b) => (keep-left 1 b)", "scheme"),
        ("let a = y in -(a,1) => -(y,1)", "let"),
    ],
)
def test_an_unbound_name_is_still_an_error_to_the_evaluator(chain, lang):
    work = Work(chain, lang)
    with pytest.raises(UnboundError):
        work.reducer.finish(work.term)


@pytest.mark.parametrize("lang", ["letrec+", "implicit-refs"])
@pytest.mark.parametrize(
    ("chain", "mark"),
    [
        ("(proc (a) -(a,1) y) => -(y,1)", "right"),
        ("proc (a) (proc (b) -(b,1) a) => proc (c) -(c,1)", "right"),
        ("proc (a) let b = a in if zero?(0) then b else 1 => proc (a) a", "right"),
        ("proc (a) if zero?(a) then -(3,1) else 1 => proc (a) if zero?(a) then 2 else 1", "right"),
        ("proc (a) if a then 2 else 1 => proc (a) 2", "wrong"),
        ("proc (a) (proc (b) proc (a) b a) => proc (a) proc (a) a", "wrong"),
        ("proc (a) -(3,1) => proc (a) 2 => proc (a) -(3,1)", "wrong"),
        ("let f = proc (n) if zero?(n) then 0 else (f 0) in (f 1) => (f 0) => 0", "wrong"),
        ("(proc (a) -(a,1) -(5,2)) => -(-(5,2),1)", "wrong"),
        ("letrec f(n) = -((f -(n,1)),1) in (f 0) => -((f -1),2)", "wrong"),
        ("proc (a) -(-(a,1),1) => proc (a) -(a,2)", "unread"),
    ],
)
def test_the_let_family(chain, mark, lang):
    work = Work(chain, lang)
    assert work.mark == mark, work.said


def test_the_search_in_an_endless_program_is_cut_short():
    with pytest.raises(LimitError, match="2,000 steps"):
        Work("(fact -1) => 1")


@pytest.mark.parametrize(
    ("chain", "lang", "call"),
    [
        ("(sq (+ 2 (* 1 5))) => (* (+ 2 5) (+ 2 5)) => (* 7 7) => 49", "scheme", "need"),
        ("(euclid 4 (- 3 1)) => (if (= 2 0) 4 (euclid 2 (remainder 4 2))) => 2", "scheme", "need"),
        ("(proc (a) -(a,a) -(5,2)) => -(-(5,2),-(5,2)) => -(3,-(5,2)) => 0", "proc", "name"),
        ("(proc (a) -(a,a) -(5,2)) => -(-(5,2),-(5,2)) => -(3,3) => 0", "proc", "need"),
    ],
)
def test_delayed_operands_are_the_evaluators_own_steps(chain, lang, call):
    work = Work(chain, lang, call=call)
    assert (work.mark, work.said) == ("right", "")


@pytest.mark.parametrize(
    ("chain", "mark"),
    [
        ("(sq (+ 2 5)) => (* (+ 2 5) (+ 2 5)) => (* (+ 2 5) 7) => 49", "right"),
        ("(test 0 (p)) => (if (= 0 0) 0 (p)) => 0", "right"),
        ("(euclid 6 4) => (euclid 4 (remainder 6 4)) => (remainder 6 4) => 2", "right"),
        ("(sq (+ 2 5)) => (* (+ 2 5) (+ 2 6))", "wrong"),
        ("(sq (+ 2 5)) => (sq 7)", "wrong"),
        ("(sq (+ (* 2 1) 5)) => (sq (+ 2 5))", "wrong"),
        ("(euclid 6 4) => (euclid 4 2)", "wrong"),
    ],
)
def test_normal_order(chain, mark):
    work = Work(chain, call="name")
    assert work.mark == mark, work.said
