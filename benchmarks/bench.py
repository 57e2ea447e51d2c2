"""The speed targets, each as a ratio to a yardstick measured in the same run."""

import compileall
import gc
import importlib.util
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from time import perf_counter
from typing import NamedTuple

import stepper

import eopl_repl
from eopl_repl import cli
from eopl_repl.machine.limits import rare_collections
from eopl_repl.session.state import Session
from eopl_repl.syntax.source import Source

EOPL = str(Path(sys.executable).with_name("eopl"))
DOUBLE = "letrec double(x) = if zero?(x) then 0 else -((double -(x,1)), -2) in (double {})"
FIB = "(begin (define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))) (fib 25))"
COUNTER = """(begin
  (define counter (let ((count 0)) (lambda () (set! count (+ count 1)) count)))
  (define (loop n) (if (= n 1) (counter) (begin (counter) (loop (- n 1)))))
  (loop 50000))"""

LET_FIB = "letrec fib(n) = if less?(n,2) then n else +((fib -(n,1)),(fib -(n,2))) in (fib 25)"
# Calls, assignment, lists and streams, each with what it prints.
WORKLOADS = {"fib": 196418, "counter": 300001, "queens": 352, "sieve": 4421}

Work = Callable[[], object]


class Result(NamedTuple):
    name: str
    ours: float
    yardstick: float
    unit: str
    most: float | None  # the target for the ratio


def best(ours: Work, yardstick: Work, rounds: int) -> tuple[float, float]:
    """The least time of each in ms. They take turns, so that a busy spell slows both."""
    times: tuple[list[float], list[float]] = ([], [])
    for _ in range(rounds):
        for work, taken in zip((ours, yardstick), times, strict=True):
            gc.collect()  # or one would pay for the other's garbage
            began = perf_counter()
            work()
            taken.append(1000 * (perf_counter() - began))
    return min(times[0]), min(times[1])


def process(*command: str) -> Work:
    return lambda: subprocess.run(command, check=True, capture_output=True)


def peak_megabytes(command: Sequence[str]) -> float:
    """Measured from a small parent, since a child's peak starts at its parent's size."""
    script = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    peak = int(subprocess.check_output([sys.executable, "-S", "-c", script, *command]))
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def answering(work: Work, answer: int) -> Work:
    def checked() -> None:
        if str(found := work()) != str(answer):
            raise SystemExit(f"Expected {answer}, but the benchmark's program gave {found}")

    return checked


def fib(n: int) -> int:
    return n if n < 2 else fib(n - 1) + fib(n - 2)


def start_up(folder: Path) -> Iterator[Result]:
    # As an install does, even where PYTHONDONTWRITEBYTECODE is set.
    compileall.compile_dir(Path(eopl_repl.__file__).parent, quiet=1)
    ours = process(EOPL, "trace", "-e", DOUBLE.format(6))
    imports = process(sys.executable, "-c", "import parsimonious, rich.console")
    yield Result("trace (double 6) / importing libraries", *best(ours, imports, 20), "ms", 1.6)
    if racket := shutil.which("racket"):
        (folder / "one.rkt").write_text("#lang eopl\n(display 1)\n")
        theirs = process(racket, str(folder / "one.rkt"))
        yield Result("trace (double 6) / Racket starting", *best(ours, theirs, 5), "ms", 1)
    else:
        print("Racket is not installed, so its row is left out.")


def evaluation() -> Iterator[Result]:
    def ours(program: str, answer: int) -> Work:
        return answering(lambda: eopl_repl.run(program, lang="scheme").value, answer)

    our_fib, our_counter = ours(FIB, 75025), ours(COUNTER, 50000)
    yield Result("(fib 25) / CPython", *best(our_fib, lambda: fib(25), 5), "ms", 100)
    let_fib = answering(lambda: eopl_repl.run(LET_FIB, lang="letrec+").value, 75025)
    yield Result("(fib 25) in letrec+ / CPython", *best(let_fib, lambda: fib(25), 10), "ms", 40)
    if importlib.util.find_spec("calysto_scheme") is None:
        print("calysto_scheme is not installed, so its rows are left out.")
        return
    from calysto_scheme.scheme import execute_string_rm

    counter = answering(lambda: execute_string_rm(COUNTER), 50000)
    yield Result("set! counter / Calysto", *best(our_counter, counter, 3), "ms", 1 / 5)
    theirs = answering(lambda: execute_string_rm(FIB), 75025)
    yield Result("(fib 25) / Calysto", *best(our_fib, theirs, 3), "ms", None)


def workloads() -> Iterator[Result]:
    if not (mit := shutil.which("mit-scheme")):
        print("MIT Scheme is not installed, so its rows are left out.")
        return

    def ours(program: str) -> str:
        return eopl_repl.run(program, lang="scheme").output

    def theirs(program: str) -> str:
        typed = f"{program}\n(exit)\n"  # or it may spin at the end of its input
        return subprocess.check_output([mit, "--quiet"], input=typed, text=True, timeout=60)

    starting, _ = best(partial(theirs, ""), lambda: None, 5)
    times = []
    for name, answer in WORKLOADS.items():
        program = (Path(__file__).parent / "workloads" / f"{name}.scm").read_text(encoding="utf-8")
        work, yardstick = (answering(partial(run, program), answer) for run in (ours, theirs))
        our_time, their_time = best(work, yardstick, 5)
        times.append((our_time, their_time - starting))
        yield Result(f"{name}.scm / MIT Scheme", *times[-1], "ms", None)
    means = map(geometric_mean, zip(*times, strict=True))
    yield Result("their geometric mean / MIT Scheme", *means, "ms", 4)


def growth(folder: Path) -> Iterator[Result]:
    flags = ("--detail", "full", "-o", str(folder / "trace.txt"))
    long, short = ([EOPL, "trace", *flags, "-e", DOUBLE.format(n)] for n in (5000, 500))
    name = "full trace of (double 5000) / (double 500)"
    yield Result(name, *best(process(*long), process(*short), 1), "ms", 13)
    yield Result(name, peak_megabytes(long), peak_megabytes(short), "MB", 13)
    for lang, whole, item in (("letrec+", "list({}0)", f"{DOUBLE},\n"), ("scheme", "{}", FIB)):
        # Ten small ones in a row take as long as the big one, so both meet the same noise.
        big = parsing(lang, whole, item.format(6), 200_000, times=1)
        small = parsing(lang, whole, item.format(6), 20_000, times=10)
        once, ten_times = best(big, small, 10)
        yield Result(f"parsing 200 KB / 20 KB of {lang}", once, ten_times / 10, "ms", 13)


def parsing(lang: str, whole: str, item: str, size: int, times: int) -> Work:
    text = whole.format(item * (size // len(item)))

    def parse() -> None:
        for _ in range(times):
            with rare_collections():  # as the eopl command runs
                list(Session().program(Source(text), {"lang": lang}).expressions)

    return parse


def marking(folder: Path) -> Iterator[Result]:
    files = [folder / f"homework{number}.txt" for number in range(200)]
    for number, file in enumerate(files):
        # No two are alike, so that nothing learnt from one file can answer for the next.
        program = DOUBLE.replace("-2", str(-2 - number)).format(4)
        with file.open("w", encoding="utf-8") as stream, redirect_stdout(stream):
            cli.main(["trace", "-e", program])
    many, few = (process(EOPL, "check", *map(str, some)) for some in (files, files[:20]))
    yield Result("check 200 files of 30 steps / 20 files", *best(many, few, 3), "ms", 11)


def stepping() -> Iterator[Result]:
    for name, figures in stepper.measure().items():
        yield Result(f"key at line 10, {name} / limit", figures.near_ms, 50, "ms", 1)
        yield Result(f"key at line 100,000, {name} / limit", figures.far_ms, 50, "ms", 1)
        yield Result(f"100,000 lines, {name} / limit", figures.megabytes, 200, "MB", 1)


def main() -> int:
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    missed = 0
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        groups = (start_up(folder), evaluation(), workloads(), growth(folder), marking(folder))
        for group in (*groups, stepping()):
            for name, ours, yardstick, unit, most in group:
                ratio = ours / yardstick
                holds = most is None or ratio <= most
                target = f"at most {most:g}: {'holds' if holds else 'MISSED'}" if most else ""
                print(f"{name:50} {ours:7.1f} / {yardstick:7.1f} {unit} = {ratio:5.2f}  {target}")
                missed += not holds
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
