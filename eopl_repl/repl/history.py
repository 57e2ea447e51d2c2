"""The entries of earlier sessions.

A stored format, to be read for ever: a line of JSON for each entry, `{"entry": TEXT}`, oldest
first. The file is only ever added to, so sessions can share it and a failed write loses nothing.
"""

import json
import os
from collections.abc import Iterator
from pathlib import Path

from platformdirs import user_data_path
from prompt_toolkit.history import History

_RECENT = 2**21  # bytes read from the end, so that an old file does not slow the start


def history_path() -> Path:
    return user_data_path("eopl", appauthor=False) / "history.jsonl"


class EntryHistory(History):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.path = path
        self.failure: OSError | None = None  # of the last write

    def load_history_strings(self) -> Iterator[str]:
        """The newest first. A line that we cannot read is passed over, and stays in the file."""
        try:
            with self.path.open("rb") as file:
                file.seek(max(file.seek(0, os.SEEK_END) - _RECENT, 0))
                lines = file.read(_RECENT).splitlines()
        except OSError:
            return
        for line in reversed(lines):
            try:
                entry = json.loads(line)["entry"]
            except (ValueError, LookupError, TypeError, RecursionError):
                continue
            if isinstance(entry, str):
                yield entry

    def store_string(self, string: str) -> None:
        line = json.dumps({"entry": string}).encode() + b"\n"
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with open(self.path, "a+b", opener=_private) as file:
                file.seek(max(file.seek(0, os.SEEK_END) - 1, 0))
                cut_short = file.read(1) not in (b"", b"\n")  # by a crash or a full disk
                file.write(b"\n" + line if cut_short else line)
        except OSError as error:
            self.failure = error


def _private(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)
