import io
import pickle
import subprocess
import sys
from fractions import Fraction

import pytest
from rich.console import Console

import eopl_repl
from eopl_repl import run, trace

DOUBLE = "letrec double(x) = if zero?(x) then 0 else -((double -(x,1)), -2) in (double {})"


@pytest.mark.parametrize(
    ("source", "same", "different"),
    [
        ("-(5,2)", ["3", 3, 3.0], ["3 ", 2, True, None, [3], 3.5]),
        ("1", [1], [True]),
        ("zero?(0)", ["#t", True], [1, False, 1.0]),
        ("list(1, list(2), zero?(1))", ["(1 (2) #f)", [1, [2], False]], [[1, 2, False]]),
        ("/(7,2)", ["7/2", Fraction(7, 2), 3.5], [3]),
    ],
)
def test_a_result_equals_its_written_value_and_the_python_value(source, same, different):
    result = run(source, division="exact")
    assert all(result == value for value in same)
    assert all(result != value for value in different)


@pytest.mark.parametrize(
    ("source", "same", "different"),
    [
        ("(sqrt 16.)", [4, 4.0, Fraction(4), "4.0"], ["4", [4]]),
        ("(list 1 .5 1e21 1/3)", [[1.0, Fraction(1, 2), 1e21, 1 / 3]], [[True, 0.5, 1e21, 1 / 3]]),
        ("(/ 1. 0.)", [float("inf")], [0]),
        ("(expt 10 5000)", [10**5000], [10**5000 + 1]),
        ('\'(a "b  c" (1 . 2))', [["a", '"b  c"', "(1 . 2)"]], [["a", '"b c"', "(1 . 2)"]]),
        ("'(None)", [["None"]], [[None], ["None", ""]]),
        ("(define a 1)", [None], [[], 0, ""]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_numbers_compare_as_numbers_at_any_depth(source, same, different):
    result = run(source, "scheme")
    assert all(result == value for value in same)
    assert all(result != value for value in different)


def test_a_result_is_false_only_for_false():
    assert [bool(run(source)) for source in ("zero?(1)", "zero?(0)", "0")] == [False, True, True]


def test_output_is_kept_and_nothing_is_printed(capsys):
    result = run("-(print(7), 3)")
    assert (result.value, result.output, str(result)) == ("-2", "7\n", "-2")
    assert trace("-(print(7), 3)").output == "7\n"
    assert capsys.readouterr() == ("", "")


def test_settings_are_keywords():
    source = "let f = proc (y) x in let x = 1 in (f 0)"
    assert run(source, env="[x=7]") == 7
    assert run(source, env="[x=7]", scope="dynamic") == 1


def test_a_path_is_read_and_its_ending_gives_the_language(tmp_path):
    (tmp_path / "id.lc").write_text("((lambda (x) x) y)", encoding="utf-16")
    with pytest.raises(eopl_repl.UnboundError, match="y"):
        run(tmp_path / "id.lc")
    with pytest.raises(eopl_repl.InputError):
        run(tmp_path / "missing.txt")


@pytest.mark.parametrize(
    ("source", "settings", "error"),
    [
        ("-(1,", {}, eopl_repl.ParseError),
        ("proc (x) x", {"lang": "let"}, eopl_repl.ParseError),
        ("bee", {}, eopl_repl.UnboundError),
        ("(1 2)", {}, eopl_repl.WrongTypeError),
        ("(proc (a) a 1 2)", {}, eopl_repl.ArityError),
        ("/(1,0)", {}, eopl_repl.DivisionByZeroError),
        ("cond end", {}, eopl_repl.NoMatchError),
        ("letrec f(n) = (f n) in (f 1)", {"max_steps": 50}, eopl_repl.LimitError),
        ("1", {"scop": "dynamic"}, eopl_repl.UsageError),
        ("1", {"lang": "pascal"}, eopl_repl.UsageError),
    ],
)
def test_each_fault_is_an_exception_of_its_kind(source, settings, error):
    with pytest.raises(error) as raised:
        run(source, **settings)
    returned = pickle.loads(pickle.dumps(raised.value))  # as from a pool of processes
    assert (raised.type, returned.as_json()) == (error, raised.value.as_json())


@pytest.mark.parametrize(
    ("lang", "error"), [("let", eopl_repl.ParseError), ("scheme", eopl_repl.UnboundError)]
)
def test_a_file_name_given_as_a_str_gets_a_hint(tmp_path, monkeypatch, lang, error):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "hw.txt").write_text("1")
    with pytest.raises(error, match=r"give Path\('hw.txt'\)"):
        run("hw.txt", lang)


def test_a_trace_is_a_sequence_of_lines():
    derivation = trace("let y = 2 in -(x,y)", env="[x=10]")
    assert [(line.number, line.term, line.rule, line.where) for line in derivation][:2] == [
        (1, "(value-of <<let y = 2 in -(x,y)>> ρ0)", None, {"ρ0": "[x=⌈10⌉]"}),
        (2, "(value-of <<-(x,y)>> ρ1)", "let", {"ρ1": "[y=⌈2⌉]ρ0"}),
    ]
    assert (derivation[-1].term, derivation.value, derivation.error) == ("⌈8⌉", "8", None)


def test_a_trace_keeps_the_lines_before_an_error():
    derivation = trace("let y = 2 in bee")
    assert derivation[1].term == "(value-of <<bee>> ρ1)"
    assert "No binding for bee" in str(derivation)
    with pytest.raises(eopl_repl.UnboundError):
        _ = derivation.value


def test_max_lines_shortens_what_is_shown_and_not_what_is_held():
    short, whole = trace(DOUBLE.format(3), max_lines=4), trace(DOUBLE.format(3))
    assert "left out" in str(short)
    assert len(short) == len(list(whole))
    assert list(short) == list(whole)


def test_rich_and_jupyter_show_the_notation_as_text():
    derivation = trace("let b = 1 in b")
    console = Console(file=io.StringIO(), width=80)
    console.print(derivation)
    assert console.file.getvalue() == f"{derivation}\n"
    assert "[b=⌈1⌉]ρ0" in console.file.getvalue()
    assert "&lt;&lt;" in derivation._repr_html_()
    assert "<<" not in derivation._repr_html_()


def test_importing_the_package_and_its_plugin_loads_no_interpreter():
    code = "import sys, eopl_repl.transcripts.plugin; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"parsimonious", "rich", "eopl_repl.api", "eopl_repl.session"} & set(loaded)
