"""The tables of section 7.4, as students write them and as `type --view equations` does."""

import random
import re

import pytest
from fuzzing import SEED, rounds
from typed_programs import typed_programs, unannotated

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.types.table_quiz import TableTutor
from eopl_repl.checker.types.table_reading import find_tables
from eopl_repl.checker.types.tables import judge_tables
from eopl_repl.errors import IllTypedError
from eopl_repl.languages import _language
from eopl_repl.session.state import Session
from eopl_repl.syntax.layout import flat
from eopl_repl.syntax.rows import plain
from eopl_repl.syntax.source import Source


def verdicts(text, program=None, max_skip=None, **changes):
    session = Session()
    source, settings = session.read(Source(text), changes)
    assignment = Assignment(settings, session.scope(settings).env, max_skip=max_skip)
    if program:
        (exp,) = assignment.language.parse(Source(program))
        assignment = assignment._replace(program=exp)
    return [judge_tables(one, assignment) for one in find_tables(source, assignment.language)]


def judged(text, **options):
    """The verdict, and the text of each row that has a problem."""
    (verdict,) = verdicts(text, **options)
    rows = [" ".join(text.splitlines()[mark.line - 1].split()) for mark in verdict.problems]
    return verdict.name, rows


def message(text, **options):
    return verdicts(text, **options)[0].problems[0].message


NAMES = """\
Expression         Type variable
f                  tf
proc (f) (f 11)    t0
(f 11)             t1

"""
RULES = """\
Expression         Equations
proc (f) (f 11)    t0 = tf -> t1
(f 11)             tf = int -> t1

"""
FIRST_STEP = """\
Equations          Substitution
t0 = tf -> t1      tf = int -> t1

"""
LAST_STEP = """\
Equations          Substitution
                   tf = int -> t1
                   t0 = (int -> t1) -> t1
"""
BOOK = NAMES + RULES + FIRST_STEP + LAST_STEP
LOOSE = "n = tn\nproc (n) zero?(n) = t0\nzero?(n) = t1\n\n"
ILL_TYPED = "p = tp\nproc (p) if p then p else 1 = t0\nif p then p else 1 = t1\n\n"


def in_markdown(text):
    def row(found):
        cells = [found[1].strip(), found[2]]
        cells = [f"${cell}$" if re.match(r"t\w", cell) else f"`{cell}`" for cell in cells]
        bar = "\n|---|---|" if found[1].startswith("E") else ""
        return f"| {' | '.join(cells).replace('``', '')} |{bar}"

    return re.sub(r"(?m)^(.{19})(.+)$", row, text)


@pytest.mark.parametrize(
    "text",
    [
        BOOK,
        in_markdown(BOOK),
        in_markdown(BOOK).replace("tf", "t_{f}").replace("->", r"\to"),
        BOOK.replace("tf", "Tf").replace("t0", "T0").replace("t1", "T1"),
        BOOK.replace("tf", "α ").replace("t0", "β ").replace("t1", "γ ").replace("->", "→ "),
        BOOK.replace("tf = int -> t1\n\nEq", "int -> t1 = tf\n\nEq"),
        re.sub(r"(?m)(?<=\S)  +|^ +", "\t", BOOK),
        BOOK.replace("\n\n", "\n\nNow we go on.\n\n"),
        BOOK.replace("f                  tf\n", ""),
        NAMES + RULES + "So the type is (int -> a) -> a.",
        "proc (a) a = t0\nThe type is t0 = (t1 -> t1)",
        "proc (n) zero?(n) = t0\nExpression          Equations\n"
        "proc (n) zero?(n)   t0 = tn -> bool, tn = int\nThe type is int -> bool",
        LOOSE + "t1 = bool\ntn = int\nt0 = tn -> t1\n   = int -> bool",
        LOOSE + "Solving:\nt0 = tn -> t1 = int -> bool  ; by substitution",
        "let a = 1\nin zero?(a) = t0\nzero?(a) = t1\nta = int, t0 = t1 = bool",
        LOOSE + "t0 = int -> bool\nIf n were tested, there would be no solution.",
        ILL_TYPED + "tp = bool\ntp = t1 = int  ; no such type exists",
        "f = tf\nproc (f) (f f) = t0\n(f f) = t1\ntf = tf -> t1\nSo there is no type.",
    ],
)
def test_right_tables(text):
    assert judged(text) == ("right", [])


@pytest.mark.parametrize(
    "text",
    [NAMES + RULES, NAMES + RULES + FIRST_STEP, LOOSE + "t0 = tn -> bool", ILL_TYPED + "tp = int"],
)
def test_tables_that_reach_no_type_are_unfinished(text):
    assert judged(text) == ("unfinished", [])


def test_a_slip_in_a_rule_is_followed_through():
    text = BOOK.replace("int", "bool")
    assert judged(text) == ("wrong", ["(f 11) tf = bool -> t1"])
    assert message(text) == (
        "The rule `call` does not give this equation. For `(f 11)` it gives tf = int -> t1."
    )


def test_a_slip_in_a_step_is_followed_through():
    text = NAMES + RULES + (FIRST_STEP + LAST_STEP).replace("int", "bool")
    assert judged(text) == ("wrong", ["t0 = tf -> t1 tf = bool -> t1"])


def test_an_equation_may_not_be_lost():
    assert "It has lost t0 = tf -> t1" in message(
        BOOK.replace("t0 = tf -> t1      tf", " " * 19 + "tf")
    )
    text = NAMES + RULES.replace("(f 11)             tf = int -> t1\n", "") + "The type is tf -> t1"
    assert "An equation of the rule `call` is missing" in message(text)


@pytest.mark.parametrize(
    ("above", "last"),
    [
        (LOOSE, "t0 = int -> int"),
        (LOOSE, "zero?(n) = int"),
        (LOOSE, "The program is ill-typed"),
        (LOOSE, "There is no such type."),
        (LOOSE, "The type is t0 = t1 -> t1"),
        (NAMES + RULES, "The type is (int -> int) -> int"),
        (ILL_TYPED, "The type is bool -> int"),
    ],
)
def test_a_false_ending_is_wrong(above, last):
    assert judged(above + last) == ("wrong", [last])


def test_not_everything_follows_where_there_is_no_solution():
    assert judged(ILL_TYPED + "t0 = bool\nno such type exists") == ("unread", ["t0 = bool"])


def test_what_cannot_be_read_is_not_blamed():
    assert judged(LOOSE + "t0 = t7 -> bool") == ("unread", ["t0 = t7 -> bool"])
    text = NAMES + RULES.replace("int -> t1", "bool ->") + FIRST_STEP.replace("int", "bool")
    assert judged(text)[0] == "unread"


@pytest.mark.parametrize("rows", ["a = t1\na = t2\n", "a = t2\na = t1\n"])
def test_two_binders_of_one_name_may_come_in_either_order(rows):
    names = "proc (a) proc (a) zero?(a) = t0\n" + rows
    assert judged(names + "t2 = int\nt0 = t1 -> (int -> bool)") == ("right", [])
    assert judged(names + "t2 = int\nt1 = int")[0] == "wrong"


def test_one_row_serves_twins_only_if_they_have_one_type():
    twice = "proc (f) -((f 1),(f 1)) = t0\n(f 1) = t1\nt1 = int\nt0 = (int -> int) -> int"
    assert judged(twice) == ("right", [])
    assert judged("proc (a) proc (a) zero?(a) = t0\na = ta\nta = int")[0] == "unread"


def test_one_name_for_two_types_is_wrong():
    assert judged(LOOSE.replace("t1", "tn") + "t0 = int -> bool") == ("wrong", ["zero?(n) = tn"])


def test_each_program_is_a_derivation_of_its_own():
    text = f"1.\n{LOOSE}t0 = bool\n\n2.\n{BOOK}"
    assert [one.name for one in verdicts(text)] == ["wrong", "right"]


def test_demands():
    assert judged(BOOK, program="proc(f)(f 11)", max_skip=0) == ("right", [])
    for verdict in (
        *verdicts(BOOK, program="proc (f) (f 12)"),
        *verdicts(BOOK, program="(f 11)"),
        *verdicts(NAMES + RULES + LAST_STEP, max_skip=0),
        *verdicts(NAMES + RULES + "The type is (int -> a) -> a", max_skip=0),
    ):
        assert [mark.problem.is_demand for mark in verdict.problems] == [True]
    assert judged(NAMES + RULES + LAST_STEP, max_skip=1) == ("right", [])
    assert judged(LOOSE + "t0 = int -> bool\ntn = int\nt1 = bool", max_skip=0) == ("right", [])
    assert judged(LOOSE + "t0 = int -> bool", max_skip=0)[0] == "wrong"


@pytest.mark.parametrize(
    "text",
    [
        "(type-of <<proc (a) a>> tenv0) = t1\n  where t1 = int -> int\nThe type is int",
        "(type-of (f x) tenv) = t1\nt1 = int",
        "(value-of <<let a = t in a>> ρ)\n= (value-of <<a>> [a=1]ρ)\n= t",
        "| Expression | Type variable |\n|---|---|\n| any | t |",
        "| Expression | Equations |\n|---|---|\n| x | y = t |",
        "(even 2) = true\n(odd 2) = true\nThere is no type error.",
        "let a = t\nin let b = t1\nin -(a,b)",
        "The program is short.\nWe let time = t\nand t = int",
    ],
)
def test_other_work_is_left_alone(text):
    assert verdicts(text) == []


def test_scheme_has_no_tables():
    assert verdicts('(display "\n(f x) = t1\nt1 = int', lang="scheme") == []


def own_tables(eopl, damage):
    """Each with its settings, and whether the program has a type."""
    rng = random.Random(SEED)
    programs = map(unannotated, typed_programs(SEED, rounds(40), damage))
    for program in [
        "3",
        "x",
        "proc (is-0?) (is-0? 1)",
        *(one for one in programs if len(one) < 130),
    ]:
        changes = rng.choice([{}, {"polymorphism": "let"}])
        flags = [f"--{name}={value}" for name, value in changes.items()]
        flags += [f"--width={rng.choice([24, 36, 80, 120])}", *rng.choice([[], ["--ascii"]])]
        shown = eopl("type", "--view=equations", "--max-lines=0", *flags, "-e", program)
        if shown.out:
            yield shown.out + shown.err, changes, shown.status == 0


def test_our_own_tables_are_right(eopl):
    outcomes = set()
    for text, changes, has_type in own_tables(eopl, damage=0.1):
        assert judged(text, max_skip=0, **changes) == ("right", []), text
        outcomes.add(has_type)
    assert outcomes == {True, False}


def test_a_changed_type_is_never_right(eopl):
    """Every equation is true of the solution, so it is false with int for bool or bool for int."""
    rng, tried = random.Random(SEED), 0
    for text, changes, has_type in own_tables(eopl, damage=0):
        places = list(re.finditer(r";.*|\b(int|bool)\b", text))
        places = [place for place in places if place[1] and has_type]
        for place in rng.sample(places, min(2, len(places))):
            other = {"int": "bool", "bool": "int"}[place[1]]
            changed = text[: place.start()] + other + text[place.end() :]
            assert judged(changed, **changes)[0] in ("wrong", "unread"), changed
            tried += 1
    assert tried > 10


def tutor(program, max_skip=None, **changes):
    return TableTutor(Session().parsed(Source(program), changes), max_skip)


def test_the_quiz_asks_for_equations_then_steps_then_the_type():
    quiz = tutor("proc (f) zero?((f 1))")
    for asked, wrong, right, skipped in [
        ("proc (f) zero?((f 1)) give", "t0 = t1 -> tf", "tf -> t1 = t0", 0),
        ("does zero?((f 1)) give", "t1 = bool", "t1 = bool, t2 = int", 0),
        ("does (f 1) give", "tf = int -> int", "tf = int -> t2", 0),
        ("top equation", "drop", "t0 = tf -> t1", 0),
        ("top equation", "error", "t2 = int, t1 = bool, t0 = tf -> bool", 1),
        ("top equation", "tf = int -> bool", "tf = int -> int", 0),
        ("top equation", "tf = int -> int", "tf = int -> int, t0 = (int -> int) -> bool", 0),
        ("program's type", "(a -> int) -> bool", "(int -> int) -> bool", 0),
    ]:
        assert asked in quiz.question[-1]
        assert quiz.hint().advice
        assert isinstance(quiz.answer(Source(wrong)), Mistake)
        assert quiz.answer(Source(right)) == skipped
    assert quiz.is_done


def test_the_quiz_holds_to_max_skip():
    quiz = tutor("proc (f) (f f)", max_skip=0)
    quiz.reveal()
    quiz.reveal()
    assert quiz.answer(Source("error")).is_demand
    assert quiz.answer(Source("t0 = tf -> t1")) == 0
    assert quiz.answer(Source("error")) == 0
    assert quiz.is_done


@pytest.mark.parametrize("changes", [{}, {"polymorphism": "let"}])
def test_the_quiz_accepts_what_it_shows(changes):
    programs = map(unannotated, typed_programs(SEED, rounds(25), damage=0.05))
    for program in [one for one in programs if len(one) < 130]:
        shown, asked = tutor(program, **changes), tutor(program, 0, **changes)
        while not shown.is_done:
            try:
                answer = plain(flat(shown.reveal().term))
            except IllTypedError:
                answer = "error"
            assert asked.answer(Source(answer)) == 0, program
        assert asked.is_done


def test_tables_are_judged_with_the_polymorphism_that_is_set(eopl, check):
    flags = "--polymorphism", "let"
    program = "let f = proc (x) x in if (f zero?(0)) then (f 1) else 2"
    shown = eopl("type", *flags, "--view", "equations", "-e", program).out
    _language.cache_clear()  # As in a new process, the checker is the first to ask for types.
    assert check(shown, *flags)["verdict"] == "right"
