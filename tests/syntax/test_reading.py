"""Bytes become text in any usual encoding; anything else is refused with its cause."""

import codecs
import io
import os
import sys

import pytest

from eopl_repl.errors import InputError, LimitError
from eopl_repl.syntax.reading import check_size, decode, read_source
from eopl_repl.syntax.source import MAX_SIZE, Source

TEXT = "% café – “deux”\r\nlet a = 2\rin -(a,1)\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_each_encoding_gives_the_same_text_and_line_ends(encoding, tmp_path):
    path = tmp_path / "a.txt"
    path.write_bytes(TEXT.encode(encoding))
    source = read_source(path)
    assert (source.text, source.name) == (TEXT, str(path))


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"", ""),
        (b"7\0", "7"),
        (codecs.BOM_UTF16_BE + b"\x007", "7"),
        (("% " + "注释" * 50 + "\n7").encode("utf-16"), "% " + "注释" * 50 + "\n7"),
        (b"\x1b[2J", "\x1b[2J"),
    ],
)
def test_short_and_unusual_texts_are_read(data, text):
    assert decode(data, None).text == text


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"%PDF-1.7\n1 0 obj", "PDF"),
        (b"PK\x03\x04\x14\0", "Word"),
        (b"{\\rtf1\\ansi -(x,1)}", "RTF"),
        (b"\x89PNG\r\n\x1a\n", "image"),
        (b'#reader(lib"read.ss""wxme")WXME0108 ## \n', "Save Definitions As Text"),
        (b"\x7fELF\x02\x01\x01\0\0\0\0\0", "binary"),
        (bytes(range(1, 256)), "binary"),
        (b"let a = 1\nin \0a", "line 2 holds a zero byte"),
        (b"1\n% \x8d\n", r"not UTF-8, UTF-16 or Windows-1252 \(line 2\)"),
        (codecs.BOM_UTF8 + b"1\n2\n\xe9", r"marked as UTF-8, but is damaged \(line 3\)"),
        ("1\n2".encode("utf-16")[:-1], r"marked as UTF-16, but is damaged \(line 2\)"),
    ],
)
def test_what_is_not_text_is_named(data, cause):
    with pytest.raises(InputError, match=f"Cannot read hw: .*{cause}"):
        decode(data, "hw")


def test_a_folder_is_named(tmp_path):
    with pytest.raises(InputError, match="folder"):
        read_source(tmp_path)


def test_a_missing_file_suggests_its_neighbour(tmp_path):
    (tmp_path / "double.let.txt").write_text("1")
    with pytest.raises(InputError, match=r"no such file\. Did you mean .*double\.let\.txt"):
        read_source(tmp_path / "double.let")


def test_a_program_given_as_a_file_name_suggests_the_flag():
    with pytest.raises(InputError, match="-e"):
        read_source("zero?(0)")


def test_an_impossible_file_name_is_an_input_error():
    with pytest.raises(InputError, match="null"):
        read_source("a\0b")


def test_a_minus_is_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TEXT.encode("utf-16"))))
    source = read_source("-")
    assert (source.text, source.name) == (TEXT, None)


def test_closed_standard_input_is_an_input_error(monkeypatch):
    monkeypatch.setattr(sys, "stdin", None)
    with pytest.raises(InputError, match="standard input"):
        read_source("-")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32"])
def test_the_limit_does_not_depend_on_the_encoding(encoding, tmp_path):
    path = tmp_path / "a.txt"
    path.write_text(" " * MAX_SIZE, encoding)
    assert len(read_source(path).text) == MAX_SIZE
    path.write_text(" " * (MAX_SIZE + 1), encoding)
    with pytest.raises(LimitError, match="1 MB"):
        read_source(path)


@pytest.mark.skipif(not os.path.exists("/dev/zero"), reason="needs an endless device")
def test_an_endless_file_is_not_read_to_its_end():
    with pytest.raises(LimitError):
        read_source("/dev/zero")


def test_a_long_pdf_is_named_rather_than_measured(tmp_path):
    path = tmp_path / "a.txt"
    path.write_bytes(b"%PDF-" + b" " * 1000)
    with pytest.raises(InputError, match="PDF"):
        read_source(path, limit=10)


def test_a_text_from_elsewhere_has_the_same_limit():
    check_size(Source("1" * MAX_SIZE))
    with pytest.raises(LimitError):
        check_size(Source("1" * (MAX_SIZE + 1)))


def test_an_endless_line_in_a_pipe_is_not_read_to_its_end(eopl):
    status, _, err = eopl(stdin=bytes(20 * MAX_SIZE))
    assert (status, err) == (1, "Error (limit): The source is longer than 1 MB\n")
    assert sys.stdin.buffer.tell() < 10 * MAX_SIZE


def test_a_program_that_the_locale_could_not_decode_is_read_from_its_bytes(eopl):
    word = "\u2212(x,1)".encode().decode("ascii", "surrogateescape")
    assert eopl("run", "-e", word).out == "9\n"
