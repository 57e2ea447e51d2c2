"""Our reading of a .peg file is parsimonious's own."""

import re
from pathlib import Path

import pytest
from parsimonious import Grammar
from parsimonious.expressions import Literal, Sequence

from eopl_repl.syntax.peg_text import RULE, read_rules
from eopl_repl.syntax.scanner import fragment, grammar_path, token_classes

NAMES = sorted(path.stem for path in Path(grammar_path("")).glob("*.peg"))
NAMES.remove("plain-form")  # Only parsimonious reads it.


def outline(rule, top=False):
    if isinstance(rule, Literal) or (rule.name and not top):
        return rule.name or rule.literal
    parts = [outline(member) for member in rule.members]
    traits = [getattr(rule, name, None) for name in ("min", "max", "negativity")]
    return [type(rule).__name__, *traits, *parts]


@pytest.mark.parametrize("name", [name for name in NAMES if not name.endswith("-tokens")])
def test_rules_are_read_alike(name):
    text = fragment(name)
    defined = dict(RULE.findall(text))
    used = set(re.findall(r"\w+", re.sub("\"[^\"]+\"|'[^']+'", "", text))) - set(defined)
    given = {word: Literal("?", word) for word in used}
    ours = read_rules(text, given, lambda quoted: Literal(quoted[1:-1]))
    for rule, body in defined.items():
        others = "".join(f'\n{word} = "?"' for word in {*used, *defined})
        theirs = Grammar(f"top = {body}{others}")["top"]
        is_lone = len(body.split()) == 1 and body[-1] not in "?*+"
        if is_lone and theirs.name == "top":
            theirs.name = ""
        assert outline(ours[rule], True) == outline(Sequence(theirs) if is_lone else theirs, True)


@pytest.mark.parametrize("name", [name for name in NAMES if name.endswith("-tokens")])
def test_token_classes_are_read_alike(name):
    theirs = {key: rule.re for key, rule in Grammar(fragment(name)).items()}
    assert list(token_classes(name).items()) == list(theirs.items())
