"""Compiled or not, a run comes to the same, down to its counts and the frames that it leaves."""

import builtins
import gc
import random
import re
from pathlib import Path

import pytest
from fuzzing import SEED, rounds
from loops import ADDED, let_program, scheme_program

import eopl_repl
from eopl_repl.errors import EoplError
from eopl_repl.languages.compiler import driver, running, writing
from eopl_repl.languages.scheme.data import Promise
from eopl_repl.session.state import Session
from eopl_repl.syntax.source import Source

ROUNDS = rounds(12)
FIRST = SEED * ROUNDS
TESTS = Path(__file__).parents[2]
RULES = str(TESTS.parent / "docs" / "examples" / "week6.rules")
MACHINE, ALL_HOT, SOON_HOT = None, 0, 2


def outcome(text, **settings):
    """All that a user could come to see of a run."""
    session, printed, answer = Session(), [], None
    session.change({"rules": [RULES]} if settings["lang"] in ADDED else {})
    program = session.program(Source(text), settings)
    world = program.world
    world.write = printed.append
    try:
        *_, value = None, *program.values()
        answer = value is None or program.language.write(value, program.settings)
    except EoplError as error:
        answer = (error.kind, error.summary, error.hint, error.line, error.column)

    def plain(value):
        return value if type(value) in (int, bool) else getattr(value, "number", type(value))

    return {
        "answer": answer,
        "output": "".join(printed),
        "counts": (world.steps, world.work) if settings.get("max_steps") else None,
        "store": world.store.size,
        "frames": [
            (
                (frame.number, frame.parent and frame.parent.number, plain(frame.procedure)),
                [(name, plain(value)) for name, value in frame.bindings.items()],
            )
            for frame in world.frames
        ],
        "procedures": [(one.number, one.code.label, one.env.number) for one in world.procedures],
    }


@pytest.fixture
def alike(monkeypatch):
    """Run a program by the machine alone and compiled, and give what both came to."""

    def compare(text, heats=(ALL_HOT, SOON_HOT), **settings):
        monkeypatch.setattr(running, "HOT", MACHINE)
        expected = outcome(text, **settings)
        for heat in heats:
            monkeypatch.setattr(running, "HOT", heat)
            assert outcome(text, **settings) == expected, (text, settings, heat)
        return expected

    return compare


def cramped(seed, monkeypatch):
    """Limits that stop some runs half-way, and little room, so that much goes back to the loop."""
    rng = random.Random(seed)
    monkeypatch.setattr(driver, "_ROOM", rng.choice([1, 5, 2000]))
    monkeypatch.setattr(driver, "_STRETCH", rng.choice([7, 100_000]))
    monkeypatch.setattr(writing, "_MOST_FORMS", rng.choice([6, 300, 300]))
    steps, depth = rng.choice([rng.randrange(10, 200), 3000, 3000]), rng.choice([16, 25, 0, 0])
    return {"max_steps": steps, "max_depth": depth, "timeout": rng.choice([0, 0, 600])}


def with_and_without_limits(alike, text, limits, **settings):
    """Where no limit could tell, compiled code counts no steps."""
    answer = alike(text, **settings, **limits)["answer"]
    if not (isinstance(answer, tuple) and answer[0] == "limit"):
        alike(text, [ALL_HOT], **settings, max_depth=limits["max_depth"])


@pytest.mark.parametrize("seed", range(FIRST, FIRST + ROUNDS))
def test_a_random_scheme_program(alike, monkeypatch, seed):
    with_and_without_limits(alike, scheme_program(seed), cramped(seed, monkeypatch), lang="scheme")


VARIANTS = [
    *[{"lang": lang} for lang in ADDED],
    *[{"lang": "letrec+", "rep": rep} for rep in ("procedural", "circular")],
    {"lang": "letrec+", "scope": "dynamic"},
    {"lang": "letrec+", "truth": "int", "division": "exact"},
    *[{"lang": "implicit-refs+", "call": how} for how in ("reference", "need", "name")],
    {"lang": "implicit-refs+", "call": "value-result", "rep": "circular"},
]


@pytest.mark.parametrize("seed", range(FIRST, FIRST + ROUNDS))
def test_a_random_program_of_the_let_family(alike, monkeypatch, seed):
    variant = VARIANTS[seed % len(VARIANTS)]
    text = let_program(variant["lang"], seed)
    with_and_without_limits(alike, text, cramped(seed, monkeypatch), **variant)


@pytest.mark.parametrize("name", ["control", "exceptions", "forms", "macros", "modules"])
def test_the_programs_with_reference_answers(alike, name):
    text = (TESTS / "languages" / "scheme" / "answers" / f"{name}.scm").read_text(encoding="utf-8")
    for block in text.split("\n\n")[1:]:
        alike(block.rstrip().rpartition("\n")[0], [ALL_HOT], lang="scheme", max_steps=2000)


COUNT = {
    "scheme": "(define (count n) (if (= n 0) 0 (+ 1 (count (- n 1))))) (count {})",
    "letrec": "letrec count(n) = if zero?(n) then 0 else -((count -(n,1)),-1) in (count {})",
}


@pytest.mark.parametrize("lang", COUNT)
def test_max_depth_is_the_number_of_pending_calls(alike, lang):
    assert alike(COUNT[lang].format(90), lang=lang, max_depth=90)["answer"] == "90"
    assert "too deep" in alike(COUNT[lang].format(91), lang=lang, max_depth=90)["answer"][1]


def test_operands_that_nest_too_deep_are_stopped_though_no_call_is_made(alike):
    assert alike("-(" * 40 + "1" + ",1)" * 40, lang="let", max_depth=20)["answer"][0] == "limit"


def test_a_step_is_a_rewrite_that_leaves_more_to_evaluate(alike):
    # Eleven calls go into the body, and eleven tests go into a branch.
    assert alike(COUNT["scheme"].format(10), lang="scheme", max_steps=22)["answer"] == "10"
    assert "21 steps" in alike(COUNT["scheme"].format(10), lang="scheme", max_steps=21)["answer"][1]


@pytest.mark.parametrize(
    ("change", "answer"),
    [("(set! + *)", "(5 6)"), ("(define (+ a b) 'mine)", "(5 mine)"), ("(define + -)", "(5 -1)")],
)
def test_a_hot_procedure_sees_a_later_definition(alike, change, answer):
    text = f"(define (f) (+ 2 3)) (f) (f) (define before (f)) {change} (list before (f))"
    assert alike(text, lang="scheme")["answer"] == answer


def test_a_name_that_eval_adds_to_a_frame_hides_the_outer_one(alike):
    text = """(define (f x hide?)
                (let () (if hide? (eval '(define x 'inner) (the-environment))) (list x car)))
              (map (lambda (hide?) (car (f 'outer hide?))) '(#f #f #f #t #f))"""
    assert alike(text, lang="scheme")["answer"] == "(outer outer outer inner outer)"


def test_a_loop_of_jumps_alone_is_stopped(alike, monkeypatch):
    monkeypatch.setattr("eopl_repl.machine.limits._FREE_WORK", 1000)
    text = "(define k #f) ((cadr (list (call/cc (lambda (c) (set! k c))) k)) 0)"
    assert alike(text, lang="scheme", max_steps=10)["answer"][0] == "limit"


def test_a_loop_lets_go_of_the_stream_that_it_has_passed(monkeypatch):
    monkeypatch.setattr(running, "HOT", ALL_HOT)
    monkeypatch.setattr(driver, "_STRETCH", 500)
    text = """(define (from n) (cons-stream n (from (+ n 1))))
              (define (walk s n) (if (= n 0) (display n) (walk (stream-cdr s) (- n 1))))
              (list (walk (from 0) 5000))"""
    gc.collect()
    alive = [sum(type(item) is Promise for item in gc.get_objects())]
    program = Session().program(Source(text), {"lang": "scheme"})
    program.answer(lambda _: alive.append(sum(type(item) is Promise for item in gc.get_objects())))
    assert alive[1] - alive[0] < 1000


@pytest.mark.parametrize(
    ("lang", "text", "answer"),
    [
        (
            "scheme",
            '(define (secret mine) (list mine "secret" \'secret 98765)) (secret 4321)',
            None,
        ),
        (
            "letrec+",
            "letrec secret(mine) = let secret2 = 98765 in -(mine,1) in (secret 4321)",
            4320,
        ),
    ],
)
def test_no_text_of_a_program_becomes_python(monkeypatch, lang, text, answer):
    written = []

    def noting(source, *rest):
        written.append(source)
        return builtins.compile(source, *rest)

    monkeypatch.setattr(running, "HOT", ALL_HOT)
    monkeypatch.setattr(writing, "compile", noting, raising=False)
    assert eopl_repl.run(text, lang).value == str(answer or '(4321 "secret" secret 98765)')
    assert written
    assert not re.search("secret|mine|98765|4321", "".join(written))
