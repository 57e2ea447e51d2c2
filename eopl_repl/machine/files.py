"""A session's only way to the disk. Replay overrides it to confine a transcript, as may a host."""

import os
from collections.abc import Callable, Iterable
from copy import copy
from typing import Self

from eopl_repl.errors import EoplError, InputError
from eopl_repl.syntax.reading import read_source
from eopl_repl.syntax.source import MAX_SIZE, Source


class Files:
    """A subclass with no disk overrides `_read`, `_write`, `exists`, `_glob`, `_has_below` and
    `is_same`.
    """

    _listener: Callable[[str, str | None], None] | None = None

    def reporting_to(self, listener: Callable[[str, str | None], None]) -> Self:
        """The same files. The listener is told each text that is read, and None for a failure."""
        files = copy(self)
        files._listener = listener
        return files

    def _note(self, path: str, text: str | None) -> None:
        if self._listener:
            self._listener(path, text)

    def read(self, path: str, limit: int = MAX_SIZE) -> Source:
        try:
            source = self._read(path, limit)
        except EoplError:
            self._note(path, None)
            raise
        self._note(path, source.text)
        return source

    def _read(self, path: str, limit: int) -> Source:
        return read_source(os.path.expanduser(path), limit)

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

    def read_below(self, folder: str, path: str) -> Source:
        """Read under the setting `confine`. The path must begin with `folder`, spelt the same."""
        prefix = os.path.join(folder, "")
        if not (path.startswith(prefix) and self._has_below(folder, path.removeprefix(prefix))):
            # One message for all causes, so that it tells nothing of the outside.
            summary = f"Cannot read {path}: it is no file below the program's folder"
            raise InputError(summary, hint="With confine on, a program reads no other.")
        return self.read(path)

    def _has_below(self, folder: str, path: str) -> bool:
        from eopl_repl.machine.disk import file_below

        is_home = os.path.join(folder, path).startswith("~")
        return not is_home and file_below(folder, path) is not None

    def is_same(self, one: str, other: str) -> bool:
        paths = [os.path.expanduser(path) for path in (one, other)]
        return self.exists(one) and self.exists(other) and os.path.samefile(*paths)

    def write(self, path: str, chunks: Iterable[str | bytes]) -> None:
        """All or nothing: until the last chunk is safe, the old file stays as it was."""
        data = (c if isinstance(c, bytes) else c.encode(errors="backslashreplace") for c in chunks)
        try:
            self._write(path, data)
        except (OSError, ValueError) as error:
            self._note(path, None)
            raise InputError(f"Cannot write {path}: {getattr(error, 'strerror', error)}") from None

    def _write(self, path: str, data: Iterable[bytes]) -> None:
        from eopl_repl.machine.disk import replace

        replace(os.path.expanduser(path), data)
