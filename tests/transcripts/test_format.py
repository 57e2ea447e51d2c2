from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from eopl_repl.errors import EoplError, InputError
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Source
from eopl_repl.transcripts.format import (
    entry_lines,
    header_line,
    output_lines,
    parse,
    printable,
    with_outputs,
)

HEADER = "# eopl transcript 1\n"
PIECES = ["\\", "#", " ", "...", "…", ">", "let", "[file a]", "[not run: b]", "|", "1", "\t", "\r"]
LINES = st.lists(st.lists(st.sampled_from(PIECES), max_size=4).map("".join), max_size=5)


def test_the_frozen_file_of_version_1_is_read_as_it_always_was():
    text = (Path(__file__).parent / "version-1.eopl").read_text(encoding="utf-8")
    transcript = parse(Source(text))
    assert transcript.settings == Settings(
        lang="let+", env="[a=6, b=8]", division="exact", ascii=True
    )
    divide, let, difference, stopped, _, load, display = transcript.entries
    assert (divide.text, divide.output) == ("/(a,b)", ["3/4"])
    assert (let.text, let.comments) == ("let c = 1\n\nin -(a,c)", ["## A heading"])
    assert difference.text == "-(b,\na)"
    assert stopped.not_run == "it was stopped by Ctrl-C"
    assert load.copies == {"../lib/seven.txt": "% one less than b\n\n-(b,1)"}
    assert display.output[:6] == ["... first", "let> 1", "", "# no comment", "\\# a", "\\b"]


@given(LINES, LINES)
def test_any_entry_and_any_output_survive_the_round_trip(typed, printed):
    text = "\n".join([*(printable(line) for line in typed), "1"])
    output = [*(printable(line) for line in printed), "end"]
    lines = [header_line(Settings()), *entry_lines("letrec+", text), *output_lines(output)]
    [entry] = parse(Source("\n".join(lines))).entries
    assert (entry.text, entry.output, entry.not_run) == (text, output, None)


@given(LINES)
def test_any_text_is_a_transcript_or_a_clear_error(lines):
    try:
        assert parse(Source(HEADER + "\n".join(lines))).entries
    except EoplError as error:
        assert error.kind == "input"


def test_the_header_keeps_every_setting():
    settings = Settings("lc", "[a=1, b=2] [c=3]", "dynamic", max_steps=0, width=50, ascii=True)
    assert parse(Source(f"{header_line(settings)}\n> 1")).settings == settings


@pytest.mark.parametrize("more", ["     ... ", "........ ", "...      ", "... ", "… "])
def test_a_continuation_may_be_padded_in_any_way(more):
    [entry] = parse(Source(f"{HEADER}letrec+> -(1,\n{more}2)")).entries
    assert entry.text == "-(1,\n2)"


def test_the_first_prompt_names_the_language_only_if_the_header_does_not():
    assert parse(Source(f"{HEADER}lc> x")).settings.lang == "lc"
    assert parse(Source("# eopl transcript 1 --lang let\nlc> x")).settings.lang == "let"


@pytest.mark.parametrize(
    ("text", "message", "line"),
    [
        ("", "not a transcript", None),
        ("let> 1\n1", "not a transcript", None),
        (f"{HEADER}# only words", "no entries", None),
        (f"{HEADER}let>", "no entries", None),
        ("# eopl transcript 2 --new\nlet> 1", "version 2", 1),
        ("# eopl transcript 1 --scope wide\nlet> 1", "lexical or dynamic", 1),
        ("# eopl transcript 1 let\nlet> 1", "Only settings", 1),
        (f"{HEADER}\nSome prose\nlet> 1", "cannot be output", 3),
        (f"{HEADER}let> 1\n# why\n1", "cannot be output", 4),
    ],
)
def test_a_malformed_transcript_is_refused(text, message, line):
    with pytest.raises(InputError, match=message) as raised:
        parse(Source(text))
    assert raised.value.line == line


@pytest.mark.parametrize("ending", ["", "\n", "\nold", "\nold\n"])
def test_the_last_output_is_replaced_however_the_file_ends(ending):
    transcript = parse(Source(f"{HEADER}> 1{ending}"))
    assert with_outputs(transcript, [(transcript.entries[0], ["1"])]) == f"{HEADER}> 1\n1\n"
