"""The manual's interpreter: three modules, with SLLGEN and rackunit. Racket passes its tests."""

import shutil
from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[3] / "docs/examples/interpreter"


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(EXAMPLE, tmp_path / "interpreter"))


def test_its_tests_pass(eopl):
    assert eopl("run", "tests.rkt") == (0, "Done.\n", "")


def test_they_find_dynamic_scope_and_still_run_to_the_end(eopl):
    interp = Path("interp.rkt")
    interp.write_text(interp.read_text().replace("(list rand)) saved)", "(list rand)) env)"))
    status, out, err = eopl("run", "tests.rkt")
    assert status == 1
    assert "num-val 20" in out + err
    assert "Done." in out
    assert "Error (user)" in err


def test_its_error_points_into_the_module_that_raised_it(eopl):
    err = eopl("run", "--lang", "scheme", "-e", '(require "interp.rkt") (run "y")').err
    assert "apply-env: y is not bound" in err
    assert "values.rkt:20:" in err


def test_loading_it_is_one_line_of_the_chain_and_so_is_the_parse(eopl):
    def terms(*words):
        rows = eopl("trace", "--width", 500, *words, "try.rkt").out.splitlines()
        return [row.split("  ;")[0].strip() for row in rows if row[:2] == "= " or row[2:3] == "("]

    shown = terms()
    assert shown[:2] == ['(require "interp.rkt")|GE', "= unspecified"]
    assert "(sllgen-parser " in shown[5]
    assert "#(struct:with-exp" in shown[6]
    assert terms("--detail", "full").index("= unspecified") > 20


def test_a_tree_passes_over_its_definitions(eopl):
    out = eopl("trace", "--view", "tree", "try.rkt").out
    assert "(value-of (parse text) (empty-env))" in out
    assert "provide" not in out


def test_a_diagram_gives_each_datatype_one_row(eopl):
    out = eopl("diagram", "values.rkt").out
    assert "#<datatype:term> with 7 procedures" in out
    assert "const-exp:" not in out
    assert '"const-exp"' in eopl("diagram", "--format", "json", "values.rkt").out


@pytest.fixture
def in_one_file():
    texts = [Path(f"{name}.rkt").read_text() for name in ("syntax", "values", "interp")]
    rows = "".join(texts).splitlines()
    kept = [row for row in rows if not row.startswith(("#lang", "(require", "(provide"))]
    Path("one.rkt").write_text("\n".join(["#lang eopl", *kept, '(run "sum[1]")']))
    return "one.rkt"


def test_in_one_file_its_definitions_are_one_line_too(eopl, in_one_file):
    rows = eopl("trace", in_one_file).out.splitlines()
    assert rows.index('  (run "sum[1]")|GE') < 8
    assert "(define-datatype expval" in eopl("trace", "--detail", "full", in_one_file).out


def test_all_its_calls_show_values_as_constructions(eopl, in_one_file):
    out = eopl("trace", "--view", "calls", in_one_file).out
    assert "(expval->num (num-val 1))" in out
    assert "#(struct:" not in out


def test_a_test_may_expose_what_a_module_keeps(eopl):
    text = '(require/expose "interp.rkt" (value-of)) (procedure? value-of)'
    assert eopl("run", "--lang", "scheme", "-e", text).out == "#t\n"


def test_a_diagram_names_each_modules_frame(eopl):
    assert "module values.rkt" in eopl("diagram", "try.rkt").out
