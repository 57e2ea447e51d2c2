import pytest
from views import DOUBLE, viewed

LOOP = "letrec loop(n) = if zero?(n) then 7 else (loop -(n,1)) in (loop {})"


@pytest.fixture
def calls(eopl):
    return lambda *words: viewed(eopl, "calls", *words).splitlines()


def test_each_call_is_indented_under_the_one_that_waits_for_it(calls):
    assert calls(DOUBLE.format(2)) == [
        "(double ⌈2⌉)",
        "│ (double ⌈1⌉)",
        "│ │ (double ⌈0⌉)",
        "│ │ = ⌈0⌉",
        "│ = ⌈2⌉",
        "= ⌈4⌉",
    ]


@pytest.mark.parametrize(
    "flags", [("--rep", "procedural"), ("--rep", "circular"), ("--detail", "full")]
)
def test_the_calls_do_not_depend_on_representation_or_detail(calls, flags):
    assert calls(DOUBLE.format(2), *flags) == calls(DOUBLE.format(2))


def test_tail_calls_stay_at_one_depth_and_return_once(calls):
    assert calls(LOOP.format(2)) == [
        "(loop ⌈2⌉)",
        "(loop ⌈1⌉)  ; tail call",
        "(loop ⌈0⌉)  ; tail call",
        "= ⌈7⌉",
    ]


def test_a_result_that_no_call_returns_is_given_too(calls):
    assert calls("let f = proc (y) y in -((f 5), (f 2))")[-2:] == ["= ⌈2⌉", "result: ⌈3⌉"]


def test_a_program_without_calls_says_so(calls):
    result, note = calls("-(x,1)")
    assert result == "result: ⌈9⌉"
    assert "None" in note


def test_a_nameless_procedure_is_written_out_with_its_environment(calls):
    assert calls("(proc (y) y 3)", "--env", "[a=1]") == [
        "((procedure y <<y>> ρ0) ⌈3⌉)",
        "  where ρ0 = [a=⌈1⌉]",
        "= ⌈3⌉",
    ]


def test_deep_recursion_fits_a_narrow_ascii_page(calls):
    lines = calls(DOUBLE.format(2000), "--max-lines", 0, "--width", 40, "--ascii")
    assert len(lines) == 2 * 2001
    assert all(len(line) <= 40 and line.isascii() for line in lines)
    assert lines[2000].endswith("[2000] (double (num-val 0))")


def test_past_max_lines_it_counts_the_rest_and_gives_the_result(calls):
    *shown, gap, result = calls(DOUBLE.format(10), "--max-lines", 3)
    assert len(shown) == 3
    assert "18 lines left out: --max-lines 0" in gap
    assert result == "= ⌈20⌉"


def test_an_endless_program_shows_its_calls_up_to_the_limit(eopl):
    finished = eopl("trace", "--view", "calls", "-e", LOOP.format(-1), "--max-steps", 100)
    assert finished.out.splitlines()[1] == "(loop ⌈-2⌉)  ; tail call"
    assert (finished.status, finished.err[:13]) == (1, "Error (limit)")


def test_an_argument_is_shown_as_it_was_when_it_was_passed(calls):
    program = "(define (spoil p) (set-car! p 9) p) (spoil (list 1 2))"
    call, returned = calls(program, "--lang", "scheme")
    assert "(1 2)" in call
    assert "(9 2)" in returned


def test_calls_made_by_map_and_what_they_print_are_shown(calls):
    program = "(define (show x) (display x) (display x) x) (length (map show '(1 2)))"
    lines = [" ".join(line.split()) for line in calls(program, "--lang", "scheme")]
    assert lines == [
        *("(show 1)", "│ ; output: 11", "= 1"),
        *("(show 2)", "│ ; output: 22", "= 2"),
        "result: 2",
    ]


def test_a_call_that_a_continuation_leaves_never_returns(calls):
    program = """
        (define (inner k) (+ 1 (k 5)))
        (define (outer k) (* 2 (inner k)))
        (+ 100 (call/cc outer))"""
    outer, inner, jump, returned, result = calls(program, "--lang", "scheme")
    assert outer.startswith("(outer ")
    assert inner.startswith("│ (inner ")
    assert jump.endswith("5)  ; jumps out of 1 call")
    assert (returned, result) == ("= 5  ; after a jump", "result: 105")


def test_only_the_named_procedures_are_shown_and_counted_in_the_depth(calls):
    program = """(define (leaf n) n) (define (middle n) (+ 1 (leaf n)))
                 (define (top n) (* 2 (middle n))) (top 3)"""
    shown = calls(program, "--lang", "scheme", "--only", "top,leaf", "--ascii")
    assert shown == ["(top 3)", "| (leaf 3)", "| = 3", "= 8"]


def test_a_name_that_is_never_called_is_pointed_out(calls):
    assert "as duoble. Did you mean double?" in " ".join(
        calls(DOUBLE.format(1), "--only", "duoble")
    )


@pytest.mark.parametrize("words", [["--only", ","], ["--only", "f", "--view", "tree"]])
def test_only_needs_names_and_the_call_view(eopl, words):
    assert eopl("trace", *words, "-e", "1").status == 2


@pytest.mark.parametrize(
    "made",
    [
        "(node 'a (list (leaf) (node \"b\" '())))",
        "(node '(1 x) (cons 1 (leaf)))",
        "(vector (leaf) 2)",
    ],
)
def test_with_only_a_datatype_is_written_as_it_was_made(calls, made):
    program = f"""(define-datatype t t? (leaf) (node (label always?) (rest always?)))
                  (define (f x) x) (f {made})"""
    assert calls(program, "--lang", "scheme", "--only", "f") == [f"(f {made})", f"= {made}"]


def test_with_only_an_environment_is_written_once_and_then_goes_by_name(calls):
    program = """(define-datatype env env? (empty) (extend (var symbol?) (saved env?)))
                 (define (walk n env) (if (= n 0) 0 (walk (- n 1) (extend 'x env))))
                 (walk 2 (empty))"""
    assert calls(program, "--lang", "scheme", "--only", "walk") == [
        "(walk 2 (empty))",
        "(walk 1 ρ0)  ; tail call",
        "  where ρ0 = (extend 'x (empty))",
        "(walk 0 ρ1)  ; tail call",
        "  where ρ1 = (extend 'x ρ0)",
        "= 0",
    ]


@pytest.mark.parametrize(
    ("lang", "program", "value"),
    [
        ("exceptions", "let f = proc (n) -(1, raise n) in (f 7)", "⌈7⌉"),
        ("scheme", "(define (f n) (- 1 (raise n))) (f 7)", "7"),
    ],
)
def test_a_raise_has_its_row_though_nothing_catches_it(eopl, lang, program, value):
    out = eopl("trace", "--view=calls", "--lang", lang, "-e", program).out
    assert out.splitlines() == [f"(f {value})", f"│ (raise {value})  ; nothing catches it"]


def test_an_error_is_no_raise(eopl):
    out = eopl("trace", "--view=calls", "--lang=scheme", "-e", '(define (f) (error "x")) (f)').out
    assert out == "(f)\n"


@pytest.mark.parametrize(("call", "times"), [("value", 4), ("name", 18), ("need", 4)])
def test_a_built_in_is_shown_and_counted_when_it_is_named(calls, call, times):
    exercise_1_20 = "(define (gcd a b) (if (= b 0) a (gcd b (remainder a b)))) (gcd 206 40)"
    rows = calls(exercise_1_20, "--lang", "scheme", "--call", call, "--only", "remainder")
    assert rows[:2] == ["(remainder 206 40)", "= 6"]
    assert sum(row.startswith("(remainder") for row in rows) == times
    assert rows[-1] == f"The built-in remainder was called {times} times."


def test_a_built_in_that_calls_procedures_counts_once(calls):
    rows = calls("(for-each abs (map - '(1 2)))", "--lang", "scheme", "--only", "for-each,abs")
    assert rows[-2:] == [
        "The built-in for-each was called 1 time.",
        "The built-in abs was called 2 times.",
    ]
