"""Files named as people on Windows and macOS name them, for every command that takes one."""

import json
import re

import pytest

from eopl_repl.commands.table import COMMANDS

PROGRAM = "-(44,2)"
DERIVATION = "(value-of <<42>> [])\n= 42\n"
TRANSCRIPT = "# eopl transcript 1\nlet> -(44,2)\n42\n"

TAKE_FILES = [
    name
    for name, command in COMMANDS.items()
    if re.match("SOURCE|FILE|PATH", command.operand) and not command.interactive and name != "save"
]
NAMES = ["hw (1).txt", "hw 1.txt", "hw - Copy.txt", "bob's hw [v2].txt", "a & b/hw(1).txt"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a & b").mkdir()
    return tmp_path


def text_for(command):
    return {"check": DERIVATION, "replay": TRANSCRIPT}.get(command, PROGRAM)


def spellings(name):
    return [name, f'"{name}"', re.sub(r"([^\w./-])", r"\\\1", name)]


@pytest.mark.parametrize("command", TAKE_FILES)
def test_a_name_is_typed_quoted_or_dragged_in(eopl, folder, command):
    (folder / "plain.txt").write_text(text_for(command))
    expected = eopl(stdin=f":{command} plain.txt")
    for name in NAMES:
        (folder / name).write_text(text_for(command))
        for spelling in spellings(name):
            status, out, err = eopl(stdin=f":{command} {spelling} ")
            assert (status, out.replace(name, "plain.txt"), err) == expected, spelling


@pytest.mark.parametrize("command", TAKE_FILES)
def test_a_wildcard_stands_for_its_files(eopl, folder, command):
    several = COMMANDS[command].operand.endswith("...")
    names = ["a & b/x (1).txt", "a & b/y.txt"][: 1 + several]
    for name in names:
        (folder / name).write_text(text_for(command))
    expected = eopl(stdin=f":{command} " + " ".join(f'"{name}"' for name in names))
    assert "Cannot read" not in expected.err and "syntax" not in expected.err
    for pattern in ("*/*.txt", "a & b/*.t?t", "*/[xy]*"):
        assert eopl(stdin=f":{command} {pattern}") == expected
        if COMMANDS[command].in_shell:
            assert eopl(command, pattern) == eopl(command, *names)


def test_a_wildcard_that_fits_nothing_or_too_much_is_an_error(eopl, folder):
    for name in ("a.let", "b.let"):
        (folder / name).write_text(PROGRAM)
    assert "Error (input): Cannot read *.scm" in eopl("run", "*.scm").err
    assert "Expected one program, but found 2" in eopl("trace", "*.let").err
    assert "*.let matches 2" in eopl(stdin=":load *.let").err
    assert eopl("a*.let").out == "42\n"


def test_a_file_that_exists_is_no_wildcard(eopl, folder):
    (folder / "hw[1].let").write_text("1")
    (folder / "hw1.let").write_text("2")
    assert eopl("run", "hw[1].let").out == eopl("run", "hw[1]*").out == "1\n"


def test_programs_stay_programs_among_files(eopl, folder):
    (folder / "x").write_text("0")
    entries = [":run x", ":lang scheme", ":run (* 2 3.5)", ":run *", ":run /", ':run (list " -o ")']
    status, out, _ = eopl(stdin="\n".join(entries))
    assert status == 0
    assert re.search(r'^10\n.*^7\.0?\n[^\n]*\*.*/.*\(" -o "\)', out, re.S | re.M)


@pytest.mark.parametrize("spelling", spellings("out (1).tex"))
def test_options_take_such_names_too(eopl, folder, spelling):
    (folder / "hw (1).let").write_text("42")
    (folder / "d 1.txt").write_text("(value-of <<42>> [i=1,v=5,x=10])\n= 42")
    entries = f":trace hw (1).let -o {spelling}\n:check d 1.txt --program hw (1).let --json"
    status, out, _ = eopl(stdin=entries)
    assert (status, json.loads(out)["file"]) == (0, "d 1.txt")
    assert "documentclass" in (folder / "out (1).tex").read_text()


def test_save_writes_paths_with_slashes(eopl, folder):
    (folder / "sub\\a.scm").write_text("42")  # to Windows, a.scm in the folder sub
    entries = [
        ":load sub\\a.scm",
        '(load "sub\\\\a.scm")',
        ":trace (list #\\a) -o out\\b.tex",
        ":run sub\\a.scm",
    ]
    assert eopl(stdin="\n".join([*entries, ":save s.eopl"])).status == 0
    saved = (folder / "s.eopl").read_text()
    assert re.findall(r".\\.", saved) == ["#\\a"]
    assert '(load "sub/a.scm")\n\n' in saved and "-o out/b.tex" in saved
    assert eopl("replay", "s.eopl").status == 0


def test_a_saved_session_finds_its_files_again_and_no_others(eopl, folder):
    for name in ("a & b/x 1.let", "a & b/y (1).let", "outside.let"):
        (folder / name).write_text(PROGRAM)
    entries = [":run */*.let", r":run a\ \&\ b/x\ 1.let", ":load a & b/y (1).let"]
    saves = [":save here.eopl", r":save a\ \&\ b/copies.eopl"]
    assert eopl(stdin="\n".join(entries + saves)).status == 0
    for name in ("here.eopl", "a & b/copies.eopl"):
        assert (folder / name).read_text().splitlines().count("42") == 4
        assert eopl("replay", name).status == 0
    (folder / "a & b/t.eopl").write_text("# eopl transcript 1\nlet> :run ../*.let\n42\n")
    assert "Cannot read ../*.let" in eopl("replay", "a & b/t.eopl").out


@pytest.mark.parametrize("entry", [":step hw*.let", ":quiz hw (1).let", ":load hw (1).let"])
def test_an_entry_that_replay_passes_over_still_names_the_last_program(eopl, folder, entry):
    (folder / "hw (1).let").write_text(PROGRAM)
    text = f"# eopl transcript 1\nlet> {entry}\n[not run: stopped]\nlet> :run\n42\n"
    assert eopl("replay", "-", stdin=text).status == 0
