"""`:lang` and `:help` fit a screen of 80 by 24, between the entry and the next prompt."""

import pytest

from eopl_repl.catalog import LANGUAGES
from eopl_repl.commands.table import COMMANDS


@pytest.mark.parametrize(
    ("entry", "names"),
    [
        (":lang", list(LANGUAGES)),
        (":help languages", list(LANGUAGES)),
        (":help", [f":{name}" for name in COMMANDS]),
    ],
)
def test_a_list_names_all_and_fits_the_screen(eopl, entry, names):
    out = eopl(stdin=entry).out
    assert set(names) <= set(out.replace("*", " ").split())
    assert len(out.splitlines()) <= 22
    assert max(map(len, out.splitlines())) <= 80


def test_a_language_stands_under_its_chapter_beside_its_twin(eopl):
    out = eopl("--lang", "explicit-refs+", stdin=":lang").out
    assert out.split("Chapter 4\n")[1].split()[:2] == ["explicit-refs", "*explicit-refs+"]


@pytest.mark.parametrize(
    ("topic", "said"),
    [
        ("cond", "(value-of <<cond"),
        ("dynamic", "--scope lexical|dynamic"),
        ("store", "For :trace"),
        ("view", "For :type"),
    ],
)
def test_help_knows_forms_options_and_their_values(eopl, topic, said):
    assert said in eopl(stdin=f":help {topic}").out


def test_the_equation_that_help_gives_is_a_rules_file(eopl, tmp_path):
    path = tmp_path / "twice.rules"
    path.write_text(eopl(stdin=":help rules").out.splitlines()[-1])
    assert eopl("run", "--rules", path, "-e", "twice(x)").out == "20\n"
