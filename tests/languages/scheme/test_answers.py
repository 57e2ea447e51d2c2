"""The programs in answers/*.scm, each followed by the answer of MIT Scheme or Racket."""

from pathlib import Path

import pytest

import eopl_repl
from eopl_repl.errors import EoplError
from eopl_repl.languages.scheme.language import SchemeLanguage
from eopl_repl.settings import Settings

RULES = {equation.rule for equation in SchemeLanguage().equations(Settings())}


def rows():
    for path in sorted((Path(__file__).parent / "answers").glob("*.scm")):
        _, *blocks = path.read_text(encoding="utf-8").split("\n\n")
        for number, block in enumerate(blocks, 1):
            program, _, answer = block.rstrip().rpartition("\n")
            yield pytest.param(program, answer, id=f"{path.stem}-{number}")


@pytest.mark.parametrize(("program", "answer"), list(rows()))
def test_a_program_gives_the_reference_answer(program, answer):
    try:
        got = f";=> {eopl_repl.run(program, 'scheme').value}"
    except EoplError as error:
        got = f";error {error.kind}"
    assert got == answer


@pytest.mark.parametrize(("program", "answer"), list(rows()))
@pytest.mark.parametrize("detail", ["lecture", "full"])
def test_its_trace_can_be_written_and_ends_the_same_way(program, answer, detail):
    try:
        trace = eopl_repl.trace(program, "scheme", detail=detail, max_steps=150)
        lines, error = list(trace), trace.error
    except EoplError as early:
        lines, error = [], early
    assert all(line.reasons for line in lines if line.rule)
    assert {line.rule for line in lines if line.rule} <= RULES
    if error is None:
        assert f";=> {trace.value}" == answer
    elif error.kind != "limit":
        assert f";error {error.kind}" == answer
