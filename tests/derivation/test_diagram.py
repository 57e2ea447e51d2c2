"""What a diagram holds. The expected frames follow from the rules of the environment model."""

import json
from itertools import islice

import pytest

from eopl_repl.derivation.diagram import PANE, WHOLE, diagram_at
from eopl_repl.derivation.run import Run
from eopl_repl.derivation.value_of.lines import lines_of
from eopl_repl.machine.world import KEPT
from eopl_repl.session.state import Session
from eopl_repl.syntax.source import Source

COUNTER = "(define counter (let ((count 0)) (lambda () (set! count (+ 1 count)) count)))"
DOUBLE = "letrec double(x) = if zero?(x) then 0 else -((double -(x,1)), -2) in (double 2)"
LOOP = "(define (loop n) (if (= n 0) 'done (loop (- n 1))))"


@pytest.fixture
def drawn(eopl):
    def call(text, *flags, lang="scheme"):
        return json.loads(
            eopl("diagram", "--lang", lang, "--format", "json", *flags, "-e", text).out
        )

    return call


@pytest.fixture
def last_drawn(eopl):
    def call(*entries, lang="scheme"):
        out = eopl("--lang", lang, stdin="\n".join([*entries, ":diagram --format json"])).out
        return json.loads(out.splitlines()[-1])

    return call


def parents(diagram):
    return {frame["name"]: frame["parent"] for frame in diagram["frames"]}


def bindings(diagram, name):
    return next(frame["bindings"] for frame in diagram["frames"] if frame["name"] == name)


def live(diagram):
    return [frame["name"] for frame in diagram["frames"] if frame["live"]]


def watched(text, count=None):
    program = Session().program(Source(text), {"lang": "scheme"})
    program.world.keep(None)
    run = Run(program)
    return run, list(islice(lines_of(run), count))


def test_a_call_s_frame_points_where_its_procedure_does(drawn):
    diagram = drawn(f"{COUNTER} (counter) (counter)")
    assert parents(diagram) == {"GE": None, "E1": "GE", "E2": "E1", "E3": "E1"}
    assert bindings(diagram, "GE") == {"counter": {"procedure": "P1"}}
    assert bindings(diagram, "E1") == {"count": {"value": "2"}}
    assert [(p["name"], p["parameters"], p["env"]) for p in diagram["procedures"]] == [
        ("P1", [], "E1")
    ]
    assert (live(diagram), diagram["result"]) == (["GE", "E1"], {"value": "2"})


def test_frames_live_hides_dead_frames_and_what_only_they_hold(drawn):
    diagram = drawn("((lambda (l) (car l)) (list 1))", "--frames", "live")
    assert (parents(diagram), diagram["procedures"], diagram["pairs"]) == ({"GE": None}, [], [])


def test_a_shared_or_cyclic_pair_is_there_once(drawn):
    diagram = drawn("(define a (list 1)) (define b (cons a a)) (set-cdr! a b)")
    assert [(pair["name"], pair["car"], pair["cdr"]) for pair in diagram["pairs"]] == [
        ("C1", {"value": "1"}, {"pair": "C2"}),
        ("C2", {"pair": "C1"}, {"pair": "C1"}),
    ]


@pytest.mark.parametrize(
    "holder",
    [
        "(delay n)",
        "(cons-stream 1 n)",
        "(vector (lambda () n))",
        "(box (lambda () n))",
        "(let ((p (delay (lambda () n)))) (force p) p)",
        "(let ((t (make-equal-hash-table))) (hash-table-set! t 1 (lambda () n)) t)",
        "(car (list (call/cc (lambda (k) k)) n))",
    ],
)
def test_a_frame_is_live_while_any_kind_of_value_holds_it(drawn, holder):
    record = "(define-record-type a-box (box it) box? (it it))"
    program = f"{record} (define (make n) {holder}) (define kept (make 1))"
    assert "E1" in live(drawn(program))
    assert live(drawn(f"{program} (set! kept 0)")) == ["GE"]


def test_the_result_keeps_its_frames_live(drawn):
    assert live(drawn("let a = 1 in let b = 2 in proc (x) a", lang="proc")) == ["ρ0", "ρ1", "ρ2"]


def test_a_line_shows_the_values_and_the_frames_of_its_time():
    run, lines = watched(f"{COUNTER} (counter) (counter)")
    seen = []
    for line in reversed(lines):
        diagram = diagram_at(run, line, WHOLE)
        counts = [slot.text for frame in diagram.frames[1:2] for _, slot in frame.bindings]
        state = (len(diagram.frames), diagram.current, *counts)
        seen += [state] * (seen[-1:] != [state])
    assert seen[::-1] == [
        (1, "GE"),
        (2, "E1", "0"),
        (2, "GE", "0"),
        (3, "E2", "0"),
        (3, "E2", "1"),
        (3, "GE", "1"),
        (4, "E3", "1"),
        (4, "E3", "2"),
        (4, "GE", "2"),
    ]


def test_a_value_that_a_pending_call_gets_later_is_not_there_yet():
    run, lines = watched("(define (id x) x) (list (id 1) (id (lambda () 2)) (id (list 3)))")
    for line in lines:
        diagram = diagram_at(run, line, WHOLE)
        assert len(diagram.procedures) == line.moment.procedures
        assert not diagram.pairs or line.moment.frames >= 2


def test_at_takes_the_line_numbers_of_the_trace(eopl, drawn):
    trace = eopl("trace", "--format", "jsonl", "-e", DOUBLE).out.splitlines()
    at = next(line["line"] for line in map(json.loads, trace) if "ρ3" in line["where"])
    assert "ρ3" not in parents(drawn(DOUBLE, "--at", at - 1, lang="letrec"))
    diagram = drawn(DOUBLE, "--at", at, lang="letrec")
    assert (diagram["current"], live(diagram)) == ("ρ3", ["ρ0", "ρ1", "ρ2", "ρ3"])


@pytest.mark.parametrize(("at", "message"), [(0, "count from 1"), (3, "the trace has 2 lines")])
def test_a_line_that_the_trace_lacks_is_wrong_usage(eopl, at, message):
    status, out, err = eopl("diagram", "--at", at, "-e", "x")
    assert (status, out) == (2, "") and message in err


def test_a_failing_program_gets_its_diagram_and_then_its_error(eopl, drawn):
    program = "(define (f n) (+ 1 (g n))) (define (g m) (car m)) (f 5)"
    diagram = drawn(program)
    assert (diagram["current"], live(diagram)) == ("E2", ["GE", "E1", "E2"])
    assert diagram["error"]["kind"] == "type"
    status, out, err = eopl("diagram", "--lang", "scheme", "-e", program)
    assert status == 1 and "m: 5" in out and err.startswith("Error (type)")


def test_extend_env_rec_holds_code_and_each_lookup_builds_a_closure(drawn):
    diagram = drawn(DOUBLE, lang="letrec")
    assert bindings(diagram, "ρ1")["double"]["parameters"] == ["x"]
    assert [procedure["env"] for procedure in diagram["procedures"]] == ["ρ1"] * 3


def test_the_circular_representation_has_one_closure_that_points_back(drawn):
    diagram = drawn(DOUBLE, "--rep", "circular", lang="letrec")
    assert bindings(diagram, "ρ1") == {"double": {"procedure": "P1"}}
    assert [procedure["env"] for procedure in diagram["procedures"]] == ["ρ1"]


def test_the_outer_frames_of_an_initial_chain_count_down(drawn):
    diagram = drawn("d", "--env", "[d=6][y=8][z=9]", lang="let")
    assert list(parents(diagram).items()) == [("ρ-2", None), ("ρ-1", "ρ-2"), ("ρ0", "ρ-1")]
    assert bindings(diagram, "ρ-1") == {"y": {"value": "8"}}


def test_under_dynamic_scope_a_procedure_holds_no_frame(drawn):
    program = "let f = let a = 1 in proc (x) x in let b = 2 in (f f)"
    diagram = drawn(program, "--scope", "dynamic", lang="proc")
    assert parents(diagram)["ρ4"] == "ρ3"
    assert (diagram["procedures"][0]["env"], live(diagram)) == (None, ["ρ0"])


def test_the_repl_shows_a_scheme_session_without_running_anything(last_drawn):
    diagram = last_drawn(COUNTER, "(counter)", ":diagram")
    assert list(parents(diagram)) == ["GE", "E1", "E2"]
    assert bindings(diagram, "E1") == {"count": {"value": "1"}}


def test_looking_at_a_line_leaves_the_session_as_it_was(last_drawn):
    entries = (COUNTER, "(counter)")
    assert last_drawn(*entries, ":diagram --at 6", ":diagram --at 99") == last_drawn(*entries)


@pytest.mark.parametrize("look", [":diagram 1", ":diagram --at 3 (2d-put! 'a 'b 0)"])
def test_a_diagram_leaves_the_procedures_of_a_table_in_their_frames(eopl, look):
    entries = ["(define x 1)", "(2d-put! 'a 'b (lambda () x))", look, "(set! x 5)"]
    ran = eopl("--lang", "scheme", stdin="\n".join([*entries, "((2d-get 'a 'b))"]))
    assert (ran.status, ran.out.splitlines()[-1]) == (0, "5")


def test_the_repl_shows_the_last_program_of_the_let_family(last_drawn):
    diagram = last_drawn(":let y = 7", "let a = 1 in a", "let b = y in b", lang="let")
    assert bindings(diagram, "ρ2") == {"b": {"value": "7"}} and len(diagram["frames"]) == 3


@pytest.mark.parametrize("entry", ["(loop 999)", ":diagram (loop 999)"])
def test_a_session_keeps_only_its_newest_dead_frames_and_says_so(last_drawn, entry):
    diagram = last_drawn(COUNTER, LOOP, entry)
    newest = [f"E{number}" for number in range(1002 - KEPT, 1002)]
    assert list(parents(diagram)) == ["GE", "E1", *newest]
    assert diagram["frames_not_kept"] == 1000 - KEPT


def test_a_program_s_diagram_has_every_frame(drawn):
    assert list(parents(drawn(f"{LOOP} (loop 999)"))) == ["GE", *(f"E{n}" for n in range(1, 1001))]


@pytest.mark.parametrize(
    "program",
    [
        "(define (id x) x) (define (f n) (+ (id 1) (f (+ n 1)))) (f 0)",
        "(define (f n l) (f (+ n 1) (cons (lambda () n) l))) (f 0 '())",
        "(define (f n) (f (+ n 1))) (f 0)",
    ],
)
def test_a_glance_is_small_and_is_right_about_what_it_shows(program):
    run, lines = watched(program, 6000)
    for line in (lines[-1], lines[10], lines[3000]):
        glance, whole = diagram_at(run, line), diagram_at(run, line, WHOLE)
        states = {frame.name: frame.state for frame in whole.frames}
        assert all(states[frame.name] == frame.state for frame in glance.frames)
        assert glance.current == whole.current
        assert len(glance.frames) <= PANE.live_frames + PANE.dead_frames
        assert bool(glance.notes) == (len(glance.frames) < len(whole.frames))
