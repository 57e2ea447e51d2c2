"""The tables of section 7.4, against the book's examples, and both views' limits and exports."""

import re
import shutil
import subprocess

import pytest

FIRST = "proc (f) proc (x) -((f 3),(f x))"


def tables(eopl, program, *flags):
    """Each as its heading, and its two columns."""
    out = eopl("type", "--view", "equations", *flags, "-e", program).out
    found = []
    for block in out.split("\n\n"):
        rows = block.splitlines()
        bar = next((n for n, row in enumerate(rows) if row.startswith("─")), None)
        if bar is not None:
            width = rows[bar].index(" ")
            cells = [(row[:width].strip(), row[width:].strip()) for row in rows[bar + 1 :]]
            columns = ([cell for cell in column if cell] for column in zip(*cells, strict=True))
            found.append((" ".join(rows[: bar - 1]), *columns))
    return found


def test_the_first_example_has_the_books_names_and_order(eopl):
    variables, equations, start, *steps = tables(eopl, FIRST)
    assert variables[2] == ["tf", "tx", "t0", "t1", "t2", "t3", "t4"]
    assert variables[1][-2:] == ["(f 3)", "(f x)"]
    stated = ["t0 = tf -> t1", "t1 = tx -> t2", "t3 = int", "t4 = int", "t2 = int"]
    stated += ["tf = int -> t3", "tf = tx -> t4"]
    assert equations[2] == [f"{n}. {one}" for n, one in enumerate(stated, 1)]
    assert start[1:] == (stated, [])
    assert steps[1][1:] == (stated[2:], ["t0 = tf -> (tx -> t2)", "t1 = tx -> t2"])
    assert [step[1] for step in steps[5:]] == [
        ["tf = int -> int", "tf = tx -> t4"],
        ["tf = tx -> t4"],
        ["int -> int = tx -> int"],
        ["int = tx", "int = int"],
        ["int = int"],
        [],
    ]
    assert steps[-1][2][0] == "t0 = (int -> int) -> (int -> int)"


@pytest.mark.parametrize(
    ("program", "equation", "words"),
    [
        ("proc (x) if x then -(x,1) else 0", "bool = int", "no substitution"),
        ("proc (f) zero?((f f))", "tf = tf -> int", "tf occurs on both sides"),
    ],
)
def test_it_ends_at_the_equation_that_fails(eopl, program, equation, words):
    heading, left, _ = tables(eopl, program)[-1]
    assert left[0] == equation and words in heading
    status, _, err = eopl("type", "--view", "equations", "-e", program)
    assert (status, err) == (1, eopl("type", "-e", program).err)


def test_two_variables_of_one_name_are_told_apart(eopl):
    _, subjects, names = tables(eopl, "proc (a) proc (a) a")[0]
    assert (subjects[:2], names[:2]) == (["a, bound at 1:7", "a, bound at 1:16"], ["ta", "ta'"])


def test_a_tree_is_drawn_as_the_notation_has_it(eopl):
    words = ("--lang", "checked", "--envs", "inline", "-e", "proc (n : int) zero?(n)")
    rows = [row.strip() for row in eopl("type", "--view", "tree", *words).out.splitlines()]
    assert rows[::2] == [
        "(type-of <<n>> [n=int]tenv0) = int",
        "(type-of <<zero?(n)>> [n=int]tenv0) = bool",
        "(type-of <<proc (n : int) zero?(n)>> tenv0) = (int -> bool)",
    ]


@pytest.mark.parametrize("view", ["tree", "equations"])
def test_a_long_view_is_cut_and_fits_the_page(eopl, view):
    lets = "".join(f"let a{n + 1} = proc (k) ((k a{n}) a{n}) in " for n in range(30))
    program = f"let a0 = 1 in {lets} a30"
    status, out, _ = eopl("type", "--view", view, "--max-lines", 200, "-e", program)
    assert status == 0 and "left out" in out
    assert len(out.splitlines()) < 260 and max(map(len, out.splitlines())) <= 80


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize(
    ("view", "program"), [("tree", "proc (a_b, ñ) (a_b ñ)"), ("equations", "proc (a_b) (a_b a_b)")]
)
def test_each_view_compiles_as_latex(eopl, tmp_path, view, program):
    eopl("type", "--view", view, "-o", tmp_path / "out.tex", "-e", program)
    assert re.search(r"\\symbol\{33\}", (tmp_path / "out.tex").read_text())  # the arrow
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "out.tex"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert "Overfull" not in (tmp_path / "out.log").read_text(errors="replace")
