"""The disk as a transcript sees it, so that a stranger's can do no harm."""

import os
from collections.abc import Iterable
from pathlib import Path

from eopl_repl.errors import EoplError, InputError
from eopl_repl.session.files import Files
from eopl_repl.syntax.reading import check_size, read_source
from eopl_repl.syntax.source import MAX_SIZE, Source


class ConfinedFiles(Files):
    """It writes nothing, and reads only the transcript's own copies and the files below it."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.folder = folder.resolve()
        self.copies: dict[str, str] = {}

    def read(self, path: str, limit: int = MAX_SIZE) -> Source:
        if path in self.copies:
            source = Source(self.copies[path], path)
            check_size(source, limit)
            return source
        found = self._below(path)
        if found is None:  # one message for all causes, so that it tells nothing of the outside
            raise InputError(f"Cannot read {path}: it is no file below the transcript's folder")
        try:
            return Source(read_source(found, limit).text, path)
        except EoplError as error:
            raise type(error)(error.summary.replace(str(found), path), hint=error.hint) from None

    def exists(self, path: str) -> bool:
        return path in self.copies or self._below(path) is not None

    def is_same(self, one: str, other: str) -> bool:
        return os.path.normpath(one) == os.path.normpath(other)

    def write(self, path: str, chunks: Iterable[str | bytes]) -> None:
        for _ in chunks:  # making them runs the program, which later entries may depend on
            pass

    def _below(self, path: str) -> Path | None:
        # A path that leaves the folder and comes back would work in one place only.
        if path == "-" or Path(path).anchor or Path(os.path.normpath(path)).parts[:1] == ("..",):
            return None
        try:
            found = (self.folder / path).resolve(strict=True)
            return found if found.is_relative_to(self.folder) and found.is_file() else None
        except (OSError, ValueError, RuntimeError):  # the last is a loop of links
            return None
