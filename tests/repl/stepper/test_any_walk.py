"""Any walk that ends on line N shows what a straight walk shows."""

from contextlib import ExitStack
from itertools import islice

from fuzzing import rounds
from hypothesis import given, settings
from hypothesis import strategies as st
from programs import programs, rule_settings, wild_programs

from eopl_repl.derivation.chain import chain_of
from eopl_repl.derivation.run import Run
from eopl_repl.session.state import Session
from eopl_repl.syntax.source import Source

MAX_STEPS = 300
PANES = ("source", "derivation", "rule", "environments", "output")

SCHEME = [
    "(set! n (+ n 1))",
    "(define n (* n 2))",
    "(define late (lambda () n))",
    "(set-car! p n)",
    "(set-cdr! p p)",
    "(display (car p))",
    "(newline)",
    "(bump)",
    "(let ((n 5)) (define m n) (set! n (bump)) (+ m n))",
    "(map (lambda (x) (set! n x) (bump)) '(1 2))",
    "(+ 1 (call/cc (lambda (k) (bump) (k n))))",
    "(set! + (lambda (a b) (- a b)))",
    "(display (random 100))",
    "(late)",
]
PRELUDE = "(define n 1)\n(define p (cons 1 2))\n(define (bump) (set! n (- n -1)) n)\n"

moves = st.lists(
    st.one_of(
        st.sampled_from(["right", "left", "n", "p", "o", "home", "end", "c", "r", "d"]).map(
            lambda key: [key]
        ),
        st.integers(1, 40).map(lambda line: ["g", str(line)]),
        st.sampled_from(["x", "n", "f", "bump", "1", "3"]).map(lambda name: ["b", name, "c"]),
        st.sampled_from(["x", "rho2", "E1"]).map(lambda text: ["/", text]),
    ),
    min_size=1,
    max_size=10,
)


def check(opened, text, changes, walk):
    changes = {**changes, "max_steps": MAX_STEPS}
    with ExitStack() as stack:
        wanderer = opened(stack, text, **changes)
        for keys in walk:
            wanderer.keys(*keys).text()
        wanderer.walk.breaks.clear()
        changes["detail"], number = wanderer.walk.steps.settings.detail, wanderer.walk.number
        seen, term = [wanderer.pane(name) for name in PANES], wanderer.term
        line = wanderer.walk.line.number
    with ExitStack() as stack:
        straight = opened(stack, text, **changes).keys(*["right"] * (number - 1))
        assert seen == [straight.pane(name) for name in PANES]
    with Run(Session().program(Source(text), changes)) as run:
        traced = list(islice(chain_of(run, 0), line))
    assert term == traced[-1].as_json()["term"]
    assert seen[-1] == "".join(one.output for one in traced).removesuffix("\n")


@settings(max_examples=rounds(20))
@given(st.one_of(programs(), wild_programs()), rule_settings(), moves)
def test_any_walk_through_a_let_program_shows_what_a_straight_one_does(opened, text, rules, walk):
    check(opened, text, {**rules, "truth": "bool"}, walk)


@settings(max_examples=rounds(20))
@given(st.lists(st.sampled_from(SCHEME), min_size=2, max_size=6), moves)
def test_any_walk_through_mutations_shows_what_a_straight_one_does(opened, forms, walk):
    check(opened, PRELUDE + "\n".join(forms), {"lang": "scheme"}, walk)


def test_a_diagram_keeps_its_dead_frames_however_far_the_run_has_gone_since(step):
    stepper = step("letrec loop(x) = (loop -(x,1)) in (loop 0)").keys("g", "12")
    before = stepper.pane("environments")
    for line in ("3000", "3001", "12"):
        after = stepper.keys("g", line).pane("environments")
    assert "ρ2 ╌┐ dead" in before
    assert after == before
