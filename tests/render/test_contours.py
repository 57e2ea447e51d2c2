"""The contour diagram: its depths, its boxes and its formats."""

import re
from xml.etree import ElementTree

import pytest
from fuzzing import rounds
from hypothesis import given, settings
from programs import programs

from eopl_repl.derivation.contours import contours_of
from eopl_repl.render.contours import contour_rows
from eopl_repl.session.state import Session
from eopl_repl.settings import Settings
from eopl_repl.syntax.phrases import unparse
from eopl_repl.syntax.rows import Page, plain
from eopl_repl.syntax.source import Source

BOOK = "let x = 37 in proc (y) let z = -(y,x) in -(x,y)"


@pytest.fixture
def drawn(eopl):
    return lambda program, *flags: eopl("parse", "--view", "contours", *flags, "-e", program)


def marks(text):
    return " ".join(re.findall(r"\w+#[\w.]+", text))


@pytest.mark.parametrize(
    ("lang", "program", "expected"),
    [
        ("proc", BOOK, "y#0 x#1 x#2 y#1"),
        ("lc", "(lambda (x) ((lambda (a) (x a)) x))", "x#1 a#0 x#0"),  # section 3.6
        ("lc", "(lambda (a) b)", "b#free"),
        ("letrec", "letrec f(n) = (f n) in (f i)", "f#1 n#0 f#0 i#1"),
        ("letrec", "letrec f(f) = f in f", "f#0 f#0"),
        ("letrec+", "letrec f(n) = (g n) g(a,b) = b in f", "g#1.1 n#0 b#0.1 f#0.0"),
        ("letrec+", "let* a = 1 b = a c = a in -(a,c)", "a#0 a#1 a#2 c#0"),
        ("letrec+", "let a = 1 b = i in b", "i#0 b#0.1"),
        ("letrec+", "let f(a) = (f a) in f", "f#free a#0 f#0"),
        ("implicit-refs", "proc (s) set s = v", "s#0 v#2"),
        ("exceptions", "try i catch (e) -(e,i)", "i#0 e#0 i#1"),
        ("checked", "proc (b : bool) -(b,1)", "b#0"),
    ],
)
def test_each_variable_has_its_lexical_depth(drawn, lang, program, expected):
    assert marks(drawn(program, "--lang", lang).out) == expected


def test_a_users_form_has_the_contours_of_its_equation(drawn, tmp_path):
    equation = "(value-of <<both var1 var2 in body>> ρ) = (value-of <<body>> [var2=⌈2⌉][var1=⌈1⌉]ρ)"
    (tmp_path / "both.rules").write_text(equation, encoding="utf-8")
    done = drawn("both a b in -(a,b)", "--rules", str(tmp_path / "both.rules"))
    assert marks(done.out) == "a#1 b#0"


@settings(max_examples=rounds(30))
@given(programs("proc"))
def test_the_depths_are_the_translators(program):
    session = Session(Settings(lang="lexaddr"))
    (named,), (nameless,) = (
        read(Source(program)).expressions for read in (session.parsed, session.program)
    )
    rows = contour_rows(contours_of(named, ["i", "v", "x"]), Page(80))
    text = "\n".join(map(plain, rows))
    assert re.findall(r"#(\d+)", text) == re.findall(r"%lexref (\d+)", unparse(nameless))


def test_deep_contours_stay_within_the_page(drawn):
    out = drawn("let a = 1 in " * 300 + "x").out
    assert marks(out) == "x#302"
    assert max(map(len, out.splitlines())) <= 80


def test_each_export_has_a_box_for_each_contour(drawn):
    assert drawn(BOOK, "--format", "html").out.count("<fieldset>") == 3
    assert drawn(BOOK, "--format", "latex").out.count("\\Contour{") == 3
    assert drawn(BOOK, "--format", "dot").out.count('<table border="1"') == 3


@pytest.mark.parametrize("form", ["html", "dot"])
def test_a_name_stays_text(drawn, form):
    out = drawn("(lambda (<b>&) <b>&)", "--lang", "lc", "--format", form).out
    assert out.count("&lt;b&gt;&amp;") == 3  # declared, on its contour, and used


def test_the_picture_holds_the_text(drawn):
    pytest.importorskip("pygraphviz")
    svg = ElementTree.fromstring(drawn(BOOK, "--format", "svg").out)
    assert "-(x#2,y#1)" in re.sub(r"\s", "", "".join(svg.itertext()))


@pytest.mark.parametrize(
    ("program", "flags", "status", "said"),
    [
        ("(lambda (x) x)", ["--lang", "scheme"], 2, "--lang lc"),
        ("let a = 1 in " * 30 + "a", ["--format", "latex"], 1, "Error (limit)"),
        ("1", ["--view", "tree", "--format", "svg"], 2, "--view contours"),
    ],
)
def test_what_cannot_be_drawn_is_refused(drawn, program, flags, status, said):
    done = drawn(program, *flags)
    assert (done.status, done.out) == (status, "")
    assert said in done.err
