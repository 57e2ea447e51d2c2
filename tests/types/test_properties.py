"""What a type promises, on seeded programs."""

import random
import re
from collections import Counter

import pytest
from typed_programs import typed_programs, unannotated, unknowns

from eopl_repl.errors import EoplError, IllTypedError
from eopl_repl.session.state import Session
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Source
from eopl_repl.types.terms import resolved
from eopl_repl.types.writing import written


def parsed(text, **settings):
    return Session(Settings(max_steps=2000, **settings)).parsed(Source(text))


def solved(program):
    inference = program.inference()
    inference.solve()
    return inference


def fault_in_running(program):
    try:
        program.answer(lambda text: None)
    except EoplError as error:
        return None if "the empty list" in error.summary else error.kind
    return None


@pytest.mark.parametrize(
    "settings",
    [{}, {"polymorphism": "let"}, {"truth": "int", "rep": "circular"}],
    ids=["book", "polymorphic", "truth-int"],
)
def test_a_program_with_a_type_meets_no_type_error(settings):
    outcomes = Counter()
    for text in typed_programs(seed=7, number=130, damage=0.03):
        program = parsed(unannotated(text), **settings)
        try:
            solved(program)
        except IllTypedError:
            outcomes["refused", fault_in_running(program) == "type"] += 1
        else:
            assert fault_in_running(program) in (None, "limit"), text
            outcomes["typed"] += 1
    # The damage is real: some of the programs that are refused do go wrong.
    assert outcomes["typed"] > 50 and outcomes["refused", True] > 5


@pytest.mark.parametrize("plus", ["", "+"])
def test_checked_agrees_once_the_inferred_types_are_written_in(plus):
    def ground(type_):
        return written(type_, name=lambda variable: "int")

    filled = 0
    for template in typed_programs(seed=3, number=50, plus=bool(plus)):
        text = unknowns(template)
        inference = solved(parsed(text, lang=f"inferred{plus}"))
        by_place = {}
        for variable in inference.bound:
            word = variable.of
            by_place[word.end + len(" : ")] = variable
            if word.text == "r":
                by_place[word.start - len("? ")] = resolved(variable).parts[-1]
        annotated, holes = re.subn(r"(?<= )\?", lambda m: ground(by_place[m.start()]), text)  # noqa: B023
        checked = solved(parsed(annotated, lang=f"checked{plus}"))
        assert ground(checked.root.type) == ground(inference.root.type), annotated
        assert solved(parsed(unannotated(template))).answer() == inference.answer()
        filled += holes
    assert filled > 100


def with_and_without_let(rng, names, depth):
    """An expression, and the same with a copy of each let's right side in place of its name."""
    if depth == 0 or rng.random() < 0.1:
        name = rng.choice([*names, *list(names)[-1:] * 2])
        return name, names[name]
    name, form = f"n{len(names)}", rng.choice(["proc", "proc", "call", "let", "let"])
    if form == "proc":
        bodies = with_and_without_let(rng, names | {name: name}, depth - 1)
        return tuple(f"proc ({name}) {body}" for body in bodies)
    first, copy = with_and_without_let(rng, names, depth - 1)
    if form == "call":
        second, its_copy = with_and_without_let(rng, names, depth - 1)
        return f"({first} {second})", f"({copy} {its_copy})"
    body, its_copy = with_and_without_let(rng, names | {name: copy}, depth - 1)
    return f"let {name} = {first} in {body}", f"let unused = {copy} in {its_copy}"


def test_polymorphism_is_the_rule_of_exercise_7_28():
    def answer(text, polymorphism):
        try:
            return solved(parsed(text, polymorphism=polymorphism)).answer()
        except IllTypedError:
            return None

    rng, gained = random.Random(1), 0
    for _ in range(80):
        text, copied = with_and_without_let(rng, {"x": "x"}, 4)
        expected = answer(copied, "off")
        assert answer(text, "let") == expected, text
        gained += answer(text, "off") != expected
    assert gained > 2
