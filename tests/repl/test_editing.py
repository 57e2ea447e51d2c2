"""The line editor, without a screen."""

import asyncio
import io
import re

import pytest
from fuzzing import rounds
from hypothesis import given, settings
from hypothesis import strategies as st
from prompt_toolkit.application import create_app_session
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document
from prompt_toolkit.history import InMemoryHistory
from prompt_toolkit.input import create_pipe_input
from prompt_toolkit.output import DummyOutput

from eopl_repl.commands.entries import perform
from eopl_repl.commands.table import COMMANDS
from eopl_repl.render.output import Output
from eopl_repl.render.theme import STYLES
from eopl_repl.repl.brackets import brackets_of
from eopl_repl.repl.completion import EntryCompleter
from eopl_repl.repl.editor import Editor
from eopl_repl.repl.highlighting import Highlighter
from eopl_repl.repl.indentation import indentation
from eopl_repl.repl.style import formatted, look
from eopl_repl.repl.typed import code_of, entries_in
from eopl_repl.session.state import Session
from eopl_repl.settings import Settings


def session_in(lang="letrec+"):
    return Session(Settings(lang=lang), Output(io.StringIO()))


def submitted(*bursts, lang="letrec+"):
    """The entry that the keys submit, or None. The keys of one burst arrive together."""

    async def type_them(keyboard):
        editor = Editor(session_in(lang), InMemoryHistory())
        handled = asyncio.Event()
        editor.app.key_processor.after_key_press += lambda _: handled.set()
        entry = asyncio.ensure_future(editor.prompt_async())
        for burst in bursts:
            handled.clear()
            keyboard.send_text(burst)
            await asyncio.wait_for(handled.wait(), 60)
        keyboard.close()
        try:
            return await entry
        except EOFError:
            return None

    with create_pipe_input() as keyboard, create_app_session(keyboard, DummyOutput()):
        return asyncio.run(type_them(keyboard))


@pytest.mark.parametrize(
    ("bursts", "entry"),
    [
        (["-(3,1)\r"], "-(3,1)"),
        (["-(3 1\r"], "-(3 1"),
        (["-(3,\r"], None),
        (["-(3,\r", "1)\r"], "-(3,\n  1)"),
        ([":trace -(3,\r", "1)\r"], ":trace -(3,\n         1)"),
        ([":let y =\r", "3\r"], ":let y =\n  3"),
        (["1\x1b\r", "2\r"], "1\n2"),
        (["-(3,\r", "\t", "1)\r"], "-(3,\n    1)"),
    ],
)
def test_enter_submits_what_is_complete_and_continues_what_is_not(bursts, entry):
    assert submitted(*bursts) == entry


def test_there_are_ways_out_of_a_continuation():
    assert submitted("-(3,\r", "\r") is None
    assert submitted("-(3,\r", "\r", "\r") == "-(3,"
    assert submitted("-(3,\r", "\x04") == "-(3,"
    assert submitted("-(3,\r", ":quit\r") == "-(3,\n  :quit"


def test_a_fault_in_the_editor_is_a_message_and_the_entry_stays_in_history(monkeypatch):
    monkeypatch.delenv("EOPL_DEBUG", raising=False)
    monkeypatch.setattr("eopl_repl.repl.keys.is_finished", lambda session, text: 1 / 0)
    session = session_in()
    with create_pipe_input() as keyboard, create_app_session(keyboard, DummyOutput()):
        editor = Editor(session, InMemoryHistory())
        keyboard.send_text("-(3,1)\r")
        assert editor.read() == ""
    assert session.output.results.getvalue().startswith("Bug: ZeroDivisionError")
    assert editor.history.get_strings() == ["-(3,1)"]


def test_a_bracketed_paste_waits_for_enter_and_keeps_its_layout():
    paste = "\x1b[200~let a = 1\r\n\tin a\r\n\x1b[201~"
    assert submitted(paste) is None
    assert submitted(paste, "\r") == "let a = 1\n\tin a"


@pytest.mark.parametrize("text", ["-(3,\n\n\n\n   1)", "let a = 1 + 2\nin a"])
def test_an_unbracketed_paste_is_one_entry_with_its_own_layout(text):
    assert submitted(text.replace("\n", "\r") + "\r") == text


@pytest.mark.parametrize(
    ("lang", "text"),
    [
        ("letrec+", "let a = 1\nin let b = 2\n   in let c =\n        3"),
        ("letrec+", "letrec f(n) = if zero?(n)\n              then 0"),
        ("letrec+", "let f = proc (n)\n          n"),
        ("letrec+", "-(let a = 1\n  in a,\n  2)"),
        ("letrec+", "(f 1\n   2)"),
        ("letrec+", ":trace --max-lines 9 let x = 1\n                     in x"),
        ("letrec+", ":trace\n  x"),
        ("lc", "(lambda (x)\n  x)"),
        ("scheme", "(define (f n)\n  (if (= n 0)\n      1\n      (* n\n         2)))"),
        ("scheme", "(let ((a 1)\n      (b #\\()) ; (\n  a)"),
        ("scheme", "(cond [a 1]\n      [else\n       2])"),
        ("scheme", "'(1 2\n  3)"),
        ("scheme", '(display "a\nb")'),
    ],
)
def test_lines_are_indented_as_in_the_books(lang, text):
    for line in re.finditer(r"\n( *)", text):
        assert indentation(session_in(lang), text[: line.start()]) == len(line[1]), line


@pytest.mark.parametrize(
    ("lang", "entries"),
    [
        ("letrec+", ["let a = 1\n\nin a"]),
        ("letrec+", ["let a = 1 + 2\nin let b = 3\nin b"]),
        ("letrec+", ["```\nlet a = 1\nin a\n```"]),
        ("letrec+", ["% one\nlet a = 1\nin a", "-(1,\n2)", "x"]),
        ("letrec+", [":set scope dynamic", "x", ":trace", "v", ":trace -(1,\n2)", "i"]),
        ("letrec+", [":trace\n  -(1,2)", ":let y =\n  3", "y"]),
        ("letrec+", ["-(1,", "  :quit"]),
        ("letrec+", ["#lang eopl\n(define a 1)\na"]),
        ("scheme", ["(define a 1)\n(+ a 1))\na", ":trace (define b 1)\nb"]),
    ],
)
def test_a_paste_is_split_only_between_entries(lang, entries):
    assert list(entries_in(session_in(lang), "\n".join(entries))) == entries


def test_brackets_in_strings_comments_and_characters_do_not_count():
    text = '(f ")" #\\) #(1] ; )\n[a]'
    found = brackets_of(code_of(session_in("scheme"), text))
    assert found == ({20: 22, 22: 20}, [0], [14])


def offered(text, session=None):
    completer = EntryCompleter(session or session_in())
    found = completer.get_completions(Document(text), CompleteEvent())
    return [text[: len(text) + one.start_position] + one.text for one in found]


@pytest.mark.parametrize(
    ("text", "completed"),
    [
        (":tr", [":trace ", ":translate "]),
        (":trace --vi", [":trace --view "]),
        (":trace --view c", [":trace --view chain", ":trace --view calls"]),
        (":trace x --detail=f", [":trace x --detail=full"]),
        (":trace --ascii zer", [":trace --ascii zero?"]),
        (":trace --lang scheme (lamb", [":trace --lang scheme (lambda"]),
        (":set sc", [":set scope "]),
        (":set scope d", [":set scope dynamic"]),
        (":lang sch", [":lang scheme"]),
        (":help not", [":help notation"]),
        (":rules dif", [":rules diff"]),
        (":let y=zer", [":let y=zero?"]),
        ("let total = 1 in -(tot", ["let total = 1 in -(total"]),
        (":nonsense x", []),
    ],
)
def test_tab_completes_what_fits_the_place(text, completed):
    assert offered(text) == completed


@pytest.mark.parametrize(
    ("lang", "entry"), [("let", ":let apple = 1"), ("scheme", "(define apple 1)")]
)
def test_tab_completes_bound_names(lang, entry):
    session = session_in(lang)
    assert "(apple" not in offered("(app", session)
    perform(session, entry)
    assert "(apple" in offered("(app", session)


def test_tab_completes_paths_and_quotes_those_with_spaces(tmp_path, monkeypatch):
    (tmp_path / "my work").mkdir()
    (tmp_path / "my work" / "one.let").touch()
    (tmp_path / "two.let").touch()
    monkeypatch.chdir(tmp_path)
    assert offered(":trace tw") == [":trace two.let"]
    assert offered(":trace -(1, tw") == []
    assert offered(":trace x -o tw") == [":trace x -o two.let"]
    assert offered(":load my") == [':load "my work/']
    assert offered(':load "my work/o') == [':load "my work/one.let"']


def test_tab_offers_just_the_topics_that_help_has():
    session = session_in()
    perform(session, ":help")
    pages = re.search(r"More: :help (.*?), or", session.output.results.getvalue(), re.DOTALL)[1]
    topics = offered(":help ")
    assert {f":help {topic}" for topic in (*re.split(r",\s+", pages), *COMMANDS)} <= set(topics)
    assert [topic for topic in topics if perform(session, topic)] == []


def test_rows_keep_the_themes_look_and_no_color_takes_only_the_colour(monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    rows = [[("a", "error")], [("b", "program next")]]
    assert formatted(rows) == [("bold ansired", "a"), ("", "\n"), ("underline ansicyan", "b")]
    monkeypatch.setenv("NO_COLOR", "1")
    assert formatted(rows) == [("bold", "a"), ("", "\n"), ("underline", "b")]
    assert not any("ansi" in look(role) for role in STYLES)


_BITS = [
    *"()[]\"'`,;%#\\|=-\n\t \x1b\0–ρ\udcff\u202e",
    "let ",
    "x",
    "1",
    " in ",
    "#lang ",
    "eopl",
    "```",
]
_STARTS = ["", ":", ":trace ", ":trace -e ", ":run --lang ", ":parse --env ", ":let ", ":load "]


@settings(max_examples=rounds(100))
@given(
    st.sampled_from(["letrec+", "lc", "prefix", "scheme"]),
    st.sampled_from(_STARTS),
    st.lists(st.sampled_from(_BITS), max_size=12).map("".join),
)
def test_whatever_is_typed_is_shown_as_it_is_and_none_is_lost(lang, start, rest):
    session, text = session_in(lang), start + rest
    line = Highlighter(session).lex_document(Document(text))
    shown = ["".join(piece[1] for piece in line(n)) for n in range(text.count("\n") + 1)]
    assert shown == re.sub("[\udcff\u202e]", "?", text).split("\n")
    assert indentation(session, text) >= 0
    assert all(text[:1] == completed[:1] for completed in offered(text, session) if start)
    assert "".join(entries_in(session, text)).replace("\n", "") == text.replace("\n", "")
