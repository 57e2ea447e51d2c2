"""Paths that stay in a folder, and files written whole. `pathlib` is slow to import, so this is
imported only by the commands that need it.
"""

import os
import stat
from collections.abc import Iterable
from pathlib import Path


def leaves_folder(path: str) -> bool:
    """Even if it comes back, for then it would work in one place only."""
    return bool(Path(path).anchor) or Path(os.path.normpath(path)).parts[:1] == ("..",)


def file_below(folder: str | Path, path: str) -> Path | None:
    """The plain file that a relative path names, if with every link followed it is in there."""
    if path == "-" or leaves_folder(path):
        return None
    try:
        found = Path(folder, path).resolve(strict=True)
        return found if found.is_relative_to(Path(folder).resolve()) and found.is_file() else None
    except (OSError, ValueError, RuntimeError):  # the last is a loop of links
        return None


def replace(name: str, data: Iterable[bytes]) -> None:
    path = Path(name)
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
