"""What the manual tells a reader to type or to write must work."""

import json
import re
from pathlib import Path

import pytest

from eopl_repl import errors
from eopl_repl.commands.options import flag_of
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


def test_the_reference_names_every_command_setting_and_kind_of_error():
    names = [f"`eopl {name} " if one.in_shell else f"`:{name}" for name, one in COMMANDS.items()]
    names += [f"| `{name}` |" for name in SETTINGS]
    kinds = [one for one in errors.EoplError.__subclasses__() if one.__module__ == errors.__name__]
    names += [f"| `{one.kind}` | `{one.__name__}` |" for one in kinds]
    assert [name for name in names if name not in page("commands.md")] == []


@pytest.mark.parametrize("name", [name for name, command in COMMANDS.items() if command.in_shell])
def test_the_reference_gives_each_command_its_flags_and_their_values(name):
    row = re.search(rf"^\| `eopl {name} .*", page("commands.md"), re.M)[0].replace("\\|", "|")
    flags = [
        flag_of(option) if option.choices else flag_of(option).split()[0]
        for option in COMMANDS[name].module.OPTIONS
    ]
    assert [flag for flag in flags if f"`{flag}" not in row] == []


def keys_of(data):
    if isinstance(data, list):
        return {key for item in data for key in keys_of(item)}
    if not isinstance(data, dict):
        return set()
    by_the_programs_names = ("bindings", "where", "store")
    inner = [
        list(value.values()) if key in by_the_programs_names and isinstance(value, dict) else value
        for key, value in data.items()
    ]
    return set(data) | keys_of(inner)


@pytest.mark.parametrize(
    "entry",
    [
        ":run --json bee",
        ":translate --json x",
        ":type --json x",
        ":compare --json --by scope x",
        ":trace --format jsonl --lang explicit-refs --style continuations --max-lines 1 newref(1)",
        ":diagram --format json --lang mutable-pairs letrec f(n) = n in let p = pair(1,f) in p",
        ":diagram --format json --lang scheme (module m racket) (require 'm) (list (lambda () 1))",
        ':check --json -e "(value-of <<-(x,1)>> ρ0) = 9"',
    ],
)
def test_the_reference_names_every_key_of_json(eopl, entry):
    _, out, _ = eopl(stdin=entry)
    keys = keys_of([json.loads(line) for line in out.splitlines()])
    assert keys and [key for key in keys if f"`{key}`" not in page("commands.md")] == []


def anchors(path):
    prose = re.sub(r"(?ms)^```.*?^```$", "", path.read_text(encoding="utf-8"))
    headings = re.findall(r"(?m)^#+ (.*)", prose)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize(
    "path", [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))], ids=lambda path: path.name
)
def test_links_lead_somewhere(path):
    text = re.sub(r"(?ms)^```.*?^```$|`[^`\n]*`", "", path.read_text(encoding="utf-8"))
    for file, anchor in re.findall(r'(?:\]\(|src=")([\w./-]*)(?:#([\w-]+))?[)"]', text):
        target = path.parent / file if file else path
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_the_readme_links_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [one.name for one in ROOT.glob("docs/*.md") if f"(docs/{one.name}" not in readme] == []
