"""The project as a whole: what it imports, and how it is installed."""

import ast
import os
import re
import shutil
import subprocess
import sys
import tomllib
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from eopl_repl.syntax.scanner import token_classes

ROOT = Path(__file__).parent.parent


# Stands in for .venv's python, and notes what pip has installed.
PYTHON = """#!/bin/sh
case "$*" in *pictures*) [ -n "$WHEEL" ] || exit 1;; esac
echo "$*" >> installed
"""


@pytest.mark.skipif(os.name == "nt" or not shutil.which("make"), reason="needs make and sh")
@pytest.mark.parametrize("wheel", ["exists", ""])
def test_make_run_brings_the_pictures_if_it_can_and_runs_either_way(tmp_path, wheel):
    (tmp_path / ".venv/bin").mkdir(parents=True)
    (tmp_path / "pyproject.toml").touch()
    for name, script in (("python", PYTHON), ("eopl", "#!/bin/sh\necho the REPL\n")):
        (tmp_path / ".venv/bin" / name).write_text(script)
        (tmp_path / ".venv/bin" / name).chmod(0o755)
    command = ["make", "-s", "-f", ROOT / "Makefile", "run"]
    env = {"PATH": os.environ["PATH"], "WHEEL": wheel}
    out = subprocess.check_output(command, cwd=tmp_path, env=env, text=True)
    assert out.endswith("the REPL\n")
    assert ("pictures" in (tmp_path / "installed").read_text()) == bool(wheel)
    assert ("no SVG or PNG" in out) != bool(wheel)


def test_each_package_that_is_used_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    needs = [*project["dependencies"], *extras["pictures"], "pytest"]  # pytest loads the plugin
    used = {type(pattern).__module__ for pattern in token_classes("let-tokens").values()}
    for path in (ROOT / "eopl_repl").rglob("*.py"):
        text = path.read_text(encoding="utf-8")
        used.update(re.findall(r"^\s*(?:from (?=\S+ import )|import (?=[\w.]+$))(\w+)", text, re.M))
    outside = {name.lstrip("_").partition(".")[0] for name in used - sys.stdlib_module_names}
    # Only mypy imports typing_extensions, and it has its own copy.
    assert outside - {"eopl_repl", "typing_extensions"} <= {
        re.match(r"\w+", need)[0] for need in needs
    }
    assert "regex" in outside


def imports_of(package):
    """What each module imports, also inside a function or only for its types."""
    paths = {
        ".".join(path.relative_to(package.parent).with_suffix("").parts): path
        for path in package.rglob("*.py")
    }
    paths = {name.removesuffix(".__init__"): path for name, path in paths.items()}
    graph = {name: set() for name in paths}
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                graph[name].update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{name} has a relative import"
                inner = (f"{node.module}.{alias.name}" for alias in node.names)
                graph[name].update(one if one in paths else node.module for one in inner)
    return graph


def test_no_modules_import_each_other_in_a_circle():
    graph = imports_of(ROOT / "eopl_repl")
    assert "eopl_repl.machine.world" in graph["eopl_repl.machine.terms"]
    TopologicalSorter(graph).prepare()  # its error names the circle


def test_no_two_classes_have_one_name():
    names = Counter(
        node.name.lstrip("_")
        for path in (ROOT / "eopl_repl").rglob("*.py")
        if path.name != "api.py"  # Its `Line` is a released name.
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.ClassDef)
    )
    assert names["ValueOf"] == 1
    assert [name for name, times in names.items() if times > 1] == []
