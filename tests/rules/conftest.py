import json

import pytest


@pytest.fixture
def rules(tmp_path):
    def write(text, name="ours.rules"):
        (path := tmp_path / name).write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def verdict(eopl):
    """What `check` says of a text, as JSON."""

    def check(text, *flags):
        return json.loads(eopl("check", *flags, "--json", "-", stdin=text).out)

    return check
