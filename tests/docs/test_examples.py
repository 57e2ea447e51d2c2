"""The examples in the README and the manual are run, so that they cannot go stale.

A fenced block marked `eopl` is a transcript, one marked `console` holds `$ eopl` commands and
their output, and one marked `pycon` is a doctest. Each runs in a copy of docs/examples.
"""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from eopl_repl import cli
from eopl_repl.session import state
from eopl_repl.syntax.rows import plain
from eopl_repl.syntax.source import Source
from eopl_repl.transcripts.comparison import agrees
from eopl_repl.transcripts.format import lines_of, parse
from eopl_repl.transcripts.recording import Recorder
from eopl_repl.transcripts.replay import mismatches
from eopl_repl.transcripts.report import diff_rows, mismatch_rows

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("**/*.md"))]
FENCE = re.compile(r"^( *)(`{3,})(\w*)[^\n]*\n(.*?)^\1\2$", re.MULTILINE | re.DOTALL)


def blocks(kind):
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        for fence in FENCE.finditer(text):
            if fence[3] == kind:
                line = text.count("\n", 0, fence.start()) + 1
                body = re.sub(f"(?m)^{fence[1]}", "", fence[4])
                yield pytest.param(page.name, line, body, id=f"{page.name}:{line}")


def text_of(rows):
    return "\n".join(plain(row) for row in rows)


@pytest.fixture(autouse=True)
def among_the_examples(tmp_path, monkeypatch):
    if (ROOT / "docs/examples").is_dir():
        shutil.copytree(ROOT / "docs/examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("page", "line", "body"), list(blocks("eopl")))
def test_a_session_in_the_docs_replays(page, line, body):
    header = "" if body.startswith("# eopl transcript") else "# eopl transcript 1"
    transcript = parse(Source(header + "\n" * line + body, page))  # lines count as in the page
    rows = [row for one in mismatches(transcript) for row in mismatch_rows(transcript, one)]
    if rows:
        pytest.fail(text_of(rows), pytrace=False)


@pytest.mark.parametrize(("page", "line", "body"), list(blocks("console")))
def test_a_shell_command_in_the_docs_prints_what_they_say(page, line, body, monkeypatch):
    recorder = Recorder()
    monkeypatch.setattr(state, "Output", lambda: recorder)
    before, *examples = re.split(r"(?m)^\$ ", body)
    assert not before.strip(), "a console block begins with $ eopl"
    for example in examples:
        (program, *arguments), expected = command_and_output(example)
        assert program == "eopl"
        cli.main(arguments)
        printed = recorder.take()
        if not agrees(expected, printed):
            diff = text_of(diff_rows(expected, [one.text for one in printed]))
            pytest.fail(f"{page}:{line}: eopl {shlex.join(arguments)}\n{diff}", pytrace=False)


def command_and_output(example):
    """A command goes on after a backslash, or while a quote is open."""
    lines = lines_of(example.rstrip())
    for end in range(1, len(lines) + 1):
        try:
            return shlex.split("\n".join(lines[:end]).replace("\\\n", "")), lines[end:]
        except ValueError:
            continue
    raise AssertionError(f"a quote is never closed: {lines[0]}")


@pytest.mark.parametrize(("page", "line", "body"), list(blocks("pycon")))
def test_python_in_the_docs_prints_what_they_say(page, line, body):
    example = doctest.DocTestParser().get_doctest(body, {}, page, page, line)
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    failed, attempted = runner.run(example, out=report.append)
    assert attempted and not failed, "".join(report)
