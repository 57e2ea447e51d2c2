"""docs/architecture.md names real files and functions."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")


def rows_under(heading):
    section = PAGE.partition(f"## {heading}\n")[2].partition("\n## ")[0]
    return [row.strip("| ").split(" | ") for row in re.findall(r"(?m)^\| .*", section)][1:]


def test_the_example_goes_through_each_function_that_is_listed(eopl):
    called = set()

    def note(frame, event, argument):
        called.add((frame.f_code.co_qualname, Path(frame.f_code.co_filename)))

    sys.setprofile(note)
    try:
        eopl("trace", "--lang", "let", "--detail", "full", "-e", "zero?(x)")
    finally:
        sys.setprofile(None)
    rows = rows_under("One program, from text to line")
    listed = {(name.strip("`"), ROOT / "eopl_repl" / file.strip("`")) for name, file, _ in rows}
    assert len(listed) > 10
    assert listed - called == set()


def test_the_reading_is_about_5000_lines():
    lines = 0
    for _, files in rows_under("The reading"):
        names = re.findall(r"`(.*?)`", files)
        folder = names.pop(0) if files.startswith("In ") else ""
        for name in names:
            top = ROOT if name.startswith("grammars/") else ROOT / "eopl_repl"
            lines += (top / folder / name).read_bytes().count(b"\n")
    assert 4500 < lines < 5800
