"""Damaged input of every kind that we parse gets an answer or an error, never a bug.

The seeds are fixed. `support/fuzzing.py` has the settings for a longer hunt.
"""

import random
import re
from pathlib import Path

import pytest
from fuzzing import SEED, rounds

from eopl_repl.catalog import LANGUAGES
from eopl_repl.commands.table import COMMANDS
from eopl_repl.settings import SETTINGS

ROUNDS = rounds(10)
ROOT = Path(__file__).parent.parent
LESSONS = sorted((ROOT / "transcripts").glob("*.eopl"))

FAMILY = [
    "letrec f(x) = if zero?(x) then 0 else -((f -(x,1)), -2) in (f 2)",
    "let a = 1 f(y,z) = *(y,z) in let* b = a c = (f b 2) in list(a,print(b),/(c,2))",
    "cond null?(emptylist) ==> unpack p q = cons(1,list(2)) in letproc g() = p in (g) end",
    "((proc (f) proc (x) (f (f x)) proc (n) minus(n)) car(list(3)))",
]
STORE = "let a = 1 in let f = proc (b) set b = -(b,1) in begin (f a); a end"
JUMP = "try -(1, (proc (n) raise n 7)) catch (e) letcc k in throw e to k"
TYPED = "letrec int f(n : int) = if zero?(n) then 0 else (f -(n,1)) in proc (g : (int -> bool)) f"
NAMELESS = "let f = proc (y) -(x,y) in (f 3)"
FACTORIAL = "(define (f n) (cond [(= n 0) 1] [else (let ((m (- n 1))) (* n (f m)))])) (f 1)"
PROGRAMS = {
    "lexaddr": [NAMELESS, "%let 37 in (%lexproc -(%lexref 0,%lexref 1) 2)"],
    "explicit-refs+": ["let r = newref(1) in begin setref(r,newarray(2,0)); deref(r) end"],
    "implicit-refs": [STORE],
    "mutable-pairs": ["let p = newpair(1,2) in begin setleft p = p; right(left(p)) end"],
    "exceptions+": [JUMP],
    "checked": [TYPED],
    "inferred+": [TYPED, "proc (l : listof int, f : ?) cons((f car(l), 1), l)"],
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
# The language, the command that writes the derivation, and its program.
DERIVATIONS = {
    "chains": [
        ("letrec+", f"trace {flag}", program)
        for program, flag in zip(
            FAMILY, ["", "--detail full", "--envs inline", "--ascii"], strict=True
        )
    ],
    "stores": [("implicit-refs", "trace", STORE), ("exceptions+", "trace", JUMP)],
    "translations": [
        ("lexaddr", "translate --view chain", NAMELESS),
        ("lexaddr", "trace", NAMELESS),
    ],
    "trees": [
        ("proc", "trace --view tree", NAMELESS),
        ("implicit-refs", "trace --view tree --ascii", STORE),
        ("exceptions+", "trace --view tree", JUMP),
    ],
    "typing-trees": [
        ("checked", "type --view tree", TYPED),
        ("letrec+", "type --view tree --envs inline --ascii", FAMILY[3]),
    ],
    "continuations": [
        ("proc", "trace --style continuations", NAMELESS),
        ("implicit-refs", "trace --style continuations --ascii", STORE),
        ("exceptions+", "trace --style continuations", JUMP),
    ],
    "substitutions": [
        ("letrec+", "trace --style substitution", FAMILY[0]),
        ("letrec+", "trace --style substitution --detail full", FAMILY[1]),
        ("scheme", "trace --style substitution", FACTORIAL),
    ],
}
TOKEN_RULES = """((space (whitespace) skip)
  (note ("%" (arbno (not #\\newline))) skip)
  (name (letter (arbno (or letter digit "?"))) symbol)
  (number (concat digit (arbno digit)) number))"""
PRODUCTIONS = """((program (exp) a-program) (exp (number) const-exp) (exp (name) var-exp)
  (exp ("let" (separated-list name "=" exp ",") "in" exp) let-exp)
  (exp ("(" exp (arbno exp) ")") call-exp))"""
SENTENCE = "let a = 1, b? = (f 2 3) % two\nin (a b?)"
MACROS = [
    "(define-syntax my-or (syntax-rules () ((_) #f)"
    "((_ e r ...) (let ((t e)) (if t t (my-or r ...))))))"
    "(let ((t 2)) (my-or #f t))",
    "(define-syntax table (syntax-rules (=>) ((_ (k => v ...) ... . #(z))"
    "'((k v ...) ... z (... ...)))))"
    "(table (a => 1 2) (b =>) . #(c))",
    "(define-syntax-rule (swap! a b) (let ((t a)) (set! a b) (set! b t))) (define t 1)"
    "(let-syntax ((two (syntax-rules () ((_ n) (define n 2))))) (two u) (swap! t u) t)",
    "(struct p (x y)) (match (list 1 (p 2 3) 4)"
    "[(list (? odd? a) (p x _) r ...) #:when a `(,x ,@r)])",
    "(for*/fold ([s 0]) ([i (in-range 3)] #:unless (= i 1) [(k v) (hash 1 2)]) (+ s i v))",
    "(with-handlers ([exn:fail? exn-message]) (parameterize ([(make-parameter 1) 2]) (car '())))",
]
ODD = [
    *"()[]{}<>=,.;:'`\"#%\\|-\n\r\t\0",
    *["\x1b[2J", "\x9b", "\u202e", "\ufeff", "\xa0", "−", "“", "漢", "é", "ρ", "ρ9", "⌈", "⌋", "«"],
    *["...", "<<", ">>", "where", "#lang", "```", "9" * 30, "-0", "1e999", "[red]", "letrec+> "],
]
ODD_DATUMS = [
    "()",
    "(())",
    "...",
    "_",
    ".",
    "(a . b)",
    '""',
    "#(1)",
    "#\\a",
    "#:when",
    "0",
    "arbno",
]
# An atom, or a list that nests at most two deep. They may overlap.
DATUM = re.compile(r"""(?=("[^"\s]*"|(?<![^\s(\[])[^\s()\[\]]+|\((?:[^()]|\([^()]*\))*\)))""")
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
    "parse --view contours",
    "free --var x",
    "trace --style substitution",
    "trace --style continuations",
    "trace --view store",
    "translate --view chain",
    "type --view tree",
    "type --view equations",
]


def damaged(text, chance, keeps_brackets=False):
    """With its brackets kept, a text gets past Scheme's reader, to whatever takes it apart next."""
    for _ in range(chance.choice([0, 1, 1, 1, 2, 4])):
        if keeps_brackets:
            datums = [found.span(1) for found in DATUM.finditer(text)]
            (start, end), other = chance.choice(datums), text[slice(*chance.choice(datums))]
            new = chance.choice(
                [other, f"{text[start:end]} {other}", chance.choice(ODD_DATUMS), ""]
            )
            text = f"{text[:start]}{new}{text[end:]}"
        else:
            tokens = re.findall(r"[\w?!*-]+|\s+|.", text)
            at = chance.randrange(len(tokens) + 1)
            new = chance.choice([chance.choice(tokens or ODD), chance.choice(ODD), ""])
            tokens[at : at + chance.choice([0, 1, 1, 3])] = [new]
            text = "".join(tokens)
    return text


@pytest.fixture
def chance(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return random.Random(f"{request.node.name}{SEED}")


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


@pytest.mark.parametrize("kind", DERIVATIONS)
def test_derivations(eopl, survives, chance, kind):
    written = []
    for lang, command, program in DERIVATIONS[kind]:
        status, text, _ = eopl(*command.split(), "--lang", lang, "-e", program)
        assert status == 0
        written.append((lang, text))
    for _ in range(ROUNDS // 2):
        lang, text = chance.choice(written)
        survives("check", "--lang", lang, "-", stdin=damaged(text, chance))


def test_sllgen(survives, chance):
    for _ in range(ROUNDS * 2):
        parts = [TOKEN_RULES, PRODUCTIONS, SENTENCE]
        at = chance.randrange(len(parts))
        parts[at] = damaged(parts[at], chance, keeps_brackets=True)
        sentence = parts[2].replace("\\", "\\\\").replace('"', '\\"')
        program = (
            f"(define tokens '{parts[0]}) (define grammar '{parts[1]})"
            "(sllgen:make-define-datatypes tokens grammar)"
            f'((sllgen:make-string-parser tokens grammar) "{sentence}")'
        )
        survives("run", "--lang", "scheme", "-e", program)


def test_macros(survives, chance):
    for _ in range(ROUNDS * 2):
        program = damaged(chance.choice(MACROS), chance, keeps_brackets=True)
        survives(*chance.choice(["run", *VIEWS]).split(), "--lang", "scheme", "-e", program)


def test_rules_files(survives, chance):
    examples = sorted((ROOT / "docs/examples").glob("*.rules"))
    files = sorted((ROOT / "grammars").rglob("*.rules"))
    programs = [*FAMILY, "unless zero?(x) then sum(1,max(x,2)) else map(proc (n) n, list(1))"]
    for _ in range(ROUNDS):
        text = chance.choice(chance.choice([examples, files])).read_text(encoding="utf-8")
        Path("damaged.rules").write_text(damaged(text, chance), encoding="utf-8")
        flags = [
            "--lang",
            chance.choice(["letrec+", "implicit-refs+", "explicit-refs+"]),
            "--rules",
            "damaged.rules",
        ]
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
