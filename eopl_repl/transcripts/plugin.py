"""The pytest plugin. Every project's test run loads it, so the rest is imported on demand."""

from pathlib import Path

import pytest

from eopl_repl.transcripts import ENDING


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("eopl_max_steps", "steps for each program in a transcript; 0: no limit")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.File | None:
    if file_path.suffix != ENDING or file_path.name.startswith("."):
        return None
    from eopl_repl.transcripts.collection import TranscriptFile

    return TranscriptFile.from_parent(parent, path=file_path)
