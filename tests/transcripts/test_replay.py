import os
import sys
from pathlib import Path

import pytest

from eopl_repl.syntax.reading import read_source
from eopl_repl.transcripts import recording
from eopl_repl.transcripts.format import parse
from eopl_repl.transcripts.misread_lines import misread_line_hint

HEADER = "# eopl transcript 1\n"
LOOP = "letrec f(n) = (f n) in (f 0)"


@pytest.fixture(autouse=True)
def course(tmp_path, monkeypatch):
    (tmp_path / "course").mkdir()
    (tmp_path / "secret.txt").write_text("424242")
    monkeypatch.chdir(tmp_path)


def write(body, name="course/t.eopl"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(HEADER + body, encoding="utf-8")
    return Path(name)


def test_a_mismatch_shows_its_place_and_the_rest_still_runs(eopl):
    write("> -(5,2)\n4\n> 1\n1\n> -(9,\n... 1)\n7\n", "course/a.eopl")
    write("> 1\n1\n", "course/deeper/b.eopl")
    write("> 1\n2\n", "course/.hidden/c.eopl")
    status, out, _ = eopl("replay", "course")
    assert status == 1
    assert [line.partition(": ")[0] for line in out.splitlines() if line] == [
        *(f"{Path('course/a.eopl')}:2", "  > -(5,2)", "- 4", "+ 3"),
        *(f"{Path('course/a.eopl')}:6", "  > -(9,", "  ... 1)", "- 7", "+ 8"),
        "1 passed, 1 failed",
    ]


def test_each_transcript_has_a_fresh_session(eopl):
    write("> :set env [x=1]\n> x\n1\n", "course/a.eopl")
    write("> x\n10\n", "course/b.eopl")
    assert eopl(stdin=":set env []\n:replay course\n") == (0, "2 passed, 0 failed\n", "")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_encoding_line_ends_and_trailing_spaces_do_not_matter(eopl, encoding):
    text = f"{HEADER}> proc (a)\n... a\n(procedure a <<a>> ρ0)\n".replace("\n", " \t\r\n")
    Path("t.eopl").write_bytes(text.encode(encoding))
    assert eopl("replay", "t.eopl").out == "1 passed, 0 failed\n"


@pytest.mark.parametrize("body", ["# nothing\n", "> :quit\n", "> % words\n", "> 1\n[not run: x]"])
def test_a_transcript_with_nothing_to_run_is_never_a_pass(eopl, body):
    status, out, err = eopl("replay", write(body))
    assert (status, out) == (2, "0 passed, 1 failed\n")
    assert "has no entr" in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["course"], "no transcript"),
        (["gone.eopl"], "no such file"),
        (["course", "--scope", "dynamic"], "its own scope"),
        (["course", "--update", "--play"], "cannot go with"),
        (["-e", "1"], "needs a transcript"),
    ],
)
def test_wrong_usage_is_refused(eopl, words, message):
    status, _, err = eopl("replay", *words)
    assert status == 2
    assert message in err


def test_update_changes_only_the_outputs_that_differ(eopl):
    before = f"{HEADER}# a\n> -(5,2)  \n4\n5\n\n# b\n> :parse x\n( var-exp  x )\n> 2\n# c"
    after = before.replace("4\n5\n", "3\n").replace("> 2\n", "> 2\n2\n")
    Path("t.eopl").write_bytes(before.replace("\n", "\r\n").encode())
    assert eopl("replay", "--update", "t.eopl").status == 0
    assert Path("t.eopl").read_bytes() == after.replace("\n", "\r\n").encode()


@pytest.mark.parametrize(
    ("body", "advice"),
    [
        ("> 1\n1\nlet>-(5,2)\n3\n", "an entry"),
        ("> 1\n1\n  let> -(5,2)\n  3\n", "an entry"),
        ("> 1\n1\nLET> 3\n", "an entry"),
        ("> 1\n1\n#Closures\n", "a comment"),
        ("> 1\n1\n% closures\n", "a comment"),
        ("> 1\n\nNow we turn\nto closures.\n", "a comment"),
        ("\n> let a = 1\n  in a\n1\n", "more of the entry"),
    ],
)
def test_update_does_not_delete_a_mistyped_entry_or_comment(eopl, body, advice):
    path = write(f"{body}> 7\n8\n")
    status, out, _ = eopl("replay", "--update", path)
    assert status == 1
    assert f"Line 4 reads as output. If it is {advice}," in out
    assert path.read_text(encoding="utf-8") == f"{HEADER}{body}> 7\n7\n"


def test_none_of_our_own_output_is_taken_for_a_slip():
    for lesson in (Path(__file__).parents[2] / "transcripts").glob("*.eopl"):
        for entry in parse(read_source(lesson)).entries:
            # A remark or a paragraph that vanishes could be the author's.
            if not any(line[:1] in ("", ";") for line in entry.output):
                assert misread_line_hint(entry, ["0"], unfinished=False) is None, (
                    lesson.name,
                    entry.text,
                )
            all_changed = [line and f"{line} 0" for line in entry.output]
            assert misread_line_hint(entry, all_changed, unfinished=False) is None, (
                lesson.name,
                entry.text,
            )


def test_a_transcript_writes_nothing(eopl, tmp_path):
    other = write("> 1\n2\n", "course/other.eopl")
    path = write(
        "> :trace -o out.txt 1\nWrote out.txt\n> :trace -o secret.txt 1\nWrote secret.txt\n"
        f"> :save --force secret.txt\n> :replay --update {other}\n> :step 1\n> :q\n> 2\n3\n"
    )
    before = {file: file.read_bytes() for file in tmp_path.rglob("*.*")}
    assert eopl("replay", path).out.endswith("- 3\n+ 2\n\n0 passed, 1 failed\n")
    assert {file: file.read_bytes() for file in tmp_path.rglob("*.*")} == before


@pytest.mark.skipif(sys.platform == "win32", reason="it needs links and named pipes")
@pytest.mark.parametrize(
    "entry", [":load {}", ":run {}", ":trace {}", ':run --lang scheme (load "{}")']
)
@pytest.mark.parametrize(
    "path",
    [
        "../secret.txt",
        r"..\\secret.txt",
        "../secrets.txt",
        "{}/secret.txt",
        "link.txt",
        "up/secret.txt",
        "pipe.txt",
    ],
)
def test_a_transcript_reads_nothing_outside_its_folder(eopl, tmp_path, entry, path):
    Path("course/link.txt").symlink_to("../secret.txt")
    Path("course/up").symlink_to("..")
    os.mkfifo("course/pipe.txt")
    out = eopl("replay", write(f"> {entry.format(path.format(tmp_path))}\n")).out
    assert "it is no file below the transcript's folder" in " ".join(out.replace("+", "").split())
    assert "424242" not in out


@pytest.mark.parametrize("copied", [False, True])
def test_a_transcript_saved_on_windows_finds_its_files(eopl, copied):
    files = {"lib/a.scm": '(load "b.scm") (+ b 1)', "lib/b.scm": "(define b 4)", "lib/c.let": "q"}
    body = ""
    for name, text in files.items():
        if copied:
            body += "[file {}]\n| {}\n".format(name.replace("/", "\\"), text)
        else:
            Path("course/lib").mkdir(exist_ok=True)
            Path("course", name).write_text(text)
    body += "> :load lib\\c.let\nError (unbound): No binding for q\n"
    body += "  lib\\c.let:1:1\n  1 | q\n    | ^\n> :run lib\\a*.scm\n5\n> :load lib\\a.scm\n5\n"
    status, out, _ = eopl("replay", write(body))
    assert status == 0, out


def test_a_transcript_reads_below_its_folder_from_anywhere(eopl):
    path = write("> :load lib/a.txt\n9\n")
    Path("course/lib").mkdir()
    Path("course/lib/a.txt").write_text("-(x,1)")
    assert eopl("replay", path).status == 0


@pytest.mark.parametrize(
    "entry",
    [
        LOOP,
        f":set max-steps 0\n> {LOOP}",
        f":let y = {LOOP}",
        f":run --max-steps 999999999999 {LOOP}",
        f":trace --max-steps 0 --max-lines 1 {LOOP}",
        f":diagram --max-steps 0 {LOOP}",
    ],
)
def test_a_transcript_cannot_lift_the_step_limit(eopl, entry):
    path = write(f"> {entry}")
    eopl("replay", "--update", "--max-steps", 90, path)
    assert "Stopped after 90 steps" in path.read_text(encoding="utf-8")


def test_a_timeout_holds_for_each_transcript_and_is_never_recorded(eopl):
    slow = write(f"> {LOOP}\n", "course/a.eopl")
    write("> 1\n1\n", "course/b.eopl")
    status, out, err = eopl("replay", "--update", "--max-steps", 0, "--timeout", 0.3, "course")
    assert (status, out) == (1, "1 passed, 1 failed\n")
    assert err.startswith("Error (limit)")
    assert slow.read_text() == f"{HEADER}> {LOOP}\n"


@pytest.mark.parametrize("limit", ["MAX_OUTPUT", "MAX_LINES"])
def test_an_entry_that_prints_without_end_is_stopped(eopl, monkeypatch, limit):
    monkeypatch.setattr(recording, limit, 20)
    assert (
        "too much to replay" in eopl("replay", write("> letrec f(n) = (f print(n)) in (f 0)")).out
    )


def test_control_characters_do_not_reach_the_terminal(eopl):
    status, out, _ = eopl("replay", write("> 1 % \x1b]0;title\x07\n\x1b[2J\x9b\n"))
    assert status == 1
    assert out.replace("\n", "").isprintable()


def test_a_long_diff_is_cut_and_shows_both_sides(eopl):
    out = eopl("replay", write("> 1\n" + "2\n" * 50_000)).out
    assert "+ 1" in out
    assert len(out.splitlines()) < 70


def test_play_without_a_keyboard_shows_everything_live(eopl):
    path = write("# Guess.\n\n> -(5,2)\nstale\n# Done.\n")
    assert eopl("replay", "--play", path) == (0, "# Guess.\n\n> -(5,2)\n3\n\n# Done.\n", "")


def test_play_waits_for_a_key_before_each_answer(tmp_path):
    from terminal import Terminal

    path = write("> -(50,8)\n42\n> -(80,3)\n77\n")
    with Terminal(tmp_path, "replay", "--play", path) as terminal:
        terminal.wait_for("any key")
        assert "42" not in terminal.text
        terminal.send(" ")
        terminal.wait_until(lambda: "42" in terminal.text and "any key" in terminal.text)
        terminal.send("q")
        assert terminal.wait_for_exit() == 0
        assert terminal.text == "> -(50,8)\n42"


def test_many_files_get_a_progress_bar_that_leaves_no_trace(tmp_path):
    from terminal import Terminal

    for number in range(6):
        write(f"> {number}\n{number or 9}\n", f"course/{number}.eopl")
    with Terminal(tmp_path, "replay", "course") as terminal:
        assert terminal.wait_for_exit() == 1
        assert "Replaying" in terminal.received
        assert terminal.text.endswith("  > 0\n- 9\n+ 0\n\n5 passed, 1 failed")
        assert "Replaying" not in terminal.text
        assert (terminal.cell("- 9").fg, terminal.cell("+ 0").fg) == ("red", "green")
