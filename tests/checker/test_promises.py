"""The checker's promises, for every notation, language and export, however it is set in a file."""

import random
import re

import pytest
from fuzzing import rounds

from eopl_repl import check
from eopl_repl.catalog import LANGUAGES

# Each § becomes a number of three digits, which no row has for any other reason.
LET = "let a = § in if zero?(a) then § else -(a,-(§,x))"
PROC = "let k = § in let f = proc (n) -(n,k) in (f -(§,§))"
LETREC = "letrec f(n) = if zero?(n) then § else -((f -(n,1)),§) in (f 1)"
EXPLICIT = "let r = newref(§) in begin setref(r,§); -(deref(r),§) end"
IMPLICIT = "let a = § in let f = proc (n) set a = n in begin (f §); -(a,§) end"
PAIRS = "let p = newpair(§,§) in begin setleft p = §; left(p) end"
RAISES = "try -(§,raise §) catch (e) -(e,§)"
SCHEME = "(define (f n) (if (= n 0) 1 (+ § (f (- n 1)))))\n(+ (f 1) (let ((v §)) (* v 2)))"
TYPED = "let f = proc (n : int) zero?(-(n,§)) in if (f §) then § else x"
INFERRED = "proc (f : ?) proc (n : ?) if zero?(n) then § else -((f n),§)"

PURE = {"let": LET, "proc": PROC, "letrec": LETREC}
STATE = {"explicit-refs": EXPLICIT, "implicit-refs": IMPLICIT, "mutable-pairs": PAIRS}
TYPES = {"checked": TYPED, "inferred": INFERRED}


def with_extensions(programs):
    return [(lang + plus, program) for lang, program in programs.items() for plus in ("", "+")]


RUNS = with_extensions({**PURE, **STATE, "exceptions": RAISES, "checked": TYPED})
RUNS += with_extensions({"lexaddr": PROC, "inferred": f"(({INFERRED} proc (z : ?) z) §)"})
PLAIN_RUNS = [(lang, program) for lang, program in RUNS if not lang.endswith("+")]
ANSWERS = [
    *[(lang, program, "trace") for lang, program in RUNS],
    *[(lang, program, "trace --view=tree") for lang, program in PLAIN_RUNS],
    *[(lang, program, "trace --style=continuations") for lang, program in PLAIN_RUNS],
    *[(*one, "trace --style=substitution") for one in with_extensions(PURE)],
    *[(*one, "type --view=tree") for one in with_extensions(TYPES)],
    *[(*one, "type --view=equations") for one in with_extensions({"inferred": INFERRED})],
    ("statements", "var a; {a = §; print -(a,§)}", "trace"),
    ("prefix", "(- § - § §)", "trace"),
    ("lexaddr", PROC, "translate --view=chain"),
    ("scheme", SCHEME, "trace --style=substitution"),
    ("scheme", SCHEME, "trace --style=substitution --call=name"),
    ("proc", PROC, "trace --call=name"),
    ("proc", PROC, "trace --call=need"),
    ("proc", PROC, "trace --call=need --view=tree --detail=full"),
]
EXPORTS = ["--format=text", "--ascii", "--width=40", "--format=latex", "--format=html"]
PROSE = [
    "We are asked to show how the interpreter gets its answer.",
    "This took me about 20 minutes, and I worked with nobody.",
    "Recall from page 71 that operands are evaluated first.",
    "Здесь всё делается по правилам.",
    "See the lecture of 12 March (slides 4 and 5).",
    "TODO: ask whether this is on the exam!",
    "In general, T(n) = O(n) for such a process.",
]
SETTINGS = {
    "as printed": lambda text: text,
    "in comments": lambda text: "".join(f";; {row}" for row in text.splitlines(keepends=True)),
    "in Markdown": lambda text: f"# Homework 3\n\n```\n{text}```\n",
}
CLAIM = re.compile(r"(?<![\w#.{])[1-9]\d\d\b|\bint\b|\bbool\b")
CHANGES = {"int": "bool", "bool": "int"}

each_answer = pytest.mark.parametrize(
    ("lang", "program", "command"), ANSWERS, ids=[f"{one[0]} {one[2]}" for one in ANSWERS]
)


@pytest.fixture
def answer(eopl, lang, program, command):
    """What we print for the program, with random numbers in it."""

    def printed(rng, export="--format=text"):
        text = re.sub("§", lambda _: str(rng.randrange(100, 1000)), program)
        finished = eopl(*command.split(), "--lang", lang, export, "-e", text)
        assert finished.status == 0, finished.err
        return finished.out

    return printed


@pytest.fixture
def judged(lang, command):
    call = re.search(r"--call=(\w+)", command)
    return lambda text: check(text, lang, call=call[1] if call else "value")


def seeds(*case):
    return [random.Random(f"{case}{number}") for number in range(rounds(1))]


def test_every_language_with_a_derivation_is_tried():
    untried = set(LANGUAGES) - {lang for lang, _, _ in ANSWERS}
    assert untried == {"lc"}  # It has no numbers to change.


@each_answer
def test_every_export_of_ours_is_right(answer, judged, lang, command):
    for rng in seeds(lang, command):
        for export in EXPORTS:
            text = answer(rng, export)
            found = judged(text)
            assert found.verdict == "right", f"{text}\n{found.message}"


@each_answer
def test_no_prose_around_a_right_answer_makes_a_line_wrong(answer, judged, lang, command):
    for rng in seeds(lang, command):
        for setting in SETTINGS.values():
            text = setting(answer(rng))
            assert judged(text).verdict == "right", text
            rows = text.splitlines()
            steps = [at for at, row in enumerate(rows) if re.match(r"(;; )?=", row)]
            for at in sorted([0, len(rows), *rng.sample(steps, min(len(steps), 2))], reverse=True):
                rows.insert(at, rng.choice(["", "; "]) + rng.choice(PROSE))
            found = judged(text := "\n".join(rows))
            assert found.verdict != "wrong", f"{text}\n{found.message}"


@each_answer
def test_one_changed_claim_is_never_right(answer, judged, lang, command):
    """No other row has the new number, and no expression here has both types."""
    for rng in seeds(lang, command):
        for export, setting in [
            *[("--format=text", setting) for setting in SETTINGS.values()],
            ("--format=latex", SETTINGS["as printed"]),
        ]:
            text = answer(rng, export)
            claim = rng.choice(claims_in(text, export, is_of_types=command.startswith("type")))
            changed = CHANGES.get(claim[0], "918273")
            text = setting(text[: claim.start()] + changed + text[claim.end() :])
            assert judged(text).verdict != "right", text


def claims_in(text, export, is_of_types):
    """A number that stands only once may be any number, and tenv0 and a remark claim nothing."""
    start = text.index(r"\def\Rexp") if "latex" in export else 0
    remarks = r"(?m)(?:^|  ); .*|^ *%.*|\\Why\{.*|.*(?:tenv0|tenv\}\{0\}) = \[.*"
    blanked = re.sub(remarks, lambda remark: " " * len(remark[0]), text)
    found = list(CLAIM.finditer(blanked, start))
    words = [claim[0] for claim in found]
    return [
        claim
        for claim in found
        if (claim[0] in CHANGES) == is_of_types and words.count(claim[0]) > 1
    ]


@pytest.mark.parametrize("view", ["chain", "tree"])
@pytest.mark.parametrize("export", ["latex", "html"])
def test_the_export_of_a_program_that_fails_is_right(eopl, view, export):
    program = "-(print(1), car(list()))"
    text = eopl("trace", "--view", view, "--format", export, "-e", program).out
    assert check(text).verdict == "right"
