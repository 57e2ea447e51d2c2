"""A host like a web page's: no threads, no terminal, no disk, and a button that stops a run."""

import io
import threading
from itertools import count
from pathlib import Path

import pytest

import eopl_repl
from eopl_repl.commands.entries import INTERRUPTED, perform
from eopl_repl.machine.files import Files
from eopl_repl.machine.host import Host, running_on
from eopl_repl.render.output import Output
from eopl_repl.session.state import Session
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Source

ENDLESS = {"letrec": "letrec f(n) = (f n) in (f 0)", "scheme": "(define (f) (f)) (f)"}


class MemoryFiles(Files):
    def __init__(self):
        self.texts = {}

    def _read(self, path, limit):
        return Source(self.texts[path], path)

    def _write(self, path, data):
        self.texts[path] = b"".join(data).decode()

    def exists(self, path):
        return path in self.texts


class PageHost(Host):
    """Its clock ticks a millisecond each time that it is read."""

    must_poll = True

    def __init__(self):
        self.files = MemoryFiles()
        self.polls_until_stop = -1
        self._ticks = count()

    def now(self):
        return next(self._ticks) / 1000

    def is_interrupted(self):
        self.polls_until_stop -= 1
        return self.polls_until_stop == 0


@pytest.fixture
def host(monkeypatch):
    monkeypatch.delattr(threading.Thread, "start")
    monkeypatch.delattr("os.get_terminal_size")
    with running_on(page := PageHost()):
        yield page


@pytest.mark.parametrize("lang", ENDLESS)
def test_timeout_holds_by_the_hosts_clock_with_no_thread(host, lang):
    with pytest.raises(eopl_repl.LimitError, match=r"0\.05 seconds"):
        eopl_repl.run(ENDLESS[lang], lang, timeout=0.05, max_steps=0)
    assert "0.05 seconds" in eopl_repl.trace(ENDLESS[lang], lang, timeout=0.05).error.summary


@pytest.mark.parametrize("lang", ENDLESS)
def test_the_host_stops_a_run_that_has_no_limit_and_the_session_goes_on(host, lang):
    screen = io.StringIO()
    session = Session(Settings(lang=lang, max_steps=0), Output(screen))
    host.polls_until_stop = 50
    assert perform(session, ENDLESS[lang]) == INTERRUPTED
    assert perform(session, "7") == 0
    assert screen.getvalue() == "Interrupted.\n7\n"


def test_files_are_read_and_written_through_the_host(host):
    host.files.texts["five.let"] = "-(7,2)"
    assert eopl_repl.run(Path("five.let")) == 5
    assert perform(Session(output=Output(io.StringIO())), ":trace five.let -o five.txt") == 0
    assert "⌈5⌉" in host.files.texts["five.txt"]
