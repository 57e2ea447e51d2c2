import json

import pytest


@pytest.fixture
def check(eopl):
    """The verdict on a derivation, as `check --json` gives it."""

    def call(text, *flags):
        finished = eopl("check", "--json", "-", *flags, stdin=text)
        verdict = json.loads(finished.out)
        assert finished.status == (0 if verdict["valid"] else 1)
        return verdict

    return call
