"""Diagrams as text and as pictures."""

import random
import re
import sys
from itertools import combinations, pairwise
from xml.etree import ElementTree

import pytest

from eopl_repl.derivation.diagram import PAGE, diagram_of
from eopl_repl.render.diagram import current_row, diagram_rows
from eopl_repl.render.diagram.picture.placement import placed
from eopl_repl.render.diagram.picture.routing import routed
from eopl_repl.session.state import Session
from eopl_repl.syntax.rows import Page, plain, width_of
from eopl_repl.syntax.source import Source

COUNTER = "(define c (let ((n 0)) (lambda (k) (set! n k)))) (c 2)"
AWKWARD = r"""(define |a"<b>&amp;{\N}| (list "x\\l\"</text>" (string #\x1b #\xffff) 'λ日本 '/))"""
BIG = {
    "many frames": "(define (f n) (if (= n 0) 0 (+ 1 (f (- n 1))))) (f 3000)",
    "a long list": "(define l (iota 20000)) (define v (make-vector 20000 l))",
    "deep data": "(define t (fold-left (lambda (t n) (list t)) '() (iota 3000)))",
    "deep frames": "(define f "
    + "(let ((a 1)) ((lambda () a)) " * 200
    + "(lambda () a)"
    + ")" * 201,
    "a long body": "(define (f) " + "(display 1) " * 3000 + ")",
    "long words": f'(define ({"f" * 500} {"x" * 500}) "{"s" * 9000}") (define n (expt 7 30000))',
    "many definitions": " ".join(f"(define (f{n}) {n})" for n in range(300)),
}


def diagram(text):
    program = Session().program(Source(text), {"lang": "scheme"})
    list(program.values())
    return diagram_of(program.language, program.env, program.world, PAGE)


def lines(drawing, width=80, ascii=False):
    return [plain(row).rstrip() for row in diagram_rows(drawing, Page(width, ascii))]


def tangled(seed):
    """A program that leaves pairs, vectors, procedures and frames pointing at each other."""
    choose = random.Random(seed).choice
    names, forms = ["p"], ["(define p (list 1 2))"]
    for number in range(choose(range(2, 9))):
        a, b = choose(names), choose(names)
        made = choose(
            [
                f"(cons {a} {b})",
                f"(list {number} (list {a}) 'word {b})",
                f"(vector {a} 0 {b})",
                f"(let ((x {a})) (let ((y {b})) (lambda () x)))",
                f"((lambda (z) (delay z)) {a})",
                f"(begin ({choose(['set-car!', 'set-cdr!'])} p {a}) {b})",
            ]
        )
        forms.append(f"(define v{number} {made})")
        names.append(f"v{number}")
    return " ".join(forms)


def test_frames_are_boxes_and_a_procedure_is_a_double_bubble():
    assert lines(diagram(COUNTER)) == [
        "╔══ GE ═╗ current",
        "║ c: P1 ╫───────╮",
        "╚═══════╝       │",
        "  ▲             │",
        "┌─┴ E1 ─┐       │",
        "│ n: 2  │       │",
        "└───────┘       │",
        "  ▲             │",
        "  ├─────╮       │",
        "  │ (●)(●) P1 ◀─╯",
        "  │  ╰▶ parameters: k",
        "  │     body: (set! n k)",
        "┌╌┴ E2 ╌┐ dead, call of P1",
        "╎ k: 2  ╎",
        "└╌╌╌╌╌╌╌┘",
    ]


def test_in_a_narrow_pane_a_long_body_runs_on_and_is_cut_between_words():
    body = "(cond " + "((eq? m 'withdraw) (list m m)) " * 4 + "(else m))"
    drawn = [row.strip(" │") for row in lines(diagram(f"(define (f m) {body})"), width=30)]
    *shown, dots = drawn[drawn.index("body:") + 1 :]
    assert dots == "..." and len(shown) == 4 and body.startswith(" ".join(shown) + " ")


def test_a_cycle_is_an_arrow_back():
    assert lines(diagram("(define l (list 1 2)) (set-cdr! (cdr l) l)"), ascii=True)[-5:] == [
        "+C1-+---+  +C2-+----+",
        "| 1 | *-+->| 2 | *  |",
        "+---+---+  +---+-+--+",
        " ^               |",
        " +---------------+",
    ]


def test_the_current_frame_can_be_found_among_the_rows():
    drawing = diagram(COUNTER)
    frames = [frame._replace(state="live") for frame in drawing.frames]
    frames[1] = frames[1]._replace(state="current")
    rows = diagram_rows(drawing._replace(frames=frames), Page(80))
    assert " E1 " in plain(rows[current_row(rows)])


@pytest.mark.parametrize("program", BIG.values(), ids=BIG)
def test_a_big_diagram_is_cut_down_and_says_so(program):
    drawing = diagram(program)
    for width in (80, 40):
        shown = lines(drawing, width)
        assert len(shown) < 400 and max(map(width_of, shown)) <= width
        assert re.search(r"folded|Not drawn|\.\.\.", "\n".join(shown))
    figure = placed(drawing)
    assert figure.width * figure.height < 250_000


@pytest.mark.parametrize("seed", range(40))
def test_text_fits_and_has_each_part_once(seed):
    drawing = diagram(tangled(seed))
    for width in (80, 40):
        shown = lines(drawing, width, ascii=seed % 2)
        text = "\n".join(shown)
        assert max(map(width_of, shown)) <= width and text.isascii() == seed % 2
        assert sorted(re.findall(r"[┌+]([CV]\d+)", text)) == sorted(b.name for b in drawing.boxes)
        assert len(re.findall(r"[─═╌┴╧=.+#-] (?:GE|E\d+) [─═╌=.-]", text)) == len(drawing.frames)
        assert len(re.findall(r"\(.\)\(.\) P", text)) == len(drawing.procedures)


@pytest.mark.parametrize("seed", range(15))
def test_in_a_picture_nothing_overlaps_and_each_arrow_ends_at_its_target(seed):
    figure = placed(diagram(tangled(seed)))
    solid = [shape for shape in figure.shapes if shape.kind in ("frame", "bubble", "cell")]
    for a, b in combinations(solid, 2):
        beside = a.x + a.width <= b.x or b.x + b.width <= a.x
        assert beside or a.y + a.height <= b.y or b.y + b.height <= a.y
    shapes = {shape.name: shape for shape in figure.shapes}
    pointers = routed(figure)
    assert (
        sum(p.kind in ("parent", "environment") for p in pointers)
        == sum(shape.kind == "frame" or shape.name.endswith(".env") for shape in solid) - 1
    )
    for pointer in pointers:
        target, (x, y) = shapes[pointer.target], pointer.route[-1]
        assert 0 <= x - target.x <= target.width and 0 <= y - target.y <= target.height
        others = [s for s in solid if s.name not in (pointer.source, pointer.target)]
        for start, end in pairwise(pointer.route):
            (x1, y1), (x2, y2) = sorted((start, end))
            assert x1 == x2 or y1 == y2
            for s in others:
                assert not (s.x < x2 and x1 < s.x + s.width and s.y < y2 and y1 < s.y + s.height)


def test_names_and_strings_cannot_drive_a_terminal():
    drawing = diagram(AWKWARD)
    assert all(line.isprintable() for line in lines(diagram(AWKWARD.replace(r"#\xffff", ""))))
    assert all(line.isascii() for line in lines(drawing, ascii=True))
    assert "│ '/ │ / │" in "\n".join(lines(drawing))


def test_names_and_strings_stay_text_in_svg(eopl):
    pytest.importorskip("pygraphviz")
    status, out, err = eopl("diagram", "--lang", "scheme", "--format", "svg", "-e", AWKWARD)
    texts = [node.text for node in ElementTree.fromstring(out).findall(".//{*}text")]
    assert (status, err) == (0, "")
    assert {r'a"<b>&amp;{\N}: C1', r'"x\\l\"</text>"', r'"\x1b;\xffff;"', "λ日本"} <= set(texts)


def test_the_file_s_ending_picks_a_picture(eopl, tmp_path):
    pytest.importorskip("pygraphviz")
    assert eopl("diagram", "--lang", "scheme", "-e", COUNTER, "-o", tmp_path / "a.png").status == 0
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_without_pygraphviz_dot_works_and_a_picture_names_the_extra(eopl, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    dot = eopl("diagram", "--lang", "scheme", "--format", "dot", "-e", COUNTER).out
    assert {("E1", "GE"), ("E2", "E1"), ("GE", "P1"), ("P1.env", "E1"), ("P1", "P1.code")} == set(
        re.findall(r'"(\S+)" -> "(\S+)"', dot)
    )
    status, out, err = eopl("diagram", "--format", "svg", "-e", "x")
    assert (status, out) == (2, "") and ".[pictures]" in err


ACCOUNTS = """(define (make-account balance)
  (define (withdraw amount) (set! balance (- balance amount)) balance)
  (define (deposit amount) (set! balance (+ balance amount)) balance)
  (define (dispatch m) (if (eq? m 'withdraw) withdraw deposit))
  dispatch)
(define acc (make-account 50)) ((acc 'deposit) 40) ((acc 'withdraw) 60)
(define acc2 (make-account 100))"""
TWICE = " ".join(f"(define (f{n} x) (+ x {n}))" for n in range(14)) + (
    "(define (twice f) (lambda (x) (f (f x)))) (define g (twice f3)) ((twice g) 1)"
)


def assert_each_procedure_s_binding_has_an_arrow(text):
    drawing = diagram(text)
    bound = [
        (f.name, s.text) for f in drawing.frames for _, s in f.bindings if s.kind == "procedure"
    ]
    arrows = [p for p in routed(placed(drawing)) if p.kind == "binding" and p.target[0] == "P"]
    assert sorted((p.source, p.target) for p in arrows) == sorted(bound) != []


@pytest.mark.parametrize("text", [ACCOUNTS, TWICE, f"{tangled(2)} {ACCOUNTS}"], ids=range(3))
def test_in_a_picture_every_binding_of_a_procedure_has_its_arrow(text):
    assert_each_procedure_s_binding_has_an_arrow(text)


def test_it_has_its_arrow_even_where_the_search_for_a_free_way_gives_up(monkeypatch):
    for effort in ("_EFFORT_EACH", "_EFFORT_UNGUIDED"):
        monkeypatch.setattr(f"eopl_repl.render.diagram.picture.routing.{effort}", 0)
    assert_each_procedure_s_binding_has_an_arrow(ACCOUNTS)


def test_a_symbol_that_means_something_to_graphviz_is_only_text(eopl):
    pytest.importorskip("pygraphviz")
    symbols = ["charset=", 'charset="big5"', "<b>x</b>", "&#99;", "\\N", "->", "//", "/*", "node"]
    symbols += ["a:n", "%s", "{0}", "];", "\\", "image=", "<>"]
    text = " ".join(
        f"(define (|{s}| |{s}|) '|{s}|) (define v{n} '(|{s}|))" for n, s in enumerate(symbols)
    )
    status, out, err = eopl("diagram", "--lang", "scheme", "--format", "svg", "-e", text)
    texts = [node.text for node in ElementTree.fromstring(out).findall(".//{*}text")]
    assert (status, err) == (0, "")
    for number, symbol in enumerate(symbols, 1):
        assert f"{symbol}: P{number}" in texts and (symbol in texts or f"|{symbol}|" in texts)
