"""The one reader of files: bytes to a source."""

import codecs
import io
import os
import re
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from os import PathLike
from typing import Any, cast

from eopl_repl.errors import InputError, LimitError, did_you_mean
from eopl_repl.syntax.source import LINE_END, MAX_SIZE, Source

_WIDEST = 4  # bytes for a character, in any encoding
_SAMPLE = 4096  # bytes looked at to recognise UTF-16 without a mark

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}

_BINARY = "it is a binary file, not text"
_COPY = "Copy the text into a plain text file."
_TYPE = "Type the text into a plain text file."
_NOT_TEXT: tuple[tuple[tuple[bytes, ...], str, str], ...] = (
    ((b"%PDF-",), "a PDF file", _COPY),
    ((b"PK\x03\x04",), "a Word document or another zip archive", _COPY),
    ((b"\xd0\xcf\x11\xe0",), "a Word or another Office document", _COPY),
    ((b"{\\rtf",), "a rich text (RTF) file", "Save it as plain text."),
    ((b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a"), "an image", _TYPE),
    ((b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!\x1a"), "a compressed archive", "Unpack it first."),
    (
        (b'#reader(lib"read.ss""wxme")', b"WXME01"),
        "in DrRacket's own format (WXME)",
        "In DrRacket, choose File > Save Other > Save Definitions As Text.",
    ),
)


def read_source(path: str | PathLike[str], limit: int = MAX_SIZE) -> Source:
    """A file, or standard input for `-`, of at most `limit` characters."""
    name = None if path == "-" else str(path)
    most = _WIDEST * (limit + 1)  # one more for a byte-order mark
    data = _read_bytes(name, most + 1)
    if len(data) > most:
        _refuse_other_formats(data, name)
        raise _too_long(name, limit)
    source = decode(data, name)
    check_size(source, limit)
    return source


class PipedLines:
    """The lines of standard input, each as it comes. The rest stays unread, for `:check -`."""

    _MOST = _WIDEST * (MAX_SIZE + 1)

    def __init__(self) -> None:
        given: Any = cast(io.TextIOWrapper, sys.stdin).detach()
        raw = given.detach() if isinstance(given, io.BufferedReader) else given
        self._stream = io.BufferedReader(raw, MAX_SIZE)  # the usual buffer shows too little ahead
        sys.stdin = io.TextIOWrapper(self._stream)
        self._decoded: deque[str] = deque()

    def __iter__(self) -> Iterator[str]:
        while data := self._stream.readline(self._MOST + 1):
            if b"\0" in data:  # UTF-16, as PowerShell writes it, cannot be split as bytes
                data += self._stream.read(self._MOST + 1)
            if len(data) > self._MOST:
                raise _too_long(None, MAX_SIZE)
            self._decoded += _lines_in(data)
            while self._decoded:
                yield self._decoded.popleft()

    def ahead(self) -> Iterator[str]:
        """The next lines, as far as they have arrived, without taking them."""
        if self._decoded:
            yield from self._decoded
            return
        with suppress(InputError):  # it is reported when that line is taken
            for data in io.BytesIO(self._stream.peek()):
                if data.endswith(b"\n") and b"\0" not in data:
                    yield from _lines_in(data)
                else:
                    return


def _lines_in(data: bytes) -> list[str]:
    return LINE_END.split(decode(data, None).text.removesuffix("\n").removesuffix("\r"))


def decode(data: bytes, name: str | None) -> Source:
    """The text in `data`, with its line ends as they are."""
    _refuse_other_formats(data, name)
    text = _text(data, name)
    if text is None:
        raise _unreadable(name, _BINARY)
    if "\0" in text:
        line = _last_line(text.partition("\0")[0])
        raise _unreadable(name, f"{_BINARY} (line {line} holds a zero byte)")
    return Source(text, name)


def check_size(source: Source, limit: int = MAX_SIZE) -> None:
    """Size is counted in characters, so that it does not depend on the encoding."""
    if len(source.text) > limit:
        raise _too_long(source.name, limit)


def _read_bytes(name: str | None, most: int) -> bytes:
    if name is None and sys.stdin is None:
        raise _unreadable(name, "it is closed")
    if name is not None and os.path.isdir(name):  # Windows would say "permission denied"
        raise _unreadable(name, "it is a folder, not a file")
    try:
        if name is None:
            return sys.stdin.buffer.read(most)
        with open(name, "rb") as file:
            return file.read(most)
    except FileNotFoundError:
        raise _unreadable(name, "there is no such file", _missing_hint(name or "")) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise _unreadable(name, cause[:1].lower() + cause[1:]) from None


def _missing_hint(name: str) -> str | None:
    folder, file = os.path.split(name)
    try:
        near = did_you_mean(file, os.listdir(folder or "."), os.path.join(folder, ""))
    except OSError:
        near = None
    if near is None and re.search(r"\(.*\)|^let .*=", name):
        return "To give the program itself, put -e before it."
    return near


def _refuse_other_formats(data: bytes, name: str | None) -> None:
    for signatures, what, hint in _NOT_TEXT:
        if data.startswith(signatures):
            raise _unreadable(name, f"it is {what}, not plain text", hint)


def _text(data: bytes, name: str | None) -> str | None:
    """Decode the bytes. The result is None if they are evidently not text."""
    marked = next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), None)
    try:
        return data.decode(marked or _unmarked_encoding(data))
    except UnicodeDecodeError as error:
        if marked:
            cause = f"it is marked as {marked.removesuffix('-sig').upper()}, but is damaged"
            raise _undecodable(name, cause, error) from None
    if re.search(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]", data):
        return None
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError as error:
        raise _undecodable(name, "it is not UTF-8, UTF-16 or Windows-1252", error) from None


def _unmarked_encoding(data: bytes) -> str:
    """In UTF-16, every ASCII character has a zero byte on the same side."""
    even, odd = data[0:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if abs(even - odd) * 8 > len(data[:_SAMPLE]):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _undecodable(name: str | None, cause: str, error: UnicodeDecodeError) -> InputError:
    encoding = "latin-1" if error.encoding == "charmap" else error.encoding
    line = _last_line(error.object[: error.start].decode(encoding, "replace"))
    return _unreadable(name, f"{cause} (line {line})", "Save it as UTF-8.")


def _last_line(text: str) -> int:
    return len(Source(text).line_starts)


def _unreadable(name: str | None, cause: str, hint: str | None = None) -> InputError:
    what = "standard input" if name is None else name or '""'
    return InputError(f"Cannot read {what}: {cause}", hint=hint)


def _too_long(name: str | None, limit: int) -> LimitError:
    return LimitError(f"{name or 'The source'} is longer than {limit / 2**20:g} MB")
