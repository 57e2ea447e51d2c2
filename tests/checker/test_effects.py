"""The expected values are worked by the book's rules, in chapters 4 and 5."""

import pytest

EXPLICIT, IMPLICIT = "--lang=explicit-refs", "--lang=implicit-refs"
PAIRS, EXCEPTIONS = "--lang=mutable-pairs+", "--lang=exceptions+"

# r is at location 0, which holds 4. The value is 23 - 9.
ORDER = """(value-of <<-(setref(r,9), deref(r))>> ρ1)
  where ρ1 = [r=(ref-val 0)]ρ0
  store σ0 = [0=4]
"""
# Locations 0 and 1 hold 1 and 2, then location 0 becomes 3, and then location 1 becomes 4.
TWO = """(value-of <<let a = newref(1) in let b = newref(2)
             in begin setref(a,3); setref(b,4); deref(a) end>> ρ0)
  Let ρ2 = [b=(ref-val 1)][a=(ref-val 0)]ρ0
"""
BEGUN, ENDING = "= (value-of <<begin ...>> ρ2)\n", "= (value-of <<deref(a)>> ρ2)\n"
ASSIGNS = "(value-of <<let p = proc (a) set a = 4 in let b = 3 in begin (p b); b end>> ρ0)\n"
TWICE = "(value-of <<let f = proc (a) -(a,a) in (f begin set x = -(x,1); x end)>> ρ0)\n"
TRY = "(value-of <<-(7, try -(1, raise 2) catch (e) e)>> ρ0)\n"
HIDES = "(value-of <<try let x = 1 in raise 2 catch (e) -(x,e)>> ρ0)\n"
SETS = "(value-of <<begin set x = 4; x end>> ρ0)\n"
ALIASES = "(value-of <<let r = newref(7) in let s = r in begin setref(s,1); deref(r) end>> ρ0)\n"
CATCH = "(catch val (value-of <<e>> [e=val]ρ0))"
WHILE = """while: (value-of <<while exp1 do exp2>> ρ)
  = (if (expval->bool (value-of <<exp1>> ρ))
        (begin (value-of <<exp2>> ρ) (value-of <<while exp1 do exp2>> ρ)) ⌈0⌉)
rev: (value-of <<rev(exp1,exp2)>> ρ)
  = (let ((b (value-of <<exp2>> ρ))) ⌈(- ⌊(value-of <<exp1>> ρ)⌋ (* 2 ⌊b⌋))⌉)
repeat: (value-of <<repeat exp1 times exp2>> ρ) = (again ⌊(value-of <<exp1>> ρ)⌋ <<exp2>> ρ)
(again 0 <<exp>> ρ) = ⌈0⌉
(again val <<exp>> ρ) = (begin (value-of <<exp>> ρ) (again (- val 1) <<exp>> ρ))
attempt: (value-of <<attempt exp1 otherwise exp2>> ρ)
  = (try (value-of <<exp1>> ρ) (catch val (value-of <<exp2>> ρ)))
fail: (value-of <<fail>> ρ) = (raise ⌈0⌉)
"""


@pytest.fixture
def rules(tmp_path):
    (path := tmp_path / "ours.rules").write_text(WHILE, encoding="utf-8")
    return f"--rules={path}"


@pytest.mark.parametrize(
    ("lang", "text"),
    [
        (EXPLICIT, ORDER + "= (- 23 (deref 0))\n store σ1 = [0=9]σ0\n= 14"),
        (EXPLICIT, ORDER + "= (- (value-of <<setref(r,9)>> ρ1) (deref 0))\n= (- 23 9)"),
        (EXPLICIT, "(value-of <<-(deref(newref(1)), -(5,2))>> ρ0)\n= (- (deref (newref 1)) 3)"),
        (EXPLICIT, "(value-of <<setref(r,9)>> [r=(ref-val 0)] [0=4]) = (23,[0=9])"),
        (EXPLICIT, "(value-of <<newref(4)>> ρ σ) = ((ref-val 0), [0=4]σ)"),
        (EXPLICIT, "(value-of <<newref(4)>> ρ0 [5=1]) = ((ref-val 6), [5=1,6=4])"),
        (EXPLICIT, "(- (setref! 0 7) (deref 0))\n where sigma0 = [0=1]\n= 16"),
        (IMPLICIT, "(value-of x [x=0] [0=7]) = (7, [0=7])"),
        (IMPLICIT, "(value-of <<let y = 7 in y>> ρ0)\n= (value-of <<y>> [y=3]ρ0)\n= 7"),
        (PAIRS, "(value-of <<pair(7,8)>> ρ0) = (mutpair-val (a-pair 3 4))"),
        (PAIRS, "(value-of <<arrayref(a,1)>> [a=0] [0=(an-array 1 2),1=5,2=6]) = 6"),
        (PAIRS, "(value-of <<newarray(9,0)>> ρ0 σ0) = ((an-array 3 ... 11), [3=0,...,11=0]σ0)"),
        (PAIRS, "(value-of <<newarray(9,0)>> ρ0) = (an-array 3 4 5 6 7 8 9 10 11)"),
        (PAIRS, "(value-of <<newarray(9,0)>> ρ0 σ0) = ((an-array 0 ... 8), [0=0,...,8=0]σ0)"),
        (EXCEPTIONS, TRY + f"= (- 7 (try (- 1 (raise 2)) {CATCH}))\n= (- 7 2)\n= 5"),
        (EXCEPTIONS, "(value-of <<-(1, raise 2)>> ρ0)\n= (- 1 (raise 2))\n= error"),
        (EXCEPTIONS, "(value-of <<-(9, letcc k in -(1, throw 5 to k))>> ρ0)\n= (- 9 5)"),
    ],
)
def test_right(check, lang, text):
    verdict = check(text, lang)
    assert verdict["valid"], verdict["message"]


def test_a_first_line_may_hold_a_thunk(check):
    text = "(value-of <<t>> [t=1] [0=6,1=(a-thunk <<-(y,1)>> [y=0])]) = (5, [0=6,1=5])"
    assert check(text, IMPLICIT, "--call=need")["valid"]
    assert not check(text, IMPLICIT, "--call=name")["valid"]


@pytest.mark.parametrize(
    ("flags", "text", "line", "said"),
    [
        ([EXPLICIT], ORDER + "= (- 23 (deref 0))\n= (- 23 4)", 5, "a stale value"),
        ([EXPLICIT], ORDER + "= 19", 4, "effects out of order"),
        ([EXPLICIT], ORDER + "= (- (value-of <<setref(r,9)>> ρ1) 9)", 4, "before its turn"),
        ([EXPLICIT], ORDER + "= (- 23 9)\n= (- (setref! 0 9) 9)", 5, "does not follow"),
        (
            [IMPLICIT],
            "(value-of <<if zero?(0) then set x = 1 else 2>> ρ0)\n= (if #t 27 2)",
            2,
            "turn",
        ),
        ([EXPLICIT], "(value-of <<newref(4)>> ρ0)\n= ⌈0⌉", 2, "A location is no number"),
        ([EXPLICIT], "(value-of <<newref(4)>> ρ σ)\n= ((ref-val 0),σ)", 2, "location 0 holds"),
        ([IMPLICIT], "(value-of <<let y = 7 in y>> ρ0)\n= (value-of y [y=⌈7⌉]ρ0)", 2, "denotes"),
        ([IMPLICIT], "(value-of <<let y = 7 in y>> ρ0)\n= (value-of y [y=7]ρ0)", 2, "denotes"),
        (
            [IMPLICIT],
            "(value-of <<set x = 4>> ρ0)\n= 27\n store σ1 = [3=4]σ0",
            2,
            "not yet allocated",
        ),
        ([IMPLICIT], "(value-of <<3>> ρ0)\n= L3", 2, "Expected ⌈3⌉"),
        ([EXPLICIT], "(value-of <<newref(4)>> ρ0)\n= 4", 2, "not the value that it holds"),
        ([EXPLICIT], "(value-of <<newref(4)>> ρ0)\n= 23", 2, "Expected (ref-val 0)"),
        (
            [IMPLICIT],
            "(value-of <<-(x, begin set x = 1; x end)>> ρ0)\n= (- 1 1)",
            2,
            "Expected 10 here. By the rule `deref`, (deref 2) = ⌈10⌉.",
        ),
        ([IMPLICIT], ASSIGNS + "= 4", 2, "call by reference would"),
        ([IMPLICIT, "--call=reference"], ASSIGNS + "= 3", 2, "call by value would"),
        ([IMPLICIT, "--call=value-result"], ASSIGNS + "= 3", 2, "call by value would"),
        ([IMPLICIT, "--call=need"], TWICE + "= 1", 2, "forces a thunk twice"),
        ([IMPLICIT, "--call=name"], TWICE + "= 0", 2, "call by need would"),
        ([EXCEPTIONS], TRY + "= (- 7 -1)", 2, "keeps the pending work"),
        ([EXCEPTIONS], TRY + "= (- 7 (- 1 (value-of <<e>> [e=2]ρ0)))", 2, "keeps the pending work"),
        ([EXCEPTIONS], TRY + f"= (- 7 (try (value-of <<e>> [e=2]ρ0) {CATCH}))", 2, "keeps the try"),
        ([EXCEPTIONS], TRY + "= 2", 2, "drops too much"),
        ([EXCEPTIONS], HIDES + "= (value-of <<-(x,e)>> [e=2][x=1]ρ0)", 2, "raiser's environment"),
        ([EXCEPTIONS], HIDES + "= -1", 2, "raiser's environment"),
        ([EXCEPTIONS], HIDES + "= 2", 2, "The handler runs first"),
        ([IMPLICIT], SETS + "= (value-of <<x>> [x=3]ρ0)\n store σ1 = [3=4]σ0", 2, "set treated as"),
        ([IMPLICIT], "(value-of <<begin let x = 3 in x; x end>> ρ0)\n= 3", 2, "let treated as set"),
        ([IMPLICIT], "(value-of <<let y = x in y>> ρ0)\n= (value-of y [y=2]ρ0)", 2, "one location"),
        ([IMPLICIT], "(value-of <<-(x,1)>> ρ0)\n= (- 2 1)", 2, "2 is the location"),
        ([EXPLICIT], ALIASES + "= 7", 2, "a location of its own"),
        (
            [],
            "(value-of <<let y = -(x,1) in y>> ρ0)\n= (value-of y [y=(- 10 1)]ρ0)\n"
            "= (value-of y [y=(value-of <<-(x,1)>> ρ0)]ρ0)",
            3,
            "goes backwards",
        ),
        ([EXCEPTIONS], TRY + "= error", 2, "Expected ⌈5⌉"),
    ],
)
def test_a_slip_is_refused_and_named(check, flags, text, line, said):
    verdict = check(text, *flags)
    assert (verdict["valid"], verdict["line"], verdict["error"]) == (False, line, None)
    assert said in verdict["message"]


def test_the_value_of_a_set_is_not_explained_by_that_of_setref(check):
    message = check("(value-of <<set x = 1>> ρ0)\n= 1", IMPLICIT)["message"]
    assert "Expected ⌈27⌉" in message and "23" not in message


def test_a_location_may_be_written_as_a_diagram_has_it(check):
    text = "(value-of <<let y = 7 in y>> ρ0)\n= (value-of y [y=L3]ρ0)\n store σ1 = [L3=7]σ0\n= 7"
    assert check(text, IMPLICIT)["valid"]
    verdict = check("(value-of <<newref(4)>> ρ0)\n= (ref-val l0)", EXPLICIT)
    assert verdict["valid"] and verdict["complete"]


@pytest.mark.parametrize(
    "rows",
    [
        f"{BEGUN} store σ1 = [0=1]σ0\n store σ2 = [1=2]σ1\n{ENDING} store σ3 = [0=3,1=4]σ2",
        f"{BEGUN} store s = [1=2][0=1]\n{ENDING} store s = [1=4][0=3]s",
        f"{BEGUN} store = ((0 1) (1 2))\n{ENDING} σ = ((0 #(struct:num-val 3)) (1 4))",
        f"{BEGUN.strip()}   s2 = [0=1,1=2]\n{ENDING.strip()}   s4 = [0=3,1=4]s2",
        "= (value-of <<deref(a)>> [b=ref(1)][a=(loc 0)]ρ0 ((0 3) (1 4)))\n= (3, ((0 3) (1 4)))",
        f"{BEGUN}{ENDING} store sigma9 = [0=3,1=4]sigma",
        f"{BEGUN}{ENDING} store sigma4 = [1=4]sigma3",
        f"{BEGUN} The store is now {{0 -> 1, 1 -> 2}}\n{ENDING} σ = [0=3,1=4]",
        f"{BEGUN} store a = [0=1,1=2]\n= (begin (setref! 1 4) ...)\n{ENDING} store b = [1=4,0=3]a",
    ],
)
def test_store_rows_may_be_named_merged_whole_or_left_out(check, rows):
    verdict = check(TWO + rows, EXPLICIT)
    assert verdict["valid"], verdict["message"]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (f"{ENDING} store σ1 = [0=1,1=4]σ0", "Location 0 holds ⌈3⌉"),
        (f"{ENDING} store: [0=3,1=2]", "Location 1 holds ⌈4⌉"),
        (f"{ENDING} store = ((0 3) (1 2))", "Location 1 holds ⌈4⌉"),
        (f"{ENDING.strip()}   s4 = [0=3,1=2]", "Location 1 holds ⌈4⌉"),
        ("= (3, ((0 1) (1 4)))", "Location 0 holds ⌈3⌉"),
        (f"{ENDING} store σ1 = [2=4]σ0", "not yet allocated"),
        (f"{ENDING} store σ1 = [0=3][0=7]σ0", "never held"),
        (f"{ENDING} store σ1 = σ0", "lacks a new location"),
        (f"{ENDING} store σ1 = 7", "Expected a store"),
        (f"{BEGUN} store σ1 = [0=1,1=2]\n{ENDING} store σ2 = [1=4]σ1", "misses a change"),
        (f"{BEGUN} store σ1 = [1=2]σ0", "lacks a new location"),
        (f"{BEGUN} store σ1 = [0=1]σ0\n store σ2 = [1=2]σ0", "lacks a new location"),
        (f"{BEGUN} store σ1 = [0=1,...]σ0\n store σ2 = [1=2][0=1,...][0=9]σ0", "never held"),
    ],
)
def test_a_wrong_store_row_is_refused(check, rows, said):
    verdict = check(TWO + rows, EXPLICIT)
    assert not verdict["valid"]
    assert said in verdict["message"]


def test_a_row_on_a_stale_store_is_refused(check):
    text = """(value-of <<begin set x = 1; set v = 2; x end>> ρ0)
    = (begin (value-of <<set v = 2>> ρ0) (value-of <<x>> ρ0))
      store σ1 = [2=1]σ0
    = (value-of <<x>> ρ0)
      store σ2 = [1=2]{}"""
    assert check(text.format("σ1"), IMPLICIT)["valid"]
    stale = check(text.format("σ0"), IMPLICIT)
    assert (stale["valid"], stale["line"], stale["error"]) == (False, 4, None)
    undefined = check(text.format("σ7"), IMPLICIT)
    assert (undefined["valid"], undefined["error"]["kind"]) == (False, "unbound")


@pytest.mark.parametrize(
    ("first", "base", "valid"),
    [("l", "σ2", True), ("m", "σ2", False), ("l", "σ9", False)],
)
def test_a_conclusion_may_build_on_the_store_that_a_premise_names(check, first, base, valid):
    text = f"""(value-of <<newref(4)>> ρ0 σ0) = ({first},σ1)   (value-of <<5>> ρ0 σ1) = (5,σ2)
    -----------------------------------------------------------------------
    (value-of <<setref(newref(4),5)>> ρ0 σ0) = (23,[l=5]{base})"""
    assert check(text, EXPLICIT)["valid"] == valid


NAMED = """(value-of <<let a = 7 in let b = 8 in begin set a = b; a end>> ρ0)
= (value-of <<let b = 8 in ...>> [a={0}]ρ0)
  store σ1 = [{1}=7]σ0
= (value-of <<begin ...>> [b={2}][a={3}]ρ0)
  store σ2 = [{4}=8]σ1
= 8
  store σ3 = [{5}=8]σ2"""


@pytest.mark.parametrize(
    ("a", "b"), [("l", "m"), ("l1", "l2"), ("L0", "L1"), ("loc_a", "loc_b"), (0, 1), (7, 8), (4, 3)]
)
def test_locations_may_have_any_names_that_are_one_to_one(check, a, b):
    names = [a, a, b, a, b, a]
    assert check(NAMED.format(*names), IMPLICIT)["valid"]
    for at, name in enumerate(names):
        for other in (b if name == a else a, "l9"):
            changed = [*names[:at], other, *names[at + 1 :]]
            assert not check(NAMED.format(*changed), IMPLICIT)["valid"], changed


def test_numbers_from_zero_are_a_slip_only_where_the_derivation_has_used_them(check):
    first, second = "(value-of <<let y = 7 in y>> ρ0)\n", "= (value-of <<y>> [y=0]ρ0)"
    taught = "i, v and x have locations 0 to 2, so the book's first new one is 3"
    verdict = check(first + second, IMPLICIT)
    assert verdict["valid"] and taught in verdict["message"]
    verdict = check(f"{first} store σ0 = [0=1,1=5,2=10]\n{second}", IMPLICIT)
    assert (verdict["valid"], verdict["line"]) == (False, 3)
    assert taught in verdict["message"]


def test_our_numbers_are_not_taken_for_names_of_earlier_locations(check):
    text = """(value-of <<letrec f(n) = if zero?(n) then 0 else (f -(n,1)) in (f 5)>> ρ0)
    = (value-of <<if ...>> [n=8]ρ1)
      where ρ1 = (extend-env-rec f n <<...>> ρ0)
    = 0"""
    verdict = check(text, IMPLICIT)
    assert verdict["valid"] and "is taken for" not in verdict["message"]


def test_cells_with_the_same_content_leave_their_names_open(check):
    text = """(value-of <<begin newref(0); setref(newref(0),4) end>> ρ0)
    = (setref! ... 4)
      store σ1 = [l=0,m=0]σ0
    = 23
      store σ2 = [{}=4]σ1"""
    assert check(text.format("l"), EXPLICIT)["valid"]
    assert check(text.format("m"), EXPLICIT)["valid"]


def test_a_first_line_may_name_its_locations(check):
    text = "(value-of <<setref(r,7)>> [r=l,s=m]ρ0 [l=1,m=2]σ) = (23, [{}=7][l=1,m=2]σ)"
    assert check(text.format("l"), EXPLICIT)["valid"]
    assert not check(text.format("m"), EXPLICIT)["valid"]


def test_a_row_under_a_first_line_must_agree_with_the_store_in_it(check):
    text = "(value-of <<deref(r)>> [r=(ref-val 0)] [0=4])\n store σ0 = [0={}]\n= 4"
    assert check(text.format(4), EXPLICIT)["valid"]
    assert not check(text.format(5), EXPLICIT)["valid"]


def test_a_chain_of_continuations_may_count_its_locations_from_zero(check):
    text = """(value-of/k <<let y = 7 in y>> ρ0 (end-cont))
    = (value-of/k <<y>> [y=0]ρ0 (end-cont))
    = 7"""
    assert check(text, IMPLICIT)["valid"]


def test_a_chain_of_continuations_may_name_its_locations(check):
    text = """(value-of/k <<let a = newref(7) in deref(a)>> ρ0 (end-cont))
    = (apply-cont (let-exp-cont a <<deref(a)>> ρ0 (end-cont)) (ref-val l))
    = (value-of/k <<deref(a)>> [a=(ref-val {})]ρ0 (end-cont))"""
    assert check(text.format("l"), EXPLICIT)["valid"]
    assert check(text.format("m"), EXPLICIT)["line"] == 3


def test_a_location_that_a_row_leaves_out_gets_a_note(check):
    unstated = "= (value-of <<let b = ...>> [a=(ref-val 0)]ρ0)\n"
    verdict = check(f"{TWO}{unstated}{BEGUN} store σ1 = [1=2]σ0", EXPLICIT)
    assert verdict["valid"]
    assert "leaves out location 0" in verdict["message"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("(value-of <<x>> [x=7]) = 7", "Nothing says what location 7 holds"),
        ("(value-of <<x>> [x=⌈7⌉]) = 7", "Expected a location"),
    ],
)
def test_a_first_line_must_explain_its_locations(eopl, text, said):
    finished = eopl("check", "-", IMPLICIT, stdin=text)
    assert finished.status == 1
    assert f"Error (syntax): {said}" in finished.err


@pytest.mark.parametrize(
    ("second", "valid"),
    [("σ1) = (5,σ1)", True), ("σ0) = (5,σ1)", False), ("σ1) = (5,σ0)", False), (") = 1", False)],
)
def test_a_tree_threads_the_store_through_its_premises(check, second, valid):
    text = f"""(value-of <<set a = 5>> ρ σ0) = (27,σ1)    (value-of <<a>> ρ {second}
    ------------------------------------------------------------------
    (value-of <<-(set a = 5, a)>> ρ σ0) = (22,σ1)
    where ρ = [a=0], σ0 = [0=1]"""
    verdict = check(text, IMPLICIT)
    assert (verdict["valid"], verdict["line"]) == (valid, None if valid else 1)


@pytest.mark.parametrize(
    ("premise", "valid"),
    [
        ("(value-of <<throw 5 to k>> [k=K1]ρ0) escapes", True),
        ("(value-of <<throw 5 to k>> [k=K1]ρ0) = 4", False),
        ("(value-of <<throw 5 to k>> [k=K1]ρ0) = 5", False),
        ("(value-of <<9>> ρ0) escapes", False),
    ],
)
def test_a_premise_is_judged_in_its_real_context(check, premise, valid):
    conclusion = "(value-of <<-(9, letcc k in -(1, throw 5 to k))>> ρ0) = 4"
    assert check(f"{premise}\n-----------\n{conclusion}", EXCEPTIONS)["valid"] == valid


@pytest.mark.parametrize("width", [40, 60, 80])
def test_a_tree_with_jumps_is_read_whole_at_any_width(eopl, check, width):
    program = "-(1, let z = 1 in try -(z, raise -(z,2)) catch (e) try raise e catch (q) -(q,1))"
    tree = eopl("trace", "-e", program, "--view=tree", EXCEPTIONS, f"--width={width}").out
    verdict = check(tree, EXCEPTIONS, "--max-skip=0")
    assert (verdict["valid"], len(verdict["derivations"]), verdict["passed_over"]) == (True, 1, [])


@pytest.mark.parametrize(
    ("step", "valid"),
    [
        ("(- 1 (value-of <<print(2)>> ρ0))", True),
        ("(- (print 1) (print 2))", True),
        ("0", True),
        ("(- (value-of <<print(1)>> ρ0) 1)", False),
        ("error", False),
    ],
)
def test_printing_happens_in_its_turn(check, step, valid):
    verdict = check(f"(value-of <<-(print(1),print(2))>> ρ0)\n= {step}")
    assert (verdict["valid"], verdict["error"]) == (valid, None)


@pytest.mark.parametrize(
    ("lang", "denoted"), [("--lang=letrec", 0), ("--lang=letrec+", 0), (IMPLICIT, 4)]
)
def test_a_miscopied_expression_is_wrong_though_its_branch_never_ends(check, lang, denoted):
    text = f"""(value-of <<letrec f(n) = if zero?(n) then 0 else (f -(n,1)) in (f 0)>> ρ0)
    = (value-of <<if zero?(n) then 0 else (f -(n,1))>> ρ2)
      where ρ1 = (extend-env-rec f n <<if zero?(n) then 0 else (f -(n,1))>> ρ0)
      where ρ2 = [n={denoted}]ρ1
    = (if #t (value-of <<0>> ρ2) (value-of <<(f -(n,2))>> ρ2))"""
    verdict = check(text, lang)
    assert (verdict["valid"], verdict["line"], verdict["error"]) == (False, 5, None)
    assert "<<(f -(n,1))>>" in verdict["message"]


@pytest.mark.parametrize(
    ("rest", "step"),
    [
        ("let* b = 1 c = 2 in c", "(value-of <<let* c = 2 in c>> [b=1]ρ1)"),
        ("-(5,x)", "(value-of <<-(5,10)>> ρ1)"),
    ],
)
def test_an_expression_that_a_long_step_makes_is_no_miscopy(check, rest, step):
    text = f"""(value-of <<letrec f(n) = if zero?(n) then {{}} else (f -(n,1)) in (f 200)>> ρ0)
    = {step}
      where ρ1 = [n=0](extend-env-rec f n <<...>> ρ0)"""
    assert check(text.format(rest))["valid"]


@pytest.mark.parametrize(("body", "valid"), [("-(x,5)", True), ("-(10,v)", False)])
def test_a_quote_may_show_a_value_while_a_binding_is_pending(check, body, valid):
    text = f"""(value-of <<let x = -(v,1) in -(x,v)>> ρ0)
    = (value-of <<{body}>> [x=(value-of <<-(v,1)>> ρ0)]ρ0)"""
    assert check(text)["valid"] == valid


def test_a_loop_that_repeats_its_term_is_not_endless(check, rules):
    loop = "(value-of <<while greater?(x,0) do set x = -(x,1)>> [x=0])"
    text = f"{loop}\n store σ0 = [0=60]\n= {loop}\n store σ1 = [0={{}}]σ0\n= 0"
    assert check(text.format(7), "--lang=implicit-refs+", rules)["complete"]
    assert check(text.format(7), "--lang=implicit-refs+", rules)["valid"]
    assert check(text.format(61), "--lang=implicit-refs+", rules)["line"] == 3


@pytest.mark.parametrize("view", ["chain", "tree"])
@pytest.mark.parametrize(
    ("lang", "program"),
    [
        ("let", "rev(x, repeat 2 times -(x,1))"),
        ("let", "-(1, attempt -(2,fail) otherwise -(x,1))"),
        ("implicit-refs", "rev(x, repeat 2 times set x = -(x,1))"),
        ("implicit-refs", "attempt while zero?(0) do begin set x = 2; fail end otherwise x"),
    ],
)
def test_a_users_own_rules_are_checked(eopl, check, rules, lang, program, view):
    flags = [f"--lang={lang}", rules, "--detail=full"]
    trace = eopl("trace", "-e", program, f"--view={view}", "--max-lines=0", *flags)
    verdict = check(trace.out, *flags)
    assert (verdict["valid"], verdict["complete"]) == (True, True), verdict["message"]


def test_a_handler_that_is_worked_ahead_still_catches(check, rules):
    text = """(value-of <<attempt fail otherwise -(3,1)>> ρ0)
    = (try (raise 0) (catch val 2))
    = 2"""
    assert check(text, rules)["valid"]


def test_a_sessions_references_are_where_a_derivation_starts(eopl, tmp_path):
    (path := tmp_path / "d.txt").write_text(
        "(value-of <<begin setref(r,-(deref(r),1)); newref(0) end>> (init-env) σ0)"
        " = ((ref-val 1),[0=3,1=0]σ0)",
        encoding="utf-8",
    )
    entries = f":let r = newref(4)\n:check {path}\n:check {path}\nderef(r)\n"
    out = eopl(EXPLICIT, stdin=entries).out
    assert (out.count("Right:"), out.split()[-1]) == (2, "4")
