"""Strangers' programs: each gets its verdict, in bounded time and memory, from its own files."""

import gc
import json
import os
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import pytest

import eopl_repl
from eopl_repl.commands.table import COMMANDS
from eopl_repl.languages.program import Program
from eopl_repl.machine import capture
from eopl_repl.machine.limits import rare_collections
from eopl_repl.settings import Settings

ENDLESS = "letrec f(n) = (f n) in (f 0)"
PRINTER = '(define (f s) (display s) (f (string-append s s))) (f "x")'
LONG = "list(" + "-(1,2)," * 100_000 + "1)"
SHORT = 0.03  # seconds. What is given these would never end, or would take far longer.


@pytest.fixture(autouse=True)
def without_collection_callbacks():
    """hypothesis leaves one, and an interruption that lands in it is reported as a fault."""
    callbacks = gc.callbacks[:]
    gc.callbacks.clear()
    yield
    gc.callbacks[:] = callbacks


def verdicts(finished):
    records = map(json.loads, finished.out.splitlines())
    return [record["error"]["kind"] if record["error"] else record["value"] for record in records]


@pytest.fixture
def little_kept(monkeypatch):
    monkeypatch.setattr(capture, "MOST_TEXT", 1000)


def test_kept_output_has_an_end_and_the_next_source_its_verdict(eopl, little_kept):
    finished = eopl("run", "--json", "--lang", "scheme", "-e", PRINTER, "-e", "7")
    assert verdicts(finished) == ["limit", "7"]
    assert json.loads(finished.out.splitlines()[0])["output"] == "x" * 511


@pytest.mark.parametrize(
    ("lang", "program"), [("scheme", PRINTER), ("letrec+", "letrec f(n) = (f print(n)) in (f 1)")]
)
def test_the_api_keeps_no_more_output_than_that(little_kept, lang, program):
    with pytest.raises(eopl_repl.LimitError, match="too much to keep"):
        eopl_repl.run(program, lang)
    assert "too much to keep" in eopl_repl.trace(program, lang, max_lines=1).error.message


def test_a_small_value_with_a_huge_text_is_not_written():
    with pytest.raises(eopl_repl.LimitError, match="too big to print"):
        eopl_repl.run("(make-list 100000 (make-string 4000000))", "scheme")


@pytest.mark.parametrize(("fault", "kind"), [(MemoryError, "limit"), (KeyError, "error")])
def test_whatever_befalls_one_source_the_next_gets_its_verdict(eopl, monkeypatch, fault, kind):
    def write(program, value):
        if value == 1:
            raise fault
        return str(value)

    monkeypatch.delenv("EOPL_DEBUG")
    monkeypatch.setattr(Program, "write", write)
    assert verdicts(eopl("run", "--json", "-e", "1", "-e", "2")) == [kind, "2"]
    assert eopl("run", "-e", "1", "-e", "2").out == "2\n"


def test_the_api_never_raises_memory_error(monkeypatch):
    def write(program, value):
        raise MemoryError

    monkeypatch.setattr(Program, "write", write)
    for call in (eopl_repl.run, eopl_repl.trace):
        with pytest.raises(eopl_repl.LimitError):
            call("1")


@pytest.mark.parametrize("made", ["(make-string 1000000)", "(string->symbol (make-string n))"])
def test_a_kept_error_does_not_keep_the_programs_memory(made):
    program = f"(define all '()) (define (f n) (set! all (cons {made} all)) (f (+ n 1))) (f 999999)"
    eopl_repl.run("1", "scheme")
    tracemalloc.start()
    try:
        with pytest.raises(eopl_repl.LimitError) as kept:
            eopl_repl.run(program, "scheme", max_steps=1000)
        now, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert kept.value.line == 1
    assert now < 1_000_000 and peak > 10_000_000


def test_runs_that_overlap_as_in_two_threads_leave_the_collector_as_it_was():
    before = gc.get_threshold()
    first, second = rare_collections(), rare_collections()
    first.__enter__()
    second.__enter__()
    first.__exit__(eopl_repl.LimitError, eopl_repl.LimitError("failed"), None)
    assert gc.get_threshold() != before
    second.__exit__(None, None, None)
    assert gc.get_threshold() == before


@pytest.mark.parametrize(
    ("given", "shown"), [("0.5", "0.5"), (2, "2"), ("1/4", "0.25"), (0, "none"), (None, "none")]
)
def test_timeout_takes_fractions(given, shown):
    assert Settings().changed({"timeout": given}).shown("timeout") == shown


@pytest.mark.parametrize("given", ["-1", "nan", "inf", "1/0", "soon", "", True])
def test_timeout_takes_only_seconds(given):
    with pytest.raises(eopl_repl.UsageError):
        eopl_repl.run("1", timeout=given)


def test_each_source_has_its_own_time(eopl):
    finished = eopl("run", "--json", "--timeout", 0.3, "-e", ENDLESS, "-e", "7")
    assert verdicts(finished) == ["limit", "7"]


def test_each_derivation_has_its_own_time(eopl):
    right = "(value-of <<7>> rho0)\n= 7"
    given = ("-e", f"(value-of <<{LONG}>> rho0)\n= 1", "-e", right)
    first, second = map(
        json.loads, eopl("check", "--json", "--timeout", 0.3, *given).out.splitlines()
    )
    assert "0.3 seconds" in first["error"]["message"]
    assert second["valid"]


def test_a_trace_that_runs_out_of_time_keeps_its_lines():
    traced = eopl_repl.trace(ENDLESS, timeout=0.3, max_steps=0, max_lines=2)
    assert "0.3 seconds" in traced.error.message
    assert len(traced) > 2


def test_timeout_holds_for_each_entry_and_the_session_goes_on(eopl):
    entries = f":set timeout {SHORT}\n{ENDLESS}\n:let y = {ENDLESS}\n:set timeout none\n7\n"
    finished = eopl(stdin=entries)
    assert finished.err.count("Stopped after 0.03 seconds") == 2
    assert finished.out.endswith("7\n")


@pytest.mark.parametrize(
    "name", [name for name, one in COMMANDS.items() if one.in_shell and not one.interactive]
)
def test_timeout_holds_for_every_command_even_while_it_parses(eopl, tmp_path, name):
    texts = {
        "check": f"(value-of <<{LONG}>> rho0)\n= 1\n",
        "replay": f"# eopl transcript 1 --lang letrec+\n\nletrec+> {LONG}\n1\n",
    }
    (path := tmp_path / "long.txt").write_text(texts.get(name, LONG))
    finished = eopl(name, "--timeout", SHORT, path, *["--by", "scope"] * (name == "compare"))
    assert finished.status == (0 if name == "compare" else 1)  # there an error is an answer
    assert "Stopped after 0.03 seconds" in finished.out + finished.err


def test_timeout_holds_in_threads_and_leaves_none_behind():
    def outcome(program):
        try:
            return eopl_repl.run(program, timeout=SHORT).value
        except eopl_repl.LimitError as error:
            return error.summary

    before = gc.get_threshold()
    with ThreadPoolExecutor(2) as pool:
        assert set(pool.map(outcome, [ENDLESS, LONG, ENDLESS])) == {"Stopped after 0.03 seconds"}
    assert gc.get_threshold() == before
    for thread in threading.enumerate():
        if thread.name == "eopl timeout":
            thread.join(10)
            assert not thread.is_alive()


@pytest.fixture
def course(tmp_path, monkeypatch):
    """An answer key, in the working folder and the home one, above a student's folder."""
    (tmp_path / "ann" / "lib").mkdir(parents=True)
    (tmp_path / "annex").mkdir()
    for key in ("key.scm", "annex/key.scm"):
        (tmp_path / key).write_text("(define answer 42)")
    (tmp_path / "ann" / "own.scm").write_text("(define answer 7)")
    (tmp_path / "ann" / "lib" / "up.scm").write_text('(load "../own.scm")')
    (tmp_path / "ann" / "lib" / "out.scm").write_text('(load "../../key.scm")')
    if os.name != "nt":
        (tmp_path / "ann" / "link.scm").symlink_to(tmp_path / "key.scm")
        (tmp_path / "ann" / "door").symlink_to(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("USERPROFILE", str(tmp_path))

    def submit(form):
        path = tmp_path / "ann" / "hw.let"
        path.write_text(f"#lang scheme\n{form.replace('ROOT', tmp_path.as_posix())} answer")
        return path

    return submit


WAYS_OUT = ["../key.scm", "../key", "key.scm", "../annex/key.scm", "ROOT/key.scm", "~/key.scm"]
WAYS_OUT += ["lib/out.scm", *["link.scm", "door/key.scm"] * (os.name != "nt")]


@pytest.mark.parametrize("form", ["load", "require"])
@pytest.mark.parametrize("way", WAYS_OUT)
def test_a_confined_program_cannot_read_the_key(eopl, course, form, way):
    path = course(f'({form} "{way}")')
    assert verdicts(eopl("run", "--json", "ann/hw.let")) == ["42"]
    assert verdicts(eopl("run", "--json", "--confine", "ann/hw.let", path)) == ["input"] * 2
    with pytest.raises(eopl_repl.InputError):
        eopl_repl.run(path, confine=True)
    assert eopl_repl.trace(path, confine=True).error.kind == "input"


@pytest.mark.parametrize("way", ["own.scm", "own", "./own.scm", "lib/up.scm"])
def test_a_confined_program_reads_its_own_files(eopl, course, way):
    path = course(f'(load "{way}")')
    assert verdicts(eopl("run", "--json", "--confine", "ann/hw.let", path)) == ["7", "7"]


def test_a_refusal_does_not_tell_whether_the_file_exists(eopl, course):
    there, absent = (
        eopl("run", "--confine", course(f'(load "../{name}.scm")')).err for name in ("key", "kez")
    )
    assert there.replace("key.scm", "kez.scm") == absent


def test_a_typed_program_is_confined_to_the_working_folder(eopl, course, monkeypatch):
    monkeypatch.chdir("ann")
    os.mkdir("~")
    with open("~/key.scm", "w") as decoy:
        decoy.write("1")
    entries = ':set confine on\n(load "own.scm")\n(load "../key.scm")\n(load "~/key.scm")\nanswer\n'
    finished = eopl("--lang", "scheme", stdin=entries)
    assert finished.err.count("Error (input)") == 2
    assert finished.out.endswith("7\n")
