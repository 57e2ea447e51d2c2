"""Each pairing of language, command, view, style and format either works or says why not."""

import json
import re
from html import unescape

import pytest

from eopl_repl.catalog import LANGUAGES, STYLES

CALL = "(proc (y) -(y,1) 3)"
PROGRAMS = {
    "let": "let y = 3 in -(y,1)",
    "checked": "(proc (y : int) -(y,1) 3)",
    "inferred": "(proc (y : ?) -(y,1) 3)",
    "statements": "print (proc (y) -(y,1) 3)",
    "lc": "((lambda (a) a) (lambda (y) y))",
    "prefix": "(- 3 1)",
    "scheme": "((lambda (y) (- y 1)) 3)",
}
VIEWS = [
    *(f"trace --view {view}" for view in ("chain", "tree", "calls", "store")),
    *(f"type --view {view}" for view in ("type", "tree", "equations")),
    *(f"parse --view {view}" for view in ("constructors", "tree", "source", "contours")),
    *(f"translate --view {view}" for view in ("program", "chain")),
    "free --var y",
    "compare --by scope",
]
# Every reason that there is to refuse. Any other refusal is a fault.
REASONS = re.compile(
    "has no store to show|which is drawn in value-of terms|style cannot write|has no typing rule"
    "|No equation of translation-of fits|(is|are) for (lc and )?the LET family"
)


@pytest.mark.parametrize("lang", LANGUAGES)
def test_each_view_and_style_of_a_language(eopl, lang):
    program = PROGRAMS.get(lang.removesuffix("+"), CALL)
    styled = [f"trace --view {v} --style {s}" for s in [*STYLES][1:] for v in ("chain", "calls")]
    for command in ["run", "diagram", *VIEWS, *styled]:
        status, out, err = eopl(*command.split(), "--lang", lang, "-e", program)
        if status:
            assert REASONS.search(" ".join(err.split())), (command, err)
        else:
            assert out, command


@pytest.mark.parametrize("view", VIEWS)
def test_each_view_has_each_format(eopl, view):
    def shown(form):
        words = [*view.split(), "--lang", "implicit-refs", "--width", 80, "--format", form]
        status, out, err = eopl(*words, "-e", CALL)
        assert (status, err) == (0, "")
        return out

    rows = [row.strip() for row in shown("text").splitlines() if row.strip()]
    latex, page = shown("latex"), unescape(re.sub("<[^<>]*>", "", shown("html")))
    assert latex.startswith("\\documentclass")
    assert latex.isascii()
    assert "\\symbol{92}x" not in latex  # no stroke is spelled out by its code
    if "contours" not in view:  # they are boxes, not rows
        assert len(re.findall(r"^\\(?:Row|Tie)\{", latex, re.MULTILINE)) == len(rows)
        assert [row for row in rows if row not in page] == []


@pytest.mark.parametrize("form", ["latex", "html"])
def test_a_document_ends_with_the_error(eopl, form):
    status, out, _ = eopl("trace", "--view", "calls", "--format", form, "-e", "(proc (y) bee 1)")
    assert status == 1
    assert "No binding for bee" in out


@pytest.mark.parametrize(
    ("command", "reason"),
    [
        ("trace --view tree --format jsonl", "Each object is a line of the chain"),
        ("parse --view tree --format svg", "is rows of text"),
        ("type --json --view tree", "gives the type alone"),
        ("translate --json --format latex", "gives the translation alone"),
        ("compare --by scope --json --format html", "gives the answers alone"),
    ],
)
def test_a_format_that_cannot_be_says_why(eopl, command, reason):
    status, out, err = eopl(*command.split(), "-e", CALL)
    assert (status, out) == (2, "")
    assert reason in " ".join(err.split())


def test_a_flag_that_changes_nothing_is_named(eopl):
    status, out, err = eopl("run", "--scope", "dynamic", "-e", "#lang scheme\n1")
    assert (status, out) == (0, "1\n")
    assert "--scope changes nothing in Scheme" in err
    assert "--style changes nothing" in eopl("type", "--style", "substitution", "-e", "1").err
    assert eopl("run", "--scope", "lexical", "-e", "#lang scheme\n1").err == ""


def test_occurs_free_has_no_store(eopl):
    assert "σ0" not in eopl("free", "--var", "x", "--lang", "implicit-refs", "-e", "x").out


def test_compare_says_that_the_style_stopped(eopl):
    words = ["compare", "--by", "call", "--lang", "implicit-refs", "--style", "substitution"]
    out = eopl(*words, "-e", "let a = 1 in begin (proc (b) set b = 5 a); a end").out
    assert "and stop. Substitution cannot explain assignment" in " ".join(out.split())


def test_a_lang_line_that_suits_no_setting_stops_no_class(eopl):
    sources = ["-e", "#lang let\n1", "-e", "#lang implicit-refs\n2"]
    first, second = map(
        json.loads, eopl("run", "--json", "--call", "name", *sources).out.splitlines()
    )
    assert (first["error"]["kind"], second["value"]) == ("usage", "2")
