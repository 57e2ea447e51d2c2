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

    def read_below(self, folder: str, path: str) -> Source:
        """As `confine` has it. The path begins with the folder's own, as that is written."""
        prefix = os.path.join(folder, "")
        if not (path.startswith(prefix) and self._has_below(folder, path.removeprefix(prefix))):
            # One message for all causes, so that it tells nothing of the outside.
            summary = f"Cannot read {path}: it is no file below the program's folder"
            raise InputError(summary, hint="With confine on, a program reads no other.")
        return self.read(path)

    def _has_below(self, folder: str, path: str) -> bool:
        is_home = os.path.join(folder, path).startswith("~")
        return not is_home and file_below(Path(folder), path) is not None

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


def leaves_folder(path: str) -> bool:
    """Even if it comes back, for then it would work in one place only."""
    return bool(Path(path).anchor) or Path(os.path.normpath(path)).parts[:1] == ("..",)


def file_below(folder: Path, path: str) -> Path | None:
    """The plain file that a relative path names, if with every link followed it is in there."""
    if path == "-" or leaves_folder(path):
        return None
    try:
        found = (folder / path).resolve(strict=True)
        return found if found.is_relative_to(folder.resolve()) and found.is_file() else None
    except (OSError, ValueError, RuntimeError):  # the last is a loop of links
        return None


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
