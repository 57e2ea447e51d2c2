"""Damaged programs, derivations, transcripts and commands get an answer or an error, never a bug.

The seeds are fixed. For a longer hunt, set EOPL_FUZZ_ROUNDS, and EOPL_FUZZ_SEED for a new one.
"""

import os
import random
import re
from pathlib import Path

import pytest

from eopl_repl.catalog import LANGUAGES
from eopl_repl.commands.table import COMMANDS
from eopl_repl.settings import SETTINGS

ROUNDS = int(os.environ.get("EOPL_FUZZ_ROUNDS", 120))
SEED = os.environ.get("EOPL_FUZZ_SEED", "")
ROOT = Path(__file__).parent.parent
LESSONS = sorted((ROOT / "transcripts").glob("*.eopl"))

FAMILY = [
    "letrec f(x) = if zero?(x) then 0 else -((f -(x,1)), -2) in (f 2)",
    "let a = 1 f(y,z) = *(y,z) in let* b = a c = (f b 2) in list(a,print(b),/(c,2))",
    "cond null?(emptylist) ==> unpack p q = cons(1,list(2)) in letproc g() = p in (g) end",
    "((proc (f) proc (x) (f (f x)) proc (n) minus(n)) car(list(3)))",
]
PROGRAMS = {
    "lc": ["((lambda (x) (x x)) (lambda (y) y))"],
    "prefix": ["(- - 3 2 - 4 - 12 7)"],
    "scheme": [
        "(define (f n . r) (cond [(= n 0) r] ((assv n '((1 . 2))) => cdr) "
        "(else (f (- n 1) n)))) (f 3)",
        '(let loop ((i 0) (s "a\\n")) '
        "(when (< i 2) (display `(,i ,@(list s #\\x))) (loop (+ i 1) s)))",
        "(define p (list 1 2.5 1/3)) (set-cdr! (cddr p) p) "
        "#;skip #| c |# (call/cc (lambda (k) (k p)))",
        "(do ((v (make-vector 2 0)) (i 0 (+ i 1))) "
        "((= i 2) v) (vector-set! v i (case i ((0) 'a))))",
        "(define-record-type point (mk x) point? (x px set-px!)) (map px (list (mk (delay 1))))",
        "(define-datatype t t? (leaf (n number?))) (cases t (leaf 1) (leaf (n) (cons-stream n n)))",
        "(letrec ((g (lambda xs (apply + xs)))) "
        "(let* ((a (g 1 2))) (set! a (eval 'car)) (or a 1)))",
    ],
}
ODD = [
    *"()[]{}<>=,.;:'`\"#%\\|-\n\r\t\0",
    *["\x1b[2J", "\x9b", "\u202e", "\ufeff", "\xa0", "−", "“", "漢", "é", "ρ", "ρ9", "⌈", "⌋", "«"],
    *["...", "<<", ">>", "where", "#lang", "```", "9" * 30, "-0", "1e999", "[red]", "letrec+> "],
]
VIEWS = [
    "run",
    "run --json",
    "trace",
    "trace --detail full --envs inline --width 30",
    "trace --view tree",
    "trace --view calls --ascii",
    "trace --format latex",
    "trace --format jsonl --fold 1",
    "diagram",
    "diagram --format dot --at 3",
    "parse",
    "parse --view tree",
    "parse --view source",
    "free --var x",
]


def damaged(text, chance):
    tokens = re.findall(r"[\w?!*-]+|\s+|.", text)
    for _ in range(chance.choice([0, 1, 1, 1, 2, 4])):
        at = chance.randrange(len(tokens) + 1)
        replacement = [chance.choice(tokens or ODD), chance.choice(ODD), ""]
        tokens[at : at + chance.choice([0, 1, 1, 3])] = [chance.choice(replacement)]
    return "".join(tokens)


@pytest.fixture
def chance(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return random.Random(request.node.name + SEED)


@pytest.fixture
def survives(eopl):
    def call(*words, stdin=""):
        try:
            status, out, err = eopl(*words, "--max-steps", "300", stdin=stdin)
        except Exception as error:
            raise AssertionError(f"{words} with {stdin!r}") from error
        assert status in (0, 1, 2), (words, stdin)
        assert status == 0 or out or err, (words, stdin)
        is_raw = words[:1] in [("run",), ()]  # a program's own output, to a pipe
        assert not re.search("[\0\x1b\x9b\u202e]", err if is_raw else out + err), (words, stdin)

    return call


def test_programs(survives, chance):
    for _ in range(ROUNDS * 3):
        lang = chance.choice([*LANGUAGES, *["letrec+", "scheme"] * 5])
        program = damaged(chance.choice(PROGRAMS.get(lang, FAMILY)), chance)
        setting = SETTINGS[chance.choice(["scope", "rep", "truth", "division"])]
        flags = ["--lang", lang, f"--{setting.name}", chance.choice(setting.choices)]
        survives(*chance.choice(VIEWS).split(), *flags, "-e", program)


def test_derivations(eopl, survives, chance):
    styles = ["--detail lecture", "--detail full", "--envs inline", "--ascii"]
    chains = [eopl("trace", *style.split(), "-e", one).out for one in FAMILY for style in styles]
    for _ in range(ROUNDS):
        survives("check", "-", stdin=damaged(chance.choice(chains), chance))


def test_rules_files(survives, chance):
    files = [ROOT / "docs/examples/week6.rules", *sorted((ROOT / "grammars").rglob("*.rules"))]
    programs = [*FAMILY, "unless zero?(x) then sum(1,max(x,2)) else map(proc (n) n, list(1))"]
    for _ in range(ROUNDS):
        text = chance.choice([files[0], chance.choice(files)]).read_text(encoding="utf-8")
        Path("damaged.rules").write_text(damaged(text, chance), encoding="utf-8")
        flags = ["--lang", chance.choice(["letrec+", "implicit-refs+"]), "--rules", "damaged.rules"]
        survives(*chance.choice(VIEWS).split(), *flags, "-e", chance.choice(programs))
        survives(*flags, stdin=":rules\n:help syntax\n")


def test_transcripts(survives, chance):
    for _ in range(ROUNDS // 2):
        header, *rest = chance.choice(LESSONS).read_text(encoding="utf-8").splitlines(True)
        start = chance.randrange(len(rest))
        text = damaged(header + "".join(rest[start : start + 25]), chance)
        Path("damaged.eopl").write_text(text, encoding="utf-8")
        survives("replay", "damaged.eopl", *chance.choice([[], ["--update"]]))


def test_commands(survives, chance):
    words = [*FAMILY, "y = 1", "-e", "-o", "out.txt", "--at", "--view", "--var", "0", "[x=1]"]
    for name, setting in SETTINGS.items():
        if name not in ("max-steps", "max-depth"):
            words += [name, f"--{name}", *setting.choices]
    for _ in range(ROUNDS):
        entries = [
            damaged(" ".join([f":{name}", *chance.sample(words, chance.randrange(4))]), chance)
            for name in chance.sample(sorted(COMMANDS), 3)
        ]
        # A slash could name a file outside the scratch folder.
        survives(stdin="\n".join(entries).replace("/", "+").replace("\0", ""))
