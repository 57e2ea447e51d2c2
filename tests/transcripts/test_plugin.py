import subprocess
import sys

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
