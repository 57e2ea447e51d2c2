"""The command's streams, as Windows gives them."""

import errno
import io

import pytest

from eopl_repl.cli import main

PROGRAM = ["--lang", "proc", "-e", "let λ名 = proc (é) é in (λ名 1)"]


@pytest.mark.parametrize("code_page", ["cp1252", "cp437", "cp932", "ascii", "utf-16"])
@pytest.mark.parametrize(
    ("command", "form"),
    [("diagram", "svg"), ("diagram", "dot"), ("trace", "html"), ("trace", "latex")],
)
def test_a_redirected_export_is_what_a_file_gets(tmp_path, monkeypatch, command, form, code_page):
    words = [command, "--format", form, *PROGRAM]
    assert main([*words, "-o", str(tmp_path / "out")]) == 0
    redirect = io.TextIOWrapper(io.BytesIO(), code_page)
    monkeypatch.setattr("sys.stdout", redirect)
    assert main(words) == 0
    assert redirect.buffer.getvalue() == (tmp_path / "out").read_bytes()


@pytest.mark.parametrize("number", [errno.EINVAL, errno.EPIPE])
@pytest.mark.parametrize("words", [["run"], ["trace"], ["diagram", "--format", "png"], []])
def test_a_closed_pipe_ends_the_command_quietly(tmp_path, monkeypatch, number, words):
    class Closed(io.FileIO):
        def write(self, data):
            raise OSError(number, "closed")

    with Closed(tmp_path / "out", "w") as out, open(tmp_path / "err", "w") as err:
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO()))
        monkeypatch.setattr("sys.stdout", io.TextIOWrapper(out))
        monkeypatch.setattr("sys.stderr", err)
        assert main([*words, "-e", "1"]) == 141
    assert (tmp_path / "err").read_text() == ""
