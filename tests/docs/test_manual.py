"""What the manual tells a reader to type or to write must work."""

import re
import textwrap
from pathlib import Path

import pytest

from eopl_repl import languages
from eopl_repl.commands.table import COMMANDS
from eopl_repl.languages.let import basics, family
from eopl_repl.settings import SETTINGS
from eopl_repl.syntax import peg, scanner

ROOT = Path(__file__).parents[2]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


EXERCISES = re.findall(r"^\|[^|]+\| `(.+?)`", page("languages.md").partition("| Type |")[2], re.M)


@pytest.mark.parametrize("entry", EXERCISES)
def test_each_exercise_can_be_typed(eopl, entry):
    status, out, err = eopl(stdin=entry)
    assert (status, bool(out), err) == (0, True, "")


def test_the_reference_names_every_command_and_setting():
    names = [f"`eopl {name} " for name, command in COMMANDS.items() if command.in_shell]
    names += [f"`{name}`" for name in SETTINGS]
    assert [name for name in names if name not in page("commands.md")] == []


@pytest.mark.parametrize(
    "path", [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))], ids=lambda path: path.name
)
def test_links_lead_somewhere(path):
    links = re.findall(r"\]\(([\w./-]+\.\w+)(?:#[\w-]+)?\)", path.read_text(encoding="utf-8"))
    assert [link for link in links if not (path.parent / link).exists()] == []


@pytest.fixture
def with_the_new_form(monkeypatch):
    rule, code = re.findall(r"   ```\w+\n(.*?)   ```", page("adding-a-form.md"), re.DOTALL)
    names = dict(vars(basics))
    exec(textwrap.dedent(code), names)
    added = {"let+": textwrap.dedent(rule)}
    monkeypatch.setattr(peg, "fragment", lambda name: scanner.fragment(name) + added.get(name, ""))
    monkeypatch.setattr(family, "FORMS", (*family.FORMS, names["BeginExp"]))
    monkeypatch.setattr(languages, "_language", languages._language.__wrapped__)


def test_a_form_added_as_the_manual_says_has_a_place_in_every_view(eopl, with_the_new_form):
    program = ("-e", "begin print(x) then v")
    chain = eopl("trace", *program).out
    assert eopl("run", *program).out == "10\n5\n"
    assert "= (begin ⌈1⌉ (value-of <<v>> ρ0))" in chain
    assert "─ begin" in eopl("trace", "--view", "tree", *program).out
    assert eopl("free", *program).out.split() == ["x", "v"]
    assert eopl("check", "-", stdin=chain).status == 0
    assert "(begin (value-of <<a>> ρ)" in eopl(stdin=":rules begin").out
