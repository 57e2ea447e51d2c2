"""The tracer's chains and trees, respelled at random. No spelling may change a verdict."""

import re

from fuzzing import rounds
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from programs import FAMILY, programs, rule_settings, wild_programs

# What can be changed in a row, and a token for its place that is nowhere in the computation.
CHANGES = [
    (r"(?<![\w@:./-])-?[0-9]+(?![\w/:])", "918273"),
    (r"(?<![\w-])[xvifgn](?![\w?-])", "stray"),
    (r"(?<!where )ρ[0-9]+", "[stray=1]{}"),
]


def _sub(pattern, replacement):
    return lambda row: re.sub(pattern, replacement, row)


# Each keeps a row on its line. Those that change a row's length would move a tree's columns.
SAME_WIDTH = [
    lambda row: row.translate(str.maketrans("⌈⌉⌊⌋", "⎡⎤⎣⎦")),
    lambda row: row.translate(str.maketrans("⌈⌉⌊⌋", "[]{}")),
    lambda row: row.translate(str.maketrans("─", "-")),
    lambda row: row.replace("<<", "⟨⟨").replace(">>", "⟩⟩"),
    _sub(r"(?<=value-of )<<([a-z]\w*|[0-9]+)>>(?= )", r"\1    "),
    _sub(r"ρ(?=[0-9])", "e"),
    _sub(r"value-of(?= [<⟨])", "Value of"),
    _sub(r"(?<=─) \S+$", ""),
]
FOR_CHAINS = [
    _sub(r"^= (?=[(⌈⎡])", "  "),
    _sub(r"^= ", "=> "),
    _sub(r"^= ", "→ "),
    _sub(r"; ", "// "),
    _sub(r"(?<=[)⌉]) +; ([\w-]+).*", r"  by the \1 rule"),
    _sub(r"(?<=>>) (?=ρ)", ", "),
]
BETWEEN = ["", "Now we use the next rule.", "// hm", "(by the definition of value-of)", "Then:"]
MARGINS = ["", "", "; ", ";; ", "// ", "> "]


@st.composite
def traces(draw, view, source=programs):
    lang = draw(st.sampled_from(FAMILY))
    rules = [f"--{name}={value}" for name, value in draw(rule_settings()).items()]
    rules += [f"--lang={lang}", f"--detail={draw(st.sampled_from(['lecture', 'full']))}"]
    style = [f"--view={view}", "--fold=0", "--max-lines=0", "--max-steps=300"]
    return ["trace", "-e", draw(source(lang)), *rules, *style], rules


def respelled(data, rows, spoilt, spellings):
    """Both texts under the same mix, and the line that each row is then on."""
    chosen = data.draw(st.lists(st.sampled_from(spellings), max_size=5))
    margin = data.draw(st.sampled_from(MARGINS))
    written, lines = [("Question 1",) * 2], []
    for pair in zip(rows, spoilt, strict=True):
        if pair[0].startswith("=") and data.draw(st.integers(0, 3)) == 3:
            written.append((data.draw(st.sampled_from(BETWEEN)),) * 2)
        for spelling in chosen:
            pair = tuple(map(spelling, pair))
        written.append(pair)
        lines.append(len(written))
    right, wrong = ("".join(f"{margin}{pair[n]}\n" for pair in written) for n in (0, 1))
    return right, wrong, lines


def change_one(data, rows, among):
    """The index of the row that was changed."""
    pattern, replacement = data.draw(st.sampled_from(CHANGES))
    places = [(n, found) for n in among for found in re.finditer(pattern, _work(rows[n]))]
    assume(places)
    n, found = data.draw(st.sampled_from(places))
    rows[n] = rows[n][: found.start()] + replacement.format(found[0]) + rows[n][found.end() :]
    return n


def _work(row):
    return re.split(";|by tree|─", row)[0]


@settings(max_examples=rounds(15))
@given(case=st.one_of(traces("tree"), traces("tree", wild_programs)), data=st.data())
def test_the_tracers_tree_is_one_valid_derivation_that_skips_nothing(eopl, check, case, data):
    command, rules = case
    width = data.draw(st.sampled_from([80, 45, 60, 200]))
    style = data.draw(st.sampled_from([[], ["--ascii"], ["--envs=inline"]]))
    trace = eopl(*command, f"--width={width}", *style)
    assume(trace.out and "(limit)" not in trace.err)
    verdict = check(trace.out, "--max-skip=0", *rules)
    assert verdict["valid"], (verdict["message"], trace.out)
    assert (verdict["complete"], len(verdict["derivations"])) == (trace.status == 0, 1)


@settings(max_examples=rounds(15))
@given(case=traces("chain"), data=st.data())
def test_a_respelled_chain_is_right_until_one_token_is_changed(eopl, check, case, data):
    command, rules = case
    rows = eopl(*command).out.splitlines()
    steps = [n for n, row in enumerate(rows) if row.startswith("=")]
    assume(steps)
    spoilt = list(rows)
    changed = change_one(data, spoilt, range(steps[0], len(rows)))
    text, wrong, lines = respelled(data, rows, spoilt, SAME_WIDTH + FOR_CHAINS)
    verdict = check(text, *rules)
    assert verdict["valid"] and verdict["steps"] == len(steps), (verdict["message"], text)
    verdict = check(wrong, *rules)
    line = lines[max(step for step in steps if step <= changed)]
    assert (verdict["line"], verdict["error"]) == (line, None), wrong


@settings(max_examples=rounds(15))
@given(case=traces("tree"), data=st.data())
def test_a_respelled_tree_is_right_until_one_token_is_changed(eopl, check, case, data):
    command, rules = case
    trace = eopl(*command, "--width=2000")
    rows = trace.out.splitlines()
    root = next((n for n, row in enumerate(rows) if row.startswith("  where")), len(rows)) - 1
    assume(trace.status == 0)
    spoilt = list(rows)
    changed = change_one(data, spoilt, range(rows[:1] == ["Tree 1"], root))
    text, wrong, lines = respelled(data, rows, spoilt, SAME_WIDTH)
    verdict = check(text, *rules)
    assert verdict["valid"], (verdict["message"], text)
    verdict = check(wrong, *rules)
    assert (verdict["line"], verdict["error"]) == (lines[changed], None), wrong
