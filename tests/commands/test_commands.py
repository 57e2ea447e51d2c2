"""The shell's commands, and the same session read from a pipe."""

import json
import os
import subprocess
import sys

import pytest

from eopl_repl.commands.table import COMMANDS
from eopl_repl.settings import SETTINGS

DOUBLE = "letrec double(x) = if zero?(x) then 0 else -((double -(x,1)), -2) in (double {})"


def lines(*entries):
    return "".join(f"{entry}\n" for entry in entries)


def process(*words, **keywords):
    command = [sys.executable, "-m", "eopl_repl", *words]
    return subprocess.run(command, stderr=subprocess.PIPE, timeout=120, **keywords)


def test_a_source_is_a_file_standard_input_or_text_that_starts_with_a_minus(eopl, tmp_path):
    (tmp_path / "a.txt").write_text("-(x,1)")
    assert eopl("run", tmp_path / "a.txt", "-e", "-(x,2)", "-", stdin="-(x,3)") == (
        0,
        "9\n8\n7\n",
        "",
    )


def test_each_source_gets_a_fresh_session_and_a_failure_stops_no_other(eopl, tmp_path):
    sources = ["-e", "(define a 1) a", "-e", "a", tmp_path / "missing", "-e", "3"]
    status, out, err = eopl("run", "--json", "--lang", "scheme", *sources)
    answers = [json.loads(line) for line in out.splitlines()]
    assert [a["value"] or a["error"]["kind"] for a in answers] == ["1", "unbound", "input", "3"]
    assert (status, err) == (2, "")


def test_the_flag_beats_a_lang_line_which_beats_the_ending(eopl, tmp_path):
    (tmp_path / "plain.scm").write_text("(- 9 2)")
    (tmp_path / "declared.scm").write_text("#lang let\n-(9,2)")
    assert eopl("run", tmp_path / "plain.scm", tmp_path / "declared.scm").out == "7\n7\n"
    assert eopl("run", "--lang", "prefix", "-e", "#lang let\n(- 9 2)").out == "7\n"


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("trce -e 1", "Did you mean trace?"),
        ("trace", "needs a SOURCE"),
        ("trace -e", "-e needs a value"),
        ("trace -e 1 -e 2", "Expected one program"),
        ("trace -(x,1)", "put -e before it"),
        ("trace --detial full -e 1", "Did you mean --detail?"),
        ("trace --detail most -e 1", "lecture or full"),
        ("trace --max-lines -3 -e 1", "whole number"),
        ("trace -o out.docx -e 1", "No format has the ending .docx"),
        ("trace --format jsonl --view tree -e 1", "has the chain view"),
        ("run --env x=1 -e 1", "[x=33,y=22]"),
        ("run .", "folder"),
    ],
)
def test_wrong_usage_is_named_and_exits_with_2(eopl, words, said):
    status, out, err = eopl(*words.split())
    assert (status, out) == (2, "")
    assert said in " ".join(err.split())


def test_an_error_shows_its_line_with_a_caret(eopl):
    assert eopl("run", "-e", "let total = 1\nin -(totl,1)").err == lines(
        "Error (unbound): No binding for totl",
        "  2 | in -(totl,1)",
        "    |      ^^^^",
        "Hint: Did you mean total?",
    )


def test_an_error_far_along_a_line_is_shown_within_the_width(eopl):
    program = "-(1," * 50 + "nope" + ")" * 50
    _, text, carets = eopl("run", "--width", "40", "-e", program).err.splitlines()[:3]
    assert len(text) <= 40
    assert text[carets.index("^") :].startswith("nope")


def test_control_characters_in_an_error_are_spelled_out(eopl):
    assert "\x1b" not in eopl("run", "-e", "nope % \x1b[2J").err


def test_a_piped_session_gives_results_only_and_exits_1_if_an_entry_failed(eopl):
    assert eopl(stdin=lines("% a comment", "let y = 2", "", "in -(x,y)", "", "v")) == (
        0,
        "8\n5\n",
        "",
    )
    assert eopl(stdin=lines("nope", "i", ":quit", "v"))[:2] == (1, "1\n")
    assert eopl(stdin=lines("-(1,"))[:2] == (1, "")


def test_let_extends_the_session_and_reset_forgets_it(eopl):
    _, out, err = eopl(
        stdin=lines(":let y = -(x,3)", ":let f = proc (a) -(a,y)", "(f 9)", ":reset", "y")
    )
    assert out.splitlines()[:3] == ["ρ1 = [y=⌈7⌉]ρ0", "ρ2 = [f=(procedure a <<-(a,y)>> ρ1)]ρ1", "2"]
    assert "No binding for y" in err


def test_let_keeps_only_the_frames_that_its_value_holds(eopl):
    entry = ":let f = let a = let gone = 1 in gone in proc (b) a"
    assert eopl("--env", "[]", stdin=lines(entry, ":env")).out.splitlines()[1:] == [
        "ρ2 = [f=(procedure b <<a>> ρ1)]ρ0",
        "ρ1 = [a=⌈1⌉]ρ0",
        "ρ0 = []",
    ]


@pytest.mark.parametrize(
    "entries",
    [
        [":trace --detail full -(x,1)"],
        [":trace -(x,1) --detail full"],
        [":trace --detail=full -e '-(x,1)'"],
        [":trace --detail full -(x,", "1)"],
        [":set detail full", ":trace -(x,1)"],
        [":parse -(x,1)", ":trace --detail full"],
    ],
)
def test_a_twin_prints_what_its_command_prints(eopl, entries):
    assert eopl(stdin=lines(*entries)).out.endswith(
        eopl("trace", "--detail", "full", "-e", "-(x,1)").out
    )


def test_a_twins_options_last_for_that_entry_only(eopl):
    assert eopl(stdin=lines(":run --env [x=1, y=2] -(x,y)", "x")).out == "-1\n10\n"


def test_run_sees_the_sessions_bindings_and_its_program_becomes_the_last(eopl):
    out = eopl(stdin=lines(":let y = 3", ":run -(y,1)", ":parse --view source")).out
    assert out.splitlines()[1:] == ["2", "-(y,1)"]


def test_a_wrong_setting_leaves_the_old_one(eopl):
    status, out, _ = eopl(stdin=lines(":set env [x=", ":set scope global", "x"))
    assert (status, out) == (1, "10\n")


def test_load_takes_up_the_files_language_and_keeps_its_definitions(eopl, tmp_path):
    (tmp_path / "my file.scm").write_text("(define a 4)")
    assert eopl(tmp_path / "my file.scm", stdin="(* a a)").out.splitlines()[-1] == "16"


def test_rules_follow_the_language_and_the_settings(eopl):
    assert "apply-procedure" not in eopl("--lang", "let", stdin=":rules").out
    assert "(quotient" in eopl(stdin=":rules div").out
    assert "(/" in eopl("--division", "exact", stdin=":rules div").out


def test_an_operators_rule_is_found_by_its_symbol(eopl):
    assert eopl(stdin=":rules -") == eopl(stdin=":rules diff")


def test_the_rest_of_a_long_form_is_indented_further(eopl):
    rows = eopl("--lang", "let", "--width", "40", stdin=":help syntax").out.splitlines()
    at = next(n for n, row in enumerate(rows) if row.startswith("  if "))
    assert rows[at + 1].startswith("    ")


@pytest.mark.parametrize("topic", ["", "keys", "notation", "syntax", *COMMANDS, *SETTINGS])
def test_every_topic_has_help_that_fits(eopl, topic):
    status, out, _ = eopl("--ascii", stdin=f":help {topic}")
    assert (status, out.isascii()) == (0, True)
    assert 0 < max(map(len, out.splitlines())) <= 80


def test_output_goes_to_a_file_in_the_format_of_its_ending(eopl, tmp_path):
    assert eopl("trace", "-e", "x", "-o", tmp_path / "out.jsonl").out == ""
    assert json.loads((tmp_path / "out.jsonl").read_text("utf-8").splitlines()[-1])["value"] == "10"


def test_output_never_replaces_the_program(eopl, tmp_path):
    (tmp_path / "a.txt").write_text("x")
    assert eopl("trace", tmp_path / "a.txt", "-o", tmp_path / "a.txt").status == 2
    assert (tmp_path / "a.txt").read_text() == "x"


def test_a_full_disk_leaves_the_old_file_and_no_other(eopl, tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "out.txt").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    status, _, err = eopl("trace", "-e", "x", "-o", tmp_path / "out.txt")
    assert (status, "No space left" in " ".join(err.split())) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_closed_pipe_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    assert process("trace", "-e", DOUBLE.format(50), stdout=writer).stderr == b""
    os.close(writer)


def test_an_ascii_stream_gets_ascii_notation():
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = process("trace", "-e", "x", stdout=subprocess.PIPE, env=environment)
    assert done.stdout.splitlines()[-1].startswith(b"= (num-val 10)")


def test_a_plain_trace_imports_nothing_slow():
    script = (
        "import sys; from eopl_repl.cli import main; main(['trace','-e','x']); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert {"eopl_repl.render.chain"} == set(loaded.split()) & {
        "eopl_repl.render.chain",
        "json",
        "pathlib",
        "prompt_toolkit",
        "pygments",
        "pygraphviz",
        "rich",
    }
