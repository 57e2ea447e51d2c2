"""The pytest plugin. Every project's test run loads it, under whatever pytest that has.

So it asks little of pytest as it loads, and imports the rest on demand.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pytest

from eopl_repl.transcripts import ENDING, REWORDED


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("eopl_max_steps", "steps for each program in a transcript; 0: no limit")
    parser.addini("eopl_exact", "a transcript fails on eopl's wording too", "bool", default=False)


# Before 7, pytest refuses to start if a hook asks for `file_path`.
if hasattr(pytest, "version_tuple"):

    def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.File | None:
        return _collected(file_path, parent, path=file_path)

elif hasattr(pytest.File, "from_parent"):  # since 5.4

    def pytest_collect_file(path: Path, parent: pytest.Collector) -> pytest.File | None:  # type: ignore[misc]
        return _collected(Path(path), parent, fspath=path)


def pytest_terminal_summary(terminalreporter: pytest.TerminalReporter) -> None:
    for report in terminalreporter.stats.get("passed", ()):
        for name, line in getattr(report, "user_properties", ()):
            if name == REWORDED:
                terminalreporter.write_line(line)


def _collected(file: Path, parent: pytest.Collector, **where: Any) -> pytest.File | None:
    if file.suffix != ENDING or file.name.startswith("."):
        return None
    from eopl_repl.transcripts.collection import TranscriptFile

    collector = TranscriptFile.from_parent(parent, **where)
    collector.file = file
    return collector
