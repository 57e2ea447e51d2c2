import gc
import io
from typing import NamedTuple

import pytest
from fuzzing import rounds
from hypothesis import HealthCheck, settings

from eopl_repl.cli import main

# The same examples every time, and no verdict that depends on the machine's speed.
settings.register_profile(
    "seeded",
    max_examples=rounds(50),
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="module", autouse=True)
def settled_heap():
    """Or a search for garbage, as ends a heavy run, would walk all that earlier tests left."""
    gc.collect()
    gc.freeze()


class Finished(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def let_bugs_through(monkeypatch):
    monkeypatch.setenv("EOPL_DEBUG", "1")


@pytest.fixture
def eopl(capsys, monkeypatch):
    """The command, run in this process."""

    def call(*words, stdin=""):
        data = stdin if isinstance(stdin, bytes) else stdin.encode()
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
        status = main([str(word) for word in words])
        return Finished(status, *capsys.readouterr())

    return call
