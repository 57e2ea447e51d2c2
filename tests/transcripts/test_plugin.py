import inspect
import runpy
import subprocess
import sys
from types import SimpleNamespace

import pytest

from eopl_repl.transcripts import plugin

HEADER = "# eopl transcript 1\n"


def test_pytest_runs_the_transcripts_of_any_project(tmp_path):
    (tmp_path / "pytest.ini").write_text("[pytest]\neopl_max_steps = 70\n")
    (tmp_path / "good.eopl").write_text(f"{HEADER}> -(5,2)\n3\n")
    (tmp_path / "stale.eopl").write_text(f"{HEADER}> -(5,2)\n4\n> letrec f(n) = (f n) in (f 0)")
    (tmp_path / "empty.eopl").write_text(HEADER)
    command = [sys.executable, "-m", "pytest", "-q", "--color=no"]
    finished = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert finished.returncode == 1
    assert "2 failed, 1 passed" in finished.stdout
    assert "stale.eopl:2: the output differs" in finished.stdout
    assert "  > -(5,2)\n- 4\n+ 3\n" in finished.stdout
    assert "Stopped after 70 steps" in finished.stdout
    assert "empty.eopl has no entries" in finished.stdout


def test_other_wording_passes_with_a_line_unless_exact(tmp_path, monkeypatch):
    (tmp_path / "old.eopl").write_text(f"{HEADER}> :reset\nAll is lost.\n")
    command = [sys.executable, "-m", "pytest", "-q", "-W", "error", "-p", plugin.__name__]
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")  # the others are slow to load
    lenient, exact = (
        subprocess.run(command + more, cwd=tmp_path, capture_output=True, text=True)
        for more in ([], ["-o", "eopl_exact=true"])
    )
    assert (lenient.returncode, lenient.stdout.count("--update refreshes it")) == (0, 1)
    assert exact.returncode == 1
    assert "old.eopl:2: the wording differs" in exact.stdout


def test_our_own_lessons_are_replayed_exactly(pytestconfig):
    assert pytestconfig.getini("eopl_exact") is True


@pytest.mark.parametrize(
    ("file_class", "arguments"),
    [(SimpleNamespace(from_parent=None), ["path", "parent"]), (SimpleNamespace(), None)],
    ids=["pytest 6", "pytest 4"],
)
def test_an_old_pytest_is_asked_for_nothing_that_it_lacks(monkeypatch, file_class, arguments):
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "pytest", SimpleNamespace(File=file_class))
        hook = runpy.run_path(plugin.__file__).get("pytest_collect_file")
    assert (hook and list(inspect.signature(hook).parameters)) == arguments
