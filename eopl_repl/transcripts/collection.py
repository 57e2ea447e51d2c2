"""A transcript as one pytest test, since its entries depend on those before them."""

import os
from collections.abc import Iterator
from pathlib import Path

import pytest

from eopl_repl.errors import EoplError
from eopl_repl.render.errors import error_rows
from eopl_repl.settings import PLAIN_WIDTH
from eopl_repl.syntax.reading import read_source
from eopl_repl.syntax.rows import Page, Row, plain
from eopl_repl.transcripts import REWORDED
from eopl_repl.transcripts.format import MAX_TRANSCRIPT, parse
from eopl_repl.transcripts.replay import mismatches, step_limit
from eopl_repl.transcripts.report import mismatch_rows, reworded_line

_MARKUP = {"bad": "red", "good": "green", "heading": "bold"}


class TranscriptFile(pytest.File):
    file: Path  # pytest's own name for this depends on its version

    def collect(self) -> Iterator[pytest.Item]:
        item = TranscriptItem.from_parent(self, name="replay")
        item.file = self.file
        yield item


class TranscriptItem(pytest.Item):
    file: Path

    def runtest(self) -> None:
        try:
            rows = self._differences()
        except EoplError as error:
            rows = error_rows(error, Page(PLAIN_WIDTH))
        if rows:
            pytest.fail("\n".join([self._coloured(row) for row in rows]).rstrip(), pytrace=False)

    def reportinfo(self) -> tuple[str, int, str]:
        return str(self.file), 0, self.file.name

    def _differences(self) -> list[Row]:
        most = step_limit(self.config.getini("eopl_max_steps") or None)
        here = Path.cwd()
        path = os.path.relpath(self.file) if self.file.is_relative_to(here) else self.file
        transcript = parse(read_source(path, MAX_TRANSCRIPT))
        found = list(mismatches(transcript, most))
        failed = [one for one in found if self.config.getini("eopl_exact") or not one.wording_only]
        if reworded := len(found) - len(failed):
            line = reworded_line(transcript, reworded, "eopl replay --update")
            self.user_properties.append((REWORDED, line))
        return [row for one in failed for row in mismatch_rows(transcript, one)]

    def _coloured(self, row: Row) -> str:
        colour = _MARKUP.get(row[0][1]) if len(row) == 1 else None
        if colour is None or not self.config.pluginmanager.has_plugin("terminalreporter"):
            return plain(row)
        return self.config.get_terminal_writer().markup(plain(row), **{colour: True})
