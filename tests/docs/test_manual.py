"""What the manual tells a reader to type or to write must work."""

import re
from pathlib import Path

import pytest

from eopl_repl.commands.table import COMMANDS
from eopl_repl.settings import SETTINGS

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
