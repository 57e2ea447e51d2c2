import re

from fuzzing import rounds
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from programs import FAMILY, programs, rule_settings, wild_programs

# What can be changed in a row, outside its comment: a number, a variable, an environment.
NUMBER = r"(?<![\w@:./-])-?[0-9]+(?![\w/:])"
VARIABLE = r"(?<![\w-])[xvifgn](?![\w?-])"
ENVIRONMENT = r"(?<!where )(?:ρ|rho)[0-9]+"

SAMPLE = """Let a = [k=⌈2⌉,l=(list-val (1 #t))](extend-env-rec f n <<-(n,x)>> ρ0).
(- (apply-procedure (procedure y <<if zero?(y) then (f k) else car(l)>> a) 0) (apply-env a k))
= (- (if (zero? 0) (value-of <<(f ...)>> b) 1) 2) where b = [y=0]a
= ⌈-10⌉"""


@st.composite
def traced(draw, source=programs):
    """A program, the flags for its rules, and the flags for how its trace is written."""
    lang = draw(st.sampled_from(FAMILY))
    rules = [f"--{name}={value}" for name, value in draw(rule_settings()).items()]
    rules += [f"--lang={lang}", f"--detail={draw(st.sampled_from(['lecture', 'full']))}"]
    style = [f"--envs={draw(st.sampled_from(['named', 'inline']))}"]
    style += [f"--width={draw(st.sampled_from([80, 20, 45, 200]))}"]
    style += draw(st.sampled_from([[], ["--ascii"]]))
    return draw(source(lang)), rules, [*style, "--max-lines=0", "--max-steps=300"]


@settings(max_examples=rounds(25))
@given(case=st.one_of(traced(), traced(wild_programs)))
def test_the_tracers_own_output_is_valid_and_skips_nothing(eopl, check, case):
    program, rules, style = case
    trace = eopl("trace", "-e", program, "--fold=0", *rules, *style)
    verdict = check(trace.out, "--max-skip=0", *rules)
    assert verdict["valid"], (verdict, trace.out)
    assert verdict["complete"] == (trace.status == 0)
    assert verdict["steps"] == len(re.findall("(?m)^=", trace.out))


@settings(max_examples=rounds(13))
@given(case=traced())
def test_a_folded_trace_is_valid_too(eopl, check, case):
    program, rules, style = case
    trace = eopl("trace", "-e", program, "--fold=1", *rules, *style)
    verdict = check(trace.out, *rules)
    assert verdict["valid"], (verdict, trace.out)


@settings(max_examples=rounds(25))
@given(case=traced(), data=st.data())
def test_one_changed_token_is_refused_at_its_step(eopl, check, case, data):
    """The new token is nowhere in the computation, so no rule can lead to it."""
    program, rules, style = case
    rows = eopl("trace", "-e", program, "--fold=0", *rules, *style).out.split("\n")
    steps = [number for number, row in enumerate(rows) if row.startswith("=")]
    pattern, replacement = data.draw(
        st.sampled_from([(NUMBER, "918273"), (VARIABLE, "stray"), (ENVIRONMENT, "[stray=1]{}")])
    )
    places = [
        (number, found)
        for number in range(min(steps, default=len(rows)), len(rows))
        for found in re.finditer(pattern, rows[number].partition(";")[0])
    ]
    assume(places)
    number, found = data.draw(st.sampled_from(places))
    row = rows[number]
    rows[number] = row[: found.start()] + replacement.format(found[0]) + row[found.end() :]
    verdict = check("\n".join(rows), *rules)
    assert not verdict["valid"], "\n".join(rows)
    assert verdict["line"] == 1 + max(step for step in steps if step <= number), "\n".join(rows)
    assert verdict["error"] is None


@settings(max_examples=rounds(30))
@given(data=st.data())
def test_a_damaged_derivation_gets_a_verdict_and_never_a_traceback(check, data):
    pieces = re.findall(r"<<|>>|[\w?-]+|\s+|.", SAMPLE)
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(pieces) - 1))
        pieces[at] = data.draw(st.sampled_from(["", "...", "⌊", "()", "error", *pieces]))
    verdict = check("".join(pieces))
    assert verdict["valid"] or verdict["line"] >= 1
