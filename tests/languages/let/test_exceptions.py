"""Section 5.4 and exercise 5.42. ANSWERS are those of the authors' interpreter."""

import pytest

from eopl_repl import EoplError, run

ANSWERS = [
    ("try 33 catch (m) nope", "33"),
    ("try -(1, raise 44) catch (m) m", "44"),
    ("let k = 1 in try let k = 50 in raise 3 catch (e) -(e,k)", "2"),
    ("try try raise 1 catch (e) raise -(e,-5) catch (e) -(e,-10)", "16"),
    ("let f = proc (y) raise y in -(try (f 9) catch (e) -(e,1), 2)", "6"),
    ("try (try proc (y) raise y catch (e) 1 7) catch (e) -(e,2)", "5"),
    ("try raise raise 1 catch (e) -(e,3)", "-2"),
    ("try raise list(1,2) catch (e) cdr(e)", "(2)"),
]
JUMPS = [
    ("+(1, letcc k in +(100, throw 5 to k))", "6"),
    ("+(1, letcc k in 2)", "3"),
    # Back into a `let` that has ended, and into a `try` that has.
    (
        "let p = letcc k in list(k) in if null?(cdr(p)) then throw list(0,7) to car(p) else p",
        "(0 7)",
    ),
    (
        "let p = try let q = letcc k in list(k) in if null?(cdr(q)) then q else raise 8"
        " catch (e) list(0,e) in if null?(cdr(p)) then throw list(0,0) to car(p) else p",
        "(0 8)",
    ),
]
CAUGHT = "let f = proc (y) -(1, raise y) in try -((f 3),2) catch (e) -(e,x)"


@pytest.mark.parametrize(
    ("lang", "program", "value"),
    [("exceptions", *row) for row in ANSWERS] + [("exceptions+", *row) for row in JUMPS],
)
def test_answers(eopl, lang, program, value):
    assert eopl("run", "--lang", lang, "-e", program).out == f"{value}\n"


@pytest.mark.parametrize(
    ("program", "kind", "column"),
    [
        ("-(22, raise 13)", "uncaught", 7),
        ("try raise 1 catch (e) raise 2", "uncaught", 23),
        ("try -(zero?(0),1) catch (e) 0", "type", 7),
        ("throw 1 to 2", "type", 12),
        ("letcc k in (k 1)", "type", 13),
    ],
)
def test_errors(program, kind, column):
    with pytest.raises(EoplError) as raised:
        run(program, lang="exceptions+")
    assert (raised.value.kind, raised.value.column) == (kind, column)


def test_one_line_drops_the_pending_work_and_names_the_handler(eopl):
    rows = eopl("trace", "--lang", "exceptions", "--width", 200, "-e", CAUGHT).out.splitlines()
    at = next(n for n, row in enumerate(rows) if "caught by" in row)
    assert rows[at - 1].startswith("= (try (- (- 1 (raise ⌈3⌉)) 2) ")
    assert rows[at].startswith("= (value-of <<-(e,x)>> ρ3) ")
    assert rows[at].endswith("; raise: drops 2 pending, caught by the try at 1:35")
    assert rows[at + 1].strip() == "where ρ3 = [e=⌈3⌉]ρ1"


def test_the_tree_and_the_calls_show_what_was_abandoned(eopl):
    words = ("trace", "--lang", "exceptions", "-e", CAUGHT, "--view")
    assert "(value-of <<(f 3)>> ρ1) escapes" in eopl(*words, "tree").out
    assert "(raise ⌈3⌉)  ; jumps out of 1 call" in eopl(*words, "calls").out


def test_substitution_can_raise_but_stops_at_a_continuation(eopl):
    words = ("trace", "--lang", "exceptions+", "--style", "substitution", "-e")
    assert "= -(3,10) " in eopl(*words, CAUGHT).out
    stopped = eopl(*words, JUMPS[0][0])
    assert "K1" not in stopped.out
    assert "a continuation" in stopped.err


def test_a_rules_file_may_raise_and_catch(eopl, tmp_path):
    rules = tmp_path / "more.rules"
    rules.write_text(
        "(value-of <<fail>> ρ) = (raise ⌈7⌉)\n"
        "(value-of <<code(exp)>> ρ) = (try (begin (value-of <<exp>> ρ) ⌈0⌉) (catch val val))"
    )
    assert eopl("run", "--rules", rules, "-e", "list(code(-(1,fail)), code(3))").out == "(7 0)\n"
