"""The one reader of files: bytes to a source."""

import sys
from pathlib import Path

from eopl_repl.errors import InputError, LimitError
from eopl_repl.syntax.source import MAX_SIZE, Source


def read_source(path: str | Path) -> Source:
    """A file, or standard input for `-`."""
    try:
        data = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
        text = data.decode("utf-8-sig")
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', error)}") from None
    return Source(text, None if path == "-" else str(path))


def check_size(source: Source) -> None:
    if len(source.text) > MAX_SIZE:
        raise LimitError("The source is longer than 1 MB")
