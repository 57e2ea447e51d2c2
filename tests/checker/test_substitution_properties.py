"""Random programs, their substitutions, and those again as different people would write them."""

import random
import re

import pytest
from fuzzing import rounds
from pure_programs import DEFINITIONS, FORMS, after, pure_program

from eopl_repl import check, run, trace

SEEDS = range(rounds(5))


def derived(lang, seed):
    rng = random.Random(seed)
    program = pure_program(lang, rng)
    chain = trace(DEFINITIONS[lang] + program, lang, style="substitution", fold=0)
    return rng, program, list(chain)[bool(DEFINITIONS[lang]) :]


def as_someone_writes(lang, rng, terms):
    """The file, and the line of each term in it."""
    margin = rng.choice(["", "; ", ";; "])
    sign = rng.choice(["= ", "", "=> ", "-> ", "→ "])
    rows, lines = DEFINITIONS[lang].splitlines(), []
    for number, term in enumerate(terms):
        if number and rng.random() < 0.2:
            rows.append(margin + rng.choice(["Now we make the next call.", ""]))
        if rng.random() < 0.3:
            term = term.replace(",", " , ").replace(" (", "  (")
        rows.append(margin + sign * bool(number) + term)
        lines.append(len(rows))
    return "\n".join(rows) + "\n", lines


@pytest.mark.parametrize("lang", FORMS)
def test_the_tracers_own_text_is_accepted(lang):
    for seed in SEEDS:
        program = DEFINITIONS[lang] + derived(lang, seed)[1]
        text = repr(trace(program, lang, style="substitution", fold=seed % 3))
        found = check(text, lang)
        assert found.valid and found.complete, f"{text}\n{found.message}"


@pytest.mark.parametrize("lang", FORMS)
def test_any_of_its_lines_are_accepted_in_any_spelling(lang):
    for seed in SEEDS:
        rng, _, lines = derived(lang, seed)
        kept = [lines[0], *[line for line in lines[1:-1] if rng.random() < 0.6], lines[-1]]
        text, _ = as_someone_writes(lang, rng, [line.term for line in kept])
        found = check(text, lang)
        assert found.valid and found.complete, f"{text}\n{found.message}"


@pytest.mark.parametrize("lang", FORMS)
@pytest.mark.parametrize(
    ("pattern", "wrong"),
    [(r"(?<![\w-])-?\d+", "7777"), (r"\b(?:x|y|k|twice|down)\b(?=[ ,)])", "stray")],
)
def test_one_changed_number_or_name_is_refused_at_its_line(lang, pattern, wrong):
    tried = 0
    for seed in SEEDS:
        rng, _, lines = derived(lang, seed)
        terms = [line.term for line in lines]
        places = [(n, m) for n, term in enumerate(terms) for m in re.finditer(pattern, term) if n]
        # Renaming a binder that nothing uses leaves the same program.
        places = [(n, m) for n, m in places if not binds(terms[n], m)]
        if places:
            number, found = rng.choice(places)
            terms[number] = terms[number][: found.start()] + wrong + terms[number][found.end() :]
            text, rows = as_someone_writes(lang, rng, terms)
            judged = check(text, lang)
            assert (judged.valid, judged.line) == (False, rows[number]), text
            tried += 1
    assert tried > len(SEEDS) // 2


def binds(term, found):
    before = term[: found.start()]
    return bool(re.search(r"(?:let |letrec |proc \(|lambda \(|let\*? \(\()$", before))


@pytest.mark.parametrize("lang", FORMS)
def test_each_line_run_after_its_definitions_has_the_programs_value(lang):
    for seed in SEEDS:
        _, program, lines = derived(lang, seed)
        value, named = run(DEFINITIONS[lang] + program, lang), {}
        for line in lines:
            named |= line.where
            assert run(after(lang, named, line.term), lang) == value, f"{program}\n{line.term}"
