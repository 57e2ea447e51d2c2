"""A long piped entry ends where it would if each line were tried, for a few parses' work."""

import io
import random

import pytest

from eopl_repl.commands.entries import is_complete
from eopl_repl.commands.piped import entries_of
from eopl_repl.session.state import Session
from eopl_repl.settings import Settings
from eopl_repl.syntax.peg import Grammar
from eopl_repl.syntax.reading import PipedLines

# A language, and an entry's first line, the line that repeats, and its last line.
SHAPES = [
    ("let", "let x = 1 in", "let x = -(x,1) in", "x"),
    ("let", "let x = 1", "in let x = 2", "in x"),
    ("let", ":run -(1,", "% a comment", "2) --json"),
    ("let", '(run "', "let x = 1 in", 'x")'),
    ("let+", "list(1,", "2,", "3)"),
    ("let+", "cond", "zero?(1) ==> 2", "zero?(0) ==> 3 end"),
    ("scheme", "(begin", "(+ 1 2)", "3)"),
    ("scheme", '(string-length "', ")", '")'),
    ("scheme", "#|", "(", "|# 1"),
    ("scheme", ":run (begin", "#\\)", "3)"),
]


def line_by_line(session, lines):
    entry = []
    for line in lines:
        if entry and line.startswith(":"):
            yield "\n".join(entry)
            entry = []
        entry.append(line)
        if is_complete(session, "\n".join(entry)):
            yield "\n".join(entry)
            entry = []
    if entry:
        yield "\n".join(entry)


@pytest.mark.parametrize("lang", ["let", "let+", "scheme"])
def test_entries_end_where_they_do_line_by_line(lang, monkeypatch):
    rng = random.Random(lang)
    session = Session(Settings(lang=lang))
    for _ in range(5):
        lines = []
        for _, first, middle, last in rng.choices([s for s in SHAPES if s[0] == lang], k=3):
            lines += [first, *[middle] * rng.randrange(8, 25), last]
        lines.insert(rng.randrange(len(lines)), rng.choice(["", "]", ":env", "}"]))
        data = "".join(f"{line}\n" for line in lines).encode()
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
        assert list(entries_of(session, PipedLines())) == list(line_by_line(session, lines))


@pytest.fixture
def parsed(monkeypatch):
    """The length of each text that is parsed."""
    lengths, parse = [], Grammar.parse

    def counted(self, source, *rest):
        lengths.append(len(source.text))
        return parse(self, source, *rest)

    monkeypatch.setattr(Grammar, "parse", counted)
    return lengths


@pytest.mark.parametrize(("lang", "first", "middle", "last"), SHAPES)
def test_a_long_entry_is_parsed_a_few_times(eopl, tmp_path, parsed, lang, first, middle, last):
    lines = [first, *[middle] * 300, last]
    text = "\n".join([*lines, "1", f":save {tmp_path}/s.eopl\n"])
    assert eopl("--lang", lang, stdin=text).status == 0
    assert sum(parsed) < 25 * len(text)  # at each line, it would be 150 times and more
    parsed.clear()
    assert eopl("replay", tmp_path).status == 0
    assert sum(parsed) < 2 * len(text)


@pytest.mark.parametrize("shape", [SHAPES[0], SHAPES[6]])
def test_a_long_entry_without_a_fault_is_parsed_whole_only_once(eopl, parsed, shape):
    lang, first, middle, last = shape
    text = "\n".join([first, *[middle] * 600, last, ""])
    assert eopl("--lang", lang, stdin=text).status == 0
    assert sum(length > len(text) // 2 for length in parsed) == 1


def test_the_lines_after_a_long_entry_are_still_standard_input(eopl):
    after = ":check - --json\n(value-of <<1>> [])\n= 1\n"
    status, out, _ = eopl(stdin="let x = 1 in\n" * 40 + "x\n" + after)
    assert (status, out[:3]) == (0, "1\n{")
