"""Programs that some tests need, and that a machine may lack."""

import os
import shutil

import pytest


def required(program):
    """Its path. Without it the test is skipped, or fails where EOPL_REQUIRE_TOOLS is set."""
    path = shutil.which(program)
    if path is None:
        give_up = pytest.fail if os.environ.get("EOPL_REQUIRE_TOOLS") else pytest.skip
        give_up(f"{program} is not installed")
    return path
