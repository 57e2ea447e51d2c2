import re
import subprocess

import pytest
from tools import required
from views import DOUBLE

AWKWARD = r"""(define λ%_$é "\\end{document} % # ^^M $x$ & ~ { ?` -- 中 ñ") (car λ%_$é)"""


@pytest.fixture
def latex(eopl):
    return lambda program, *flags: eopl("trace", "--format", "latex", "-e", program, *flags).out


@pytest.fixture
def typeset(tmp_path):
    def pages(document):
        """It must compile with no warning and nothing sticking out."""
        (tmp_path / "a.tex").write_text(document, encoding="ascii")
        command = [required("pdflatex"), "-interaction=nonstopmode", "-no-shell-escape", "a.tex"]
        status = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120).returncode
        log = (tmp_path / "a.log").read_text(encoding="latin-1")
        assert re.findall(r"^!.*|Overfull.*|Missing char.*|.*Warning.*", log, re.M) == []
        assert status == 0
        return int(re.search(r"\((\d+) page", log)[1])

    return pages


def test_the_books_notation_is_set_with_subscripts_brackets_and_bars(latex):
    document = latex("-(x,3)", "--view", "tree")
    assert r"(value-of \Lexp{}-(x,3)\Rexp{} \Env{2}{0}) = \Lceil{}7\Rceil{}" in document
    assert r"\Bar{55} diff" in document


def test_a_string_cannot_become_a_command_or_notation(latex):
    document = latex(r'"\\end{document} ^^M % <<ρ1>>"', "--lang", "scheme")
    rows = document[document.rindex(r"\def") :].partition("\n")[2]
    assert rows.count(r"\end{document}") == 1
    assert not re.search(r"[%^]|\\Lexp|\\Env", rows)


def test_an_error_ends_the_document_and_the_command_fails(eopl, tmp_path):
    finished = eopl("trace", "-e", "-(x,bee)", "-o", tmp_path / "a.tex")
    assert finished.status == 1
    assert "Error (unbound): No binding for bee" in (tmp_path / "a.tex").read_text()


@pytest.mark.parametrize("view", ["chain", "tree"])
def test_a_long_derivation_compiles_and_breaks_across_pages(latex, typeset, view):
    assert typeset(latex(DOUBLE.format(12), "--view", view, "--detail", "full")) > 2


@pytest.mark.parametrize("view", ["chain", "tree"])
def test_any_name_string_or_long_number_compiles(latex, typeset, view):
    assert typeset(latex(f"{'9' * 500} {AWKWARD}", "--lang", "scheme", "--view", view)) == 1


def test_bodies_can_be_pasted_into_narrow_homework_with_no_package(latex, typeset):
    chain, tree = (
        re.search(
            r"\\begin{document}(.*)\\end{document}", latex(DOUBLE.format(12), "--view", view), re.S
        )[1]
        for view in ("chain", "tree")
    )
    opening = r"\documentclass[12pt,twocolumn]{article}\begin{document}\begin{enumerate}"
    assert typeset(rf"{opening}\item One{chain}\item Two{tree}\end{{enumerate}}\end{{document}}")
