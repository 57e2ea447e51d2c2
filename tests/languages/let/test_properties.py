"""What must hold of every program of the LET family."""

import io
import re

from fuzzing import rounds
from hypothesis import given, settings
from hypothesis import strategies as st
from programs import FAMILY, programs, rule_settings, wild_programs

from eopl_repl.derivation.chain import chain_of
from eopl_repl.derivation.run import Run
from eopl_repl.errors import EoplError
from eopl_repl.machine.terms import Expression
from eopl_repl.render.chain import chain_rows
from eopl_repl.render.output import Output
from eopl_repl.session.state import Session
from eopl_repl.settings import Settings
from eopl_repl.syntax.layout import lay_out
from eopl_repl.syntax.phrases import phrase_doc, unparse
from eopl_repl.syntax.rows import Page, plain
from eopl_repl.syntax.source import Source

any_program = programs() | wild_programs()
with_language = st.sampled_from(FAMILY).flatmap(
    lambda lang: st.tuples(st.just(lang), programs(lang))
)


def program_of(text, **changes):
    session = Session(Settings(max_depth=60, **changes), Output(io.StringIO()))
    return session.program(Source(text))


def tree_of(field):
    if isinstance(field, Expression):
        return tree_of(field.abstract())
    return [tree_of(item) for item in field] if isinstance(field, (list, tuple)) else field


def untraced(text, **changes):
    program = program_of(text, max_steps=20_000, **changes)
    printed = []
    program.world.write = printed.append
    try:
        return program.write(next(program.values())), "".join(printed)
    except EoplError as error:
        return fault_of(error, "".join(printed))


def fault_of(error, printed):
    # A watched run counts more steps, so it meets a limit at another place.
    return "limit" if error.kind == "limit" else (error.as_json(), printed)


@given(with_language, st.sampled_from(["bool", "bool-exp"]), st.integers(20, 80))
def test_parsing_an_unparsed_program_gives_it_back(chosen, truth, width):
    lang, text = chosen
    (exp,) = program_of(text, lang=lang, truth=truth).expressions
    broken = "\n".join(plain(row) for row in lay_out(phrase_doc(exp), width))
    for unparsed in (unparse(exp), broken):
        (again,) = program_of(unparsed, lang=lang, truth=truth).expressions
        assert tree_of(again) == tree_of(exp)


@given(any_program, rule_settings())
def test_traced_and_untraced_runs_agree(text, rules):
    with Run(program_of(text, max_steps=20_000, **rules)) as run:
        printed = "".join(getattr(event, "output", "") for event in run)
        traced = fault_of(run.error, printed) if run.error else (run.result(), printed)
    assert traced == untraced(text, **rules)


@given(any_program, rule_settings())
def test_the_three_representations_agree(text, rules):
    answers = [
        untraced(text, **{**rules, "rep": rep}) for rep in ("data", "procedural", "circular")
    ]
    assert answers[0] == answers[1] == answers[2]


@settings(max_examples=rounds(20))
@given(programs(), rule_settings(), st.sampled_from(["lecture", "full"]), st.integers(40, 100))
def test_rows_fit_the_width_and_keep_every_token(text, rules, detail, width):
    def rows(columns):
        with Run(program_of(text, detail=detail, **rules)) as run:
            return [plain(row) for row in chain_rows(chain_of(run, 60), Page(columns))]

    def without_layout(shown):
        return "".join("".join(row.partition(";")[0].split()) for row in shown)

    narrow = rows(width)
    assert max(map(len, narrow)) <= width
    assert without_layout(narrow) == without_layout(rows(10_000))


@settings(max_examples=rounds(20))
@given(programs(), rule_settings(), st.sampled_from(["lecture", "full"]))
def test_an_environment_is_named_once_on_the_line_that_first_needs_it(text, rules, detail):
    named = set()
    with Run(program_of(text, detail=detail, fold=0, **rules)) as run:
        for line in chain_of(run, 0):
            record = line.as_json()
            used = set(re.findall(r"ρ\d+", " ".join([record["term"], *record["where"].values()])))
            assert set(record["where"]) == used - named
            named |= used
