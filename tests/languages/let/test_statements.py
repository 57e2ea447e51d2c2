"""The language of exercise 4.22."""

import tracemalloc

import pytest

import eopl_repl

COUNT = "var n; {{n = {}; while not(zero?(n)) var m; {{m = -(n,1); n = m}}; print n}}"


@pytest.mark.parametrize(
    ("program", "output"),
    [
        ("var a,b; {a = 3; b = 4; print +(a,b)}", "7"),
        ("var a,z; {a = 3; z = 0; while not(zero?(a)) {z = +(z,4); a = -(a,1)}; print z}", "12"),
        ("var a; {a = 3; print a; var a; {a = 4; print a}; print a}", "3 4 3"),
        ("var f; {f = proc (a,b) *(a,b); print (f 4 v)}", "20"),
        ("if zero?(x) print 1 {}", ""),
        ("print letrec f(a,b) = if zero?(a) then b else (f -(a,1) +(b,2)) in (f 3 0)", "6"),
    ],
)
@pytest.mark.parametrize("settings", [{}, {"truth": "int"}, {"call": "need"}, {"rep": "circular"}])
def test_a_program_prints_and_has_no_value(program, output, settings):
    result = eopl_repl.run(program, "statements", **settings)
    assert (result.value, result.output.split()) == (None, output.split())


@pytest.mark.parametrize(
    ("program", "kind", "column", "said"),
    [
        ("var a; print -(1,a)", "user", 18, "uninitialized variable a"),
        ("while 1 print 1", "type", 7, "expected a boolean"),
        ("y = 1", "unbound", 1, "y"),
        ("var a,a; {}", "syntax", 7, "bound twice"),
        ("-(x,1)", "syntax", 1, "not a whole program"),
    ],
)
def test_an_error_points_at_its_cause(program, kind, column, said):
    with pytest.raises(eopl_repl.EoplError) as raised:
        eopl_repl.run(program, "statements")
    assert (raised.value.kind, raised.value.column) == (kind, column)
    assert said in raised.value.message


@pytest.mark.parametrize(
    ("program", "suggested"),
    [
        ("var a; print a", "--lang statements"),
        ("print(1)", "--lang implicit-refs+"),
        ("newref(1)", "--lang explicit-refs)"),
    ],
)
def test_another_language_suggests_it_only_for_a_statement(eopl, program, suggested):
    assert suggested in " ".join(eopl("run", "--lang", "implicit-refs", "-e", program).err.split())


def test_a_loop_takes_no_space():
    def peak(turns):
        tracemalloc.start()
        assert eopl_repl.run(COUNT.format(turns), "statements", max_depth=20).output == "0\n"
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(500)
    assert peak(2500) < peak(500) + 100_000


def test_var_declares_its_names_for_the_statement_after_it(eopl):
    free = eopl("free", "--lang", "statements", "-e", "{var a; while b a = c; print a}")
    assert free.out.split() == ["b", "c", "a"]


def test_let_binds_an_expression(eopl):
    assert eopl("--lang", "statements", stdin=":let y = x\nprint y\n").out.endswith("\n10\n")
