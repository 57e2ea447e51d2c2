"""Programs at the limits of size and depth, and past them."""

import json
import os
import subprocess
import sys
import tracemalloc

import pytest

from eopl_repl.syntax.recursion import deep_recursion
from eopl_repl.syntax.source import MAX_NESTING, MAX_SIZE

N = MAX_NESTING

DEEP = {
    "left": ("letrec+", "-(" * N + "1" + ",1)" * N, str(1 - N)),
    "lets": ("letrec+", "let x = -(x,1) in " * (N - 1) + "x", str(11 - N)),
    "scheme": ("scheme", "(+ 1 " * N + "0" + ")" * N, str(N)),
}


def answer(eopl, program, *flags):
    return json.loads(eopl("run", "--json", *flags, "-e", program).out)


@pytest.mark.parametrize(("lang", "program", "value"), DEEP.values(), ids=DEEP)
def test_the_deepest_source_runs_traces_and_prints(eopl, lang, program, value):
    given = ("--lang", lang, "-e", program)
    assert eopl("run", *given).out == f"{value}\n"
    assert value in eopl("trace", "--max-lines", "3", *given).out[-400:]
    assert "".join(eopl("parse", "--view", "source", *given).out.split()) == program.replace(
        " ", ""
    )


@pytest.mark.parametrize("lang", ["letrec+", "scheme"])
def test_past_the_limits_the_answer_is_a_limit_error(eopl, lang):
    too_deep = "(x " * (N + 2) + "1" + ")" * (N + 2)
    for program in (too_deep, "1" + " " * MAX_SIZE):
        assert answer(eopl, program, "--lang", lang)["error"]["kind"] == "limit"
    assert answer(eopl, "1" + " " * (MAX_SIZE - 1), "--lang", lang)["value"] == "1"


def test_the_deepest_form_may_have_brackets_of_its_own(eopl):
    program = "(lambda (x) " * N + "x" + ")" * N
    assert answer(eopl, program, "--lang", "lc")["error"] is None


def test_too_many_open_brackets_are_refused_without_reading_on(eopl):
    def refuse(size):
        assert answer(eopl, "(" * size)["error"]["kind"] == "limit"

    refuse(2 * N)
    assert peak_memory(lambda: refuse(MAX_SIZE)) < 10 * MAX_SIZE  # its tokens would take 100 MB


def test_walks_that_overlap_as_in_two_threads_keep_their_room():
    before, first, second = sys.getrecursionlimit(), deep_recursion(), deep_recursion()
    first.__enter__()
    with second:
        first.__exit__(None, None, None)
        assert sys.getrecursionlimit() > 100 * N
    assert sys.getrecursionlimit() == before


def test_a_deep_recursion_does_not_use_pythons_stack(eopl):
    program = "letrec double(x) = if zero?(x) then 0 else -((double -(x,1)), -2) in (double 100000)"
    assert answer(eopl, program)["value"] == "200000"


def test_a_runaway_recursion_is_named_and_the_session_goes_on(eopl):
    _, out, err = eopl(
        "--max-depth", "500", stdin="letrec grow(x) = -((grow x),1) in (grow 1)\nx\n"
    )
    assert err.startswith("Error (limit): The recursion of grow is too deep")
    assert out == "10\n"


def peak_memory(action):
    tracemalloc.start()
    action()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def test_a_tail_loop_takes_no_depth_and_constant_memory(eopl):
    def loop(turns):
        program = f"letrec f(n) = if zero?(n) then 7 else (f -(n,1)) in (f {turns})"
        assert answer(eopl, program, "--max-depth", "5")["value"] == "7"

    loop(1)
    assert peak_memory(lambda: loop(5000)) < peak_memory(lambda: loop(500)) + 25_000


def test_tracing_a_wide_form_takes_linear_memory(eopl):
    def trace(width):
        assert eopl("trace", "-e", f"list({','.join(['1'] * width)})").status == 0

    trace(1)
    assert peak_memory(lambda: trace(3000)) < 15 * peak_memory(lambda: trace(300))


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="it needs a device that is full")
def test_a_full_disk_under_both_streams_is_still_an_input_error():
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "eopl_repl", "run", "-e", "1"]
        assert subprocess.run(command, stdout=full, stderr=full).returncode == 2
