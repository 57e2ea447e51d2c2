import re

from fuzzing import rounds
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from programs import CALLS, STATE, programs_with_effects, programs_with_jumps, rule_settings

ROUNDS = rounds(6)
# A number or a location, outside a comment. No computation has the one that replaces it.
NUMBER, STRAY = r"(?<![\w@:./-])-?[0-9]+(?![\w/:])", "918273"


@st.composite
def traced(draw):
    """A program, the flags for its rules, and the flags for how its trace is written."""
    lang = draw(st.sampled_from([*STATE, "exceptions", "exceptions+"]))
    rules = [f"--{name}={value}" for name, value in draw(rule_settings()).items()]
    rules += [f"--lang={lang}", f"--detail={draw(st.sampled_from(['lecture', 'full']))}"]
    if lang.startswith(("implicit", "mutable")):
        rules.append(f"--call={draw(st.sampled_from(CALLS))}")
    style = [f"--envs={draw(st.sampled_from(['named', 'inline']))}"]
    style += [f"--width={draw(st.sampled_from([80, 45, 200]))}"]
    style += draw(st.sampled_from([[], ["--ascii"]]))
    program = draw((programs_with_effects if lang in STATE else programs_with_jumps)(lang))
    return program, rules, [*style, "--max-steps=250"]


def whole_trace(eopl, case, *flags):
    program, rules, style = case
    return eopl("trace", "-e", program, "--fold=0", "--max-lines=0", *rules, *style, *flags)


@settings(max_examples=2 * ROUNDS)
@given(case=traced())
def test_every_trace_is_valid_and_skips_nothing(eopl, check, case):
    trace = whole_trace(eopl, case)
    verdict = check(trace.out, "--max-skip=0", *case[1])
    assert verdict["valid"], (verdict, trace.out)
    assert verdict["complete"] == (trace.status == 0)
    assert verdict["steps"] == len(re.findall("(?m)^=", trace.out))
    assert (verdict["passed_over"], verdict["derivations"][0]["assumed"]) == ([], [])


@settings(max_examples=ROUNDS)
@given(case=traced(), lines=st.sampled_from([0, 3, 8]))
def test_a_folded_trace_with_a_gap_is_valid(eopl, check, case, lines):
    trace = whole_trace(eopl, case, "--fold=1", f"--max-lines={lines}")
    verdict = check(trace.out, *case[1])
    assert verdict["valid"], (verdict, trace.out)


@settings(max_examples=ROUNDS)
@given(case=traced(), lines=st.sampled_from([0, 0, 5]))
def test_every_tree_is_valid(eopl, check, case, lines):
    trace = whole_trace(eopl, case, "--view=tree", f"--max-lines={lines}")
    verdict = check(trace.out, *case[1])
    assert verdict["valid"], (verdict, trace.out)
    assert len(verdict["derivations"]) == 1


@settings(max_examples=ROUNDS)
@given(case=traced(), random=st.randoms())
def test_lines_and_store_rows_may_be_left_out(eopl, check, case, random):
    first, *steps = re.split("(?m)^(?==)", whole_trace(eopl, case).out)
    kept = [first]
    for step in steps:
        term, *rows = re.split("(?m)^(?=    (?:where|store) )", step)
        is_kept, has_store = random.random() < 0.5, random.random() < 0.7
        names = [row.replace("where", "Let", 1) for row in rows if row.split()[0] == "where"]
        stores = [row for row in rows if row.split()[0] == "store"]
        kept += [*names, *([term, *stores * has_store] if is_kept else [])]
    verdict = check("".join(kept), *case[1])
    assert verdict["valid"], (verdict, "".join(kept))


@settings(max_examples=2 * ROUNDS)
@given(case=traced(), in_a_store=st.booleans(), data=st.data())
def test_a_changed_number_or_location_is_refused_at_its_line(eopl, check, case, in_a_store, data):
    rows = whole_trace(eopl, case).out.split("\n")
    steps = [number for number, row in enumerate(rows) if row.startswith("=")]
    places = [
        (number, found)
        for number in range(min(steps, default=len(rows)), len(rows))
        for found in re.finditer(NUMBER, rows[number].partition(";")[0])
    ]
    assume(places)
    stored = [place for place in places if rows[place[0]].startswith("    store")]
    number, found = data.draw(st.sampled_from(stored if in_a_store and stored else places))
    rows[number] = rows[number][: found.start()] + STRAY + rows[number][found.end() :]
    verdict = check("\n".join(rows), *case[1])
    line = 1 + max(step for step in steps if step <= number)
    if f"Your location {STRAY} is taken for" in str(verdict):
        # A location's first mention may give it any name, so the fault shows at its next one.
        assert verdict["valid"] or verdict["line"] >= line, "\n".join(rows)
    else:
        assert verdict["line"] == line, "\n".join(rows)
    assert verdict["error"] is None


@settings(max_examples=ROUNDS)
@given(case=traced(), data=st.data())
def test_a_tree_with_a_changed_number_is_refused(eopl, check, case, data):
    tree = whole_trace(eopl, case, "--view=tree").out
    results = re.finditer(rf"(?:\) = \(?|store (?:σ|sigma)[1-9]\w* = \[)⌈?({NUMBER})", tree)
    assume(places := [found.span(1) for found in results])
    start, end = data.draw(st.sampled_from(places))
    changed = tree[:start] + "9" * (end - start) + tree[end:]  # the bars stay where they are
    assume(changed != tree)
    assert not check(changed, *case[1])["valid"], changed
