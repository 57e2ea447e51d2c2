"""A session's only way to the disk, so that replay can give it a confined one."""

import os
import stat
from collections.abc import Callable, Iterable
from pathlib import Path

from eopl_repl.errors import EoplError, InputError
from eopl_repl.syntax.reading import read_source
from eopl_repl.syntax.source import MAX_SIZE, Source


class Files:
    def __init__(self, note: Callable[[str, str | None], None] = lambda path, text: None) -> None:
        self._note = note  # is told each text that is read, and None for each failure

    def read(self, path: str, limit: int = MAX_SIZE) -> Source:
        try:
            source = read_source(os.path.expanduser(path), limit)
        except EoplError:
            self._note(path, None)
            raise
        self._note(path, source.text)
        return source

    def exists(self, path: str) -> bool:
        return os.path.exists(os.path.expanduser(path))

    def matching(self, pattern: str) -> list[str]:
        """The path itself if it exists, or else those that fit its wildcards, in order."""
        if self.exists(pattern):
            return [pattern]
        if "\0" in pattern or not any(mark in pattern for mark in "*?["):
            return []
        # To cmd a bracket is part of the name, and to other shells it begins a set.
        return sorted(self._glob(pattern.replace("[", "[[]")) or self._glob(pattern))

    def _glob(self, pattern: str) -> list[str]:
        from glob import glob

        return glob(os.path.expanduser(pattern))

    def is_same(self, one: str, other: str) -> bool:
        paths = [os.path.expanduser(path) for path in (one, other)]
        return self.exists(one) and self.exists(other) and os.path.samefile(*paths)

    def write(self, path: str, chunks: Iterable[str | bytes]) -> None:
        """All or nothing: until the last chunk is safe, the old file stays as it was."""
        data = (c if isinstance(c, bytes) else c.encode(errors="backslashreplace") for c in chunks)
        try:
            _replace(Path(os.path.expanduser(path)), data)
        except (OSError, ValueError) as error:
            self._note(path, None)
            raise InputError(f"Cannot write {path}: {getattr(error, 'strerror', error)}") from None


def _replace(path: Path, data: Iterable[bytes]) -> None:
    old = path.stat() if path.exists() else None
    if old and not stat.S_ISREG(old.st_mode):  # a device or a pipe must not be swapped for a file
        with path.open("wb") as stream:
            stream.writelines(data)
        return
    path = path.resolve()  # a link keeps pointing at the new text
    if old:
        path.open("ab").close()  # renaming over a read-only file would succeed
    draft = path.with_name(f".eopl-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.writelines(data)
            stream.flush()
            os.fsync(stream.fileno())
        if old:
            draft.chmod(stat.S_IMODE(old.st_mode))
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
