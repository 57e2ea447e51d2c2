"""The disk as a transcript sees it, so that a stranger's can do no harm."""

import os
from collections.abc import Iterable
from fnmatch import fnmatchcase
from glob import glob
from pathlib import Path

from eopl_repl.errors import EoplError, InputError
from eopl_repl.machine.disk import file_below, leaves_folder
from eopl_repl.machine.files import Files
from eopl_repl.syntax.reading import check_size, read_source
from eopl_repl.syntax.source import MAX_SIZE, Source


class ConfinedFiles(Files):
    """It writes nothing, and reads only the transcript's own copies and the files below it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self.copies: dict[str, str] = {}

    def read(self, path: str, limit: int = MAX_SIZE) -> Source:
        if path in self.copies:
            source = Source(self.copies[path], path)
            check_size(source, limit)
            return source
        found = file_below(self.folder, path)
        if found is None:  # one message for all causes, so that it tells nothing of the outside
            raise InputError(f"Cannot read {path}: it is no file below the transcript's folder")
        try:
            return Source(read_source(found, limit).text, path)
        except EoplError as error:
            raise type(error)(error.summary.replace(str(found), path), hint=error.hint) from None

    def exists(self, path: str) -> bool:
        return path in self.copies or file_below(self.folder, path) is not None

    def _glob(self, pattern: str) -> list[str]:
        pattern = pattern.replace("\\", "/")
        parts = pattern.split("/")
        found = {path for path in self.copies if _fits(path.split("/"), parts)}
        if not (leaves_folder(pattern) or ".." in parts):
            below = (path.replace(os.sep, "/") for path in glob(pattern, root_dir=self.folder))
            found.update(filter(self.exists, below))
        return list(found)

    def is_same(self, one: str, other: str) -> bool:
        return os.path.normpath(one) == os.path.normpath(other)

    def write(self, path: str, chunks: Iterable[str | bytes]) -> None:
        for _ in chunks:  # making them runs the program, which later entries may depend on
            pass

    def _has_below(self, folder: str, path: str) -> bool:
        if os.path.join(folder, path) in self.copies:
            return not leaves_folder(path)
        return file_below(self.folder / folder, path) is not None


def _fits(names: list[str], patterns: list[str]) -> bool:
    return len(names) == len(patterns) and all(map(fnmatchcase, names, patterns))
