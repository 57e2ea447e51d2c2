"""Random tables and texts, given to Racket's SLLGEN and to ours.

For a longer run: EOPL_FUZZ_TIMES=150 EOPL_FUZZ_SEED=1 pytest tests/languages/scheme/sllgen
"""

import json
import random
import re
import shutil
import subprocess

import pytest
from fuzzing import SEED, rounds

import eopl_repl
from eopl_repl.errors import EoplError

ROUNDS = rounds(20)
LEXICON = "((gap (whitespace) skip) (id (letter (arbno letter)) symbol) (num (digit) number))"
TOKENS = {"id": "xy", "num": "7"} | {f'"{mark}"': mark for mark in ["a", "do", *"(),;+"]}
# Racket's scanner never ends on some texts, so each has a time limit, and is then not compared.
RACKET = """
(define space (make-base-namespace))
(parameterize ([current-namespace space]) (namespace-require 'eopl))
(define (answer thunk) (with-handlers ([exn:fail? (lambda (e) "refused")]) (thunk)))
(define (in-time thunk)
  (define result "endless")
  (define worker (thread (lambda () (set! result (answer thunk)))))
  (sync/timeout 0.05 worker)
  (kill-thread worker)
  result)
(for ([row (in-port read-json)])
  (define made (answer (lambda () (eval (read (open-input-string (car row))) space))))
  (write-json (if (string? made) made
                  (for/list ([text (cdr row)]) (in-time (lambda () (~s (made text)))))))
  (newline))
"""

pytestmark = pytest.mark.skipif(not shutil.which("racket"), reason="Racket is not installed")


def random_items(rng, names, depth=0):
    items = []
    for _ in range(rng.choice([0, 1, 2, 2, 3, 3, 4]) or bool(depth)):
        kind = rng.random()
        if kind < 0.15 and depth < 2:
            items.append(["arbno", *random_items(rng, names, depth + 1)])
        elif kind < 0.27 and depth < 2:
            separator = rng.choice(['","', '";"', '"+"'])
            items.append(["separated-list", *random_items(rng, names, depth + 1), separator])
        else:
            items.append(rng.choice(names if kind < 0.45 else list(TOKENS)))
    return items


def sentence(rng, grammar, items, depth=0):
    """Mostly of the grammar: a derivation that gets too deep is cut short."""
    for item in items if depth < 6 else []:
        if isinstance(item, list):
            is_separated = item[0] == "separated-list"
            row = item[1:] * rng.randrange(4)
            yield from sentence(rng, grammar, row[:-1] if is_separated else row, depth + 1)
        elif item in TOKENS:
            yield TOKENS[item]
        else:
            right = rng.choice([right for left, right, _ in grammar if left == item])
            yield from sentence(rng, grammar, right, depth + 1)


def written(table):
    return f"({' '.join(map(written, table))})" if isinstance(table, list) else table


def parser_case(rng):
    names = ["s", "t", "u"][: rng.randint(1, 3)]
    lefts = names + rng.choices(names, k=rng.randrange(3))
    grammar = [[left, random_items(rng, names), f"make{n}"] for n, left in enumerate(lefts)]
    texts = []
    for _ in range(6):
        words = list(sentence(rng, grammar, ["s"]))[:60]
        if rng.random() < 0.3:
            at = rng.randint(0, len(words))
            words[at : at + rng.randrange(2)] = rng.sample(
                [*TOKENS.values(), "$"], rng.randrange(2)
            )
        texts.append(" ".join(words))
    tables = f"'{LEXICON} '{written(grammar)}"
    forms = f"(sllgen:make-define-datatypes {tables}) (sllgen:make-string-parser {tables})"
    return [f"(let () {forms})", *texts]


def random_regexp(rng, depth=0):
    if depth > 1 or rng.random() < 0.6:
        return rng.choice(['"a"', '"ab"', "#\\1", "letter", "digit", "whitespace", "(not #\\a)"])
    parts = [random_regexp(rng, depth + 1) for _ in range(2)]
    return rng.choice([["or", *parts], ["concat", *parts], ["arbno", ["concat", "any", parts[0]]]])


def scanner_case(rng):
    actions = ["skip", "symbol", "symbol", "string", "make-string", "number"]
    rules = [
        [f"class{n}", [random_regexp(rng) for _ in range(rng.randint(1, 2))], rng.choice(actions)]
        for n in range(rng.randint(2, 6))
    ]
    texts = ["".join(rng.choices("aab1 \n", k=rng.randrange(7))) for _ in range(4)]
    return [f'(sllgen:make-string-scanner \'{written(rules)} \'((s ("ab" "b") x)))', *texts]


def ours(program):
    try:
        return eopl_repl.run(program, "scheme").value
    except EoplError as error:
        assert error.kind == "syntax", program
        return "refused"


def plain(answer):
    """Without the number in a made-up name, or the ways in which an odd symbol may be written."""
    return re.sub(r"(?<=literal-string)\d+|[|\\]", "", answer)


def test_it_refuses_parses_and_scans_as_racket_does():
    rng = random.Random(SEED)
    cases = [parser_case(rng) for _ in range(ROUNDS)]
    cases += [scanner_case(rng) for _ in range(ROUNDS // 4)]
    command = ["racket", "-l", "racket", "-l", "json", "-e", RACKET]
    given = "\n".join(map(json.dumps, cases))
    out = subprocess.run(command, input=given, capture_output=True, text=True, check=True).stdout
    verdicts = [json.loads(line) for line in out.splitlines()]
    assert 0 < verdicts.count("refused") < ROUNDS
    for (maker, *texts), answers in zip(cases, verdicts, strict=True):
        assert (ours(maker) == "refused") == (answers == "refused"), maker
        for text, answer in zip(texts, answers, strict=True) if answers != "refused" else ():
            program = f"({maker} {json.dumps(text)})"
            assert answer == "endless" or plain(ours(program)) == plain(answer), program
