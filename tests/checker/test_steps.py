"""Which steps follow. Each derivation here was worked out from the book's rules."""

import pytest

COUNT = "letrec f(n) = if zero?(n) then 0 else -((f -(n,1)), -3)"
REC = "(extend-env-rec f n <<if zero?(n) ...>> ρ0)"
BOTH = "(value-of <<-(-(x,1), -(v,2))>> ρ0)"
CHOICE = "(value-of <<if zero?(i) then -(x,1) else -(x,2)>> ρ0)"
SPIN = "(value-of <<letrec f(n) = (f n) in (f 1)>> ρ0)"


def chain(*lines):
    return "\n= ".join(lines) + "\n"


RIGHT = {
    "straight to the value": [BOTH, "6"],
    "the right operand first": [BOTH, "(- (value-of <<-(x,1)>> ρ0) 3)", "(- (- 10 1) 3)", "6"],
    "two places at once": [BOTH, "(- (- 10 1) (- (apply-env ρ0 v) 2))"],
    "a line repeated": [BOTH, BOTH, "⌈6⌉", "6"],
    "coercions that cancel": [BOTH, "⌈(- ⌊⌈9⌉⌋ ⌊⌈(- 5 2)⌉⌋)⌉", "⌈(- 9 3)⌉"],
    "coercions by name": [BOTH, "(num-val (- (expval->num (num-val 9)) 3))", "(num-val 6)"],
    "square brackets for both coercions": [BOTH, "[(- [(value-of <<-(x,1)>> ρ0)] 3)]", "[6]"],
    "an extractor around it all": ["⌊(value-of <<x>> ρ0)⌋", "⌊⌈10⌉⌋", "10"],
    "a whole program": ["(value-of-program <<-(x,1)>>)", "(value-of <<-(x,1)>> (init-env))", "9"],
    "branches before the test": [
        CHOICE,
        "(if (value-of <<zero?(i)>> ρ0) 9 (- 10 2))",
        "(if #f 9 8)",
        "8",
    ],
    "an endless branch that is not taken": [
        "(value-of <<letrec f(n) = (f -(n,1)) in if zero?(i) then (f 0) else 4>> ρ0)",
        "(if #f (value-of <<(f -(n,1))>> [n=-2](extend-env-rec f n <<...>> ρ0)) 4)",
        "4",
    ],
    "inside a let's frame": [
        "(value-of <<let a = -(x,1) b = v in -(a,b)>> ρ0)",
        "(value-of <<-(a,b)>> [a=(- 10 1),b=(value-of <<v>> ρ0)]ρ0)",
        "(value-of <<-(a,b)>> [b=5][a=9]ρ0)",
    ],
    "frames run together": [
        "(value-of <<let a = 1 in let b = 2 in a>> ρ0)",
        "(value-of <<a>> [b=2,a=1,i=1,v=5,x=10])",
        "(apply-env [a=1] [i=1][v=5][x=10] a)",
    ],
    "a search binding by binding": [
        "(apply-env [a=1,b=2,c=3] c)",
        "(apply-env [b=2,c=3] c)",
        "(apply-env [c=3] c)",
        "3",
    ],
    "the book's constructors for environments": [
        "(value-of <<let a = 1 in a>> (empty-env))",
        "(value-of <<a>> (extend-env 'a (num-val 1) (empty-env)))",
        "(apply-env [a=1]([]) a)",
    ],
    "the dots anywhere in an expression": [
        f"(value-of <<{COUNT} in (f 1)>> ρ0)",
        f"(value-of <<if ... else -(..., -3)>> [n=1]{REC})",
        f"(- (apply-procedure (proc-val (procedure (n) <<...>> {REC})) 0) -3)",
    ],
    "a loop that comes round again": [
        SPIN,
        *2 * ["(value-of <<(f n)>> r) where r = [n=1]s, s = (extend-env-rec f n <<(f n)>> ρ0)"],
        "(apply-procedure (procedure n <<(f n)>> s) 1)",
        "(value-of <<(f n)>> r)",
    ],
    "lists": [
        "(value-of <<cons(1, list(zero?(0), emptylist))>> ρ0)",
        "(cons 1 (list-val ((bool-val #t) ())))",
        "(list-val (1 ...))",
        "'(⌈1⌉ true ())",
    ],
    "the book's dots for a procedure in a frame": [
        "(value-of <<let f = proc (n) n in let a = 1 in (f a)>> ρ0)",
        "(value-of <<(f a)>> [a=⌈1⌉][f=...]ρ0)",
        "(apply-procedure (value-of <<f>> [a=1][f=(proc-val ...)]ρ0) 1)",
    ],
    "dots for each branch": [CHOICE, "(if #f ... ...)", "8"],
    "/ for quotient": ["(value-of <</(x,3)>> ρ0)", "(/ 10 3)", "3"],
    "minus as a difference": ["(value-of <<minus(x)>> ρ0)", "(- 0 (value-of <<x>> ρ0))", "-10"],
    "a predicate as the book's interpreter has it": [
        "(value-of <<zero?(x)>> ρ0)",
        "(if (zero? 10) (bool-val #t) (bool-val #f))",
        "#f",
    ],
    "lists made of two-part values": [
        "(value-of <<cons(x, cons(v, emptylist))>> ρ0)",
        "(list-val (value-of <<x>> ρ0) (cons 5 emptylist))",
        "(list-val (num-val 10) (list-val (num-val 5) (emptylist-val)))",
    ],
    "from the empty list": ["(null? emptylist)", "#t"],
    "operands in a list": [
        "(value-of <<let a = x b = v in (proc (c,d) -(c,d) a b)>> ρ0)",
        "(value-of <<(proc ...)>> (extend-env* (a b) ((value-of <<x>> ρ0) 5) ρ0))",
        "(apply-procedure (procedure (c d) <<-(c,d)>> [a=10,b=5]ρ0) (10 5))",
    ],
    "from a call": ["(apply-procedure (procedure n <<-(n,k)>> [k=2]) 7)", "(- 7 2)", "5"],
    "from arithmetic": ["(- (- 10 3) 4)", "(- 7 4)", "3"],
    "from a choice": ["(if (zero? 0) (- 3 1) (value-of <<y>> ρ0))", "(- 3 1)", "2"],
    "from a let under way": ["(value-of <<a>> [a=(- 3 1)]ρ0)", "(value-of <<a>> [a=2]ρ0)"],
    "from a recursive frame": ["(value-of <<(f 2)>> (extend-env-rec f n <<-(n,1)>> ρ0))", "1"],
    "from a list": ["(car (cdr (list-val (1 2 . 3))))", "2"],
    "to the program's error": ["(value-of <<-(1,y)>> ρ0)", "(- 1 (apply-env ρ0 y))", "error"],
}

# The last line is the wrong one, and the second item is its smallest wrong part.
WRONG = {
    "the same value": (["(- (- 10 3) 4)", "(- 8 5)"], "8"),
    "dots for a whole term": (["(- 10 3)", "(...)"], "(...)"),
    "dots for a number in a frame": (
        ["(value-of <<let a = 1 in a>> ρ0)", "(value-of <<a>> [a=...]ρ0)"],
        "...",
    ),
    "a misspelt head": ([BOTH, "(- (valeu-of <<-(x,1)>> ρ0) 3)"], "valeu-of"),
    "a right-hand side in its own frame": (
        ["(value-of <<let x = i in x>> ρ0)", "(value-of <<x>> [x=(value-of <<i>> [x=1]ρ0)]ρ0)"],
        "[x=1]ρ0",
    ),
    "a procedure closed over its own frame": (
        [
            "(value-of <<let f = proc (n) n in f>> ρ0)",
            "(value-of <<f>> own) where own = [f=(procedure n <<n>> own)]ρ0",
        ],
        "own",
    ),
    "the wrong one of two names": (
        [
            "(apply-procedure (procedure n <<k>> a) 1) where a = [k=1]ρ0, b = [k=2]a",
            "(value-of <<k>> [n=1]b)",
        ],
        "b",
    ),
    "one token of a long expression": (
        [
            "(value-of <<let a = 1 in if zero?(a) then -(x,11) else -(x,22)>> ρ0)",
            "(value-of <<if zero?(a) then -(x,12) else -(x,22)>> [a=1]ρ0)",
        ],
        "12",
    ),
    "another number taken from zero": (["(value-of <<minus(x)>> ρ0)", "(- 1 10)"], "1"),
    "a predicate answered the other way": (
        ["(value-of <<zero?(x)>> ρ0)", "(if (zero? 10) #f #t)"],
        "#f",
    ),
    "a miscopied operand": ([BOTH, "(- 9 (value-of <<-(v,3)>> ρ0))"], "<<-(v,3)>>"),
    "the wrong operator": ([BOTH, "(- (+ 10 1) 3)"], "(+ 10 1)"),
    "a boolean for a number": ([BOTH, "(bool-val 6)"], "(bool-val 6)"),
    "a constructor for an extractor": ([BOTH, "(- ⌈(value-of <<-(x,1)>> ρ0)⌉ 3)"], "⌈(value-of"),
    "an extractor on the whole": ([BOTH, "⌊6⌋"], "⌊6⌋"),
    "a list for a number": ([BOTH, "(6)"], "(6)"),
    "a wrong branch left untaken": ([CHOICE, "(if #f 7 8)"], "7"),
    "a wrong binding": (["(value-of <<let a = x in a>> ρ0)", "(value-of <<a>> [a=5]ρ0)"], "5"),
    "a wrong name": (["(value-of <<let a = x in a>> ρ0)", "(value-of <<a>> [b=10]ρ0)"], "b"),
    "a frame left out": (["(value-of <<let a = 1 in x>> ρ0)", "(value-of <<x>> ρ0)"], "ρ0"),
    "a frame left out, before a like expression": (
        ["(value-of <<let a = 1 in let a = 2 in a>> ρ0)", "(value-of <<let a = 2 in a>> ρ0)"],
        "ρ0",
    ),
    "a long wrong environment": (
        ["(value-of <<letrec f(n) = n in (f 1)>> ρ0)", "(value-of <<(f 1)>> [f=1,g=2,h=3]ρ0)"],
        "[f=1,g=2,h=3]ρ0",
    ),
    "a parent left out": (["(value-of <<let a = 1 in a>> ρ0)", "(value-of <<a>> [a=1])"], "[a=1]"),
    "shadowing the wrong way": (
        ["(value-of <<let a = 1 in let a = 2 in a>> ρ0)", "(value-of <<a>> [a=1,a=2]ρ0)"],
        "[a=1,a=2]ρ0",
    ),
    "a wrong definition": (
        ["(value-of <<let a = x in a>> ρ0)", "(value-of <<a>> ρ1) where ρ1 = [a=11]ρ0"],
        "11",
    ),
    "dots for an environment": ([BOTH, "(- (value-of <<-(x,1)>> ...) 3)"], "(value-of"),
    "a wrong start before dots": (
        [f"(value-of <<{COUNT} in (f 1)>> ρ0)", f"(value-of <<if zero?(m) ...>> [n=1]{REC})"],
        "<<if zero?(m) ...>>",
    ),
    "a value for a program that fails": (["(value-of <<-(1,y)>> ρ0)", "1"], "1"),
    "an error for a program that does not": ([BOTH, "error"], "error"),
    "a value for a loop": ([SPIN, "1"], "1"),
    "a value for a recursion with no end": (
        ["(value-of <<letrec f(n) = -((f n),1) in (f 1)>> ρ0)", "0"],
        "0",
    ),
    "a miscopied number beside a recursion that never repeats": (
        ["(- (value-of <<letrec f(n) = (f -(n,1)) in (f 0)>> ρ0) 4)", "(- 8 5)"],
        "5",
    ),
    "a step inside a loop": (
        [SPIN, "(value-of <<(f n)>> [n=2](extend-env-rec f n <<(f n)>> ρ0))"],
        "2",
    ),
    "a step inside a recursion that never repeats": (
        [
            "(value-of <<letrec f(n) = -((f -(n,1)),7) in (f 0)>> ρ0)",
            "(- (apply-procedure (procedure n <<...>> (extend-env-rec f n <<...>> ρ0)) 5) 7)",
        ],
        "5",
    ),
}

MISCONCEIVED = {
    "dynamic scope": [
        "(value-of <<let f = proc (n) x in let x = 0 in (f 1)>> ρ0)",
        "0",
    ],
    "dynamic scope.": [
        "(value-of <<(f 2)>> [x=1][f=(procedure n <<x>> ρ0)]ρ0)",
        "(apply-procedure (procedure n <<x>> [x=1][f=(procedure n <<x>> ρ0)]ρ0) 2)",
    ],
    "letrec treated as let": [
        "(value-of <<letrec f(n) = n in f>> ρ0)",
        "(value-of <<f>> [f=(procedure n <<n>> ρ0)]ρ0)",
    ],
    "letrec treated as let.": [
        "(apply-env (extend-env-rec f n <<n>> ρ0) f)",
        "(procedure n <<n>> ρ0)",
    ],
    "letrec treated as let. A": [
        "(value-of <<letrec f(n) = n in (f 1)>> ρ0)",
        "(apply-procedure (procedure n <<n>> (extend-env-rec f n <<n>> ρ0)) 1)",
        "(value-of <<n>> [n=1]ρ0)",
    ],
    "let treated as let*": [
        "(value-of <<let x = 1 y = x in y>> ρ0)",
        "(value-of <<y>> [x=1,y=1]ρ0)",
    ],
    "wrong branch": [CHOICE, "9"],
    "wrong branch would": [f"(value-of <<{COUNT} in (f 2)>> ρ0)", "(- 0 -3)"],
    "swapped operands": [BOTH, "(- 9 (- 2 5))"],
    "swapped operands would": ["(- 7 4)", "-3"],
    "backwards": [BOTH, "(- 9 3)", "(- (- 10 1) 3)"],
}


@pytest.mark.parametrize("lines", RIGHT.values(), ids=RIGHT)
def test_a_step_that_the_rules_lead_to_is_right(check, lines):
    verdict = check(chain(*lines))
    assert verdict["valid"], verdict["message"]
    assert verdict["steps"] == len(lines) - 1


@pytest.mark.parametrize(("lines", "part"), WRONG.values(), ids=WRONG)
def test_a_wrong_step_is_refused_and_its_smallest_wrong_part_marked(eopl, check, lines, part):
    verdict = check(chain(*lines))
    assert (verdict["valid"], verdict["line"], verdict["error"]) == (False, len(lines), None)
    assert "This is" not in verdict["message"] and "swapped" not in verdict["message"]
    shown = eopl("check", "-", "--width=300", stdin=chain(*lines)).out.split("\n")
    row, carets = shown[1:3]
    marked = row[carets.index("^") : len(carets)]
    assert marked == part or (part.endswith("value-of") and marked.startswith(part))


@pytest.mark.parametrize(("name", "lines"), MISCONCEIVED.items(), ids=MISCONCEIVED)
def test_a_misconception_that_explains_the_step_is_named(check, name, lines):
    verdict = check(chain(*lines))
    assert verdict["line"] == len(lines)
    assert name in verdict["message"]


def test_the_rule_and_what_it_gives_use_the_students_names(check):
    text = "Let e = [k=2].\n(value-of <<let a = k in a>> e)\n= (value-of <<k>> [a=2]e)"
    assert check(text)["message"] == (
        "This does not follow from line 2. Expected <<a>> here. By the rule `let`, "
        "(value-of <<let a = k in a>> e) = (value-of <<a>> ρ1), where ρ1 = [a=⌈2⌉]e."
    )


EXPLAINED = {
    "has <<-(x,3)>> here. By the rule `diff`": ["(value-of <<-(x,3)>> ρ0)", "(value-of <<7>> ρ0)"],
    "Expected (value-of <<-(x,1)>> ρ0) here": [BOTH, "(- (value-of <<-(x,1)>>) 3)"],
    "expected a boolean": ["(value-of <<if 1 then 2 else 3>> ρ0)", "(value-of <<2>> ρ0)"],
    "No binding for y": ["(value-of <<let a = y in 3>> ρ0)", "(value-of <<3>> [a=0]ρ0)"],
    "Dots cannot stand": ["(value-of <<let a = 1 in a>> ρ0)", "(value-of <<a>> [a=1]...)"],
    "Work it out first": [
        "(value-of <<(proc (n) n x)>> ρ0)",
        "(value-of <<n>> [n=(value-of <<x>> ρ0)]ρ0)",
    ],
}


@pytest.mark.parametrize(("said", "lines"), EXPLAINED.items(), ids=EXPLAINED)
def test_a_refusal_says_what_stands_in_the_way(check, said, lines):
    verdict = check(chain(*lines))
    assert verdict["line"] == 2
    assert said in verdict["message"]


def test_where_numbers_are_truth_values_their_coercions_may_be_left_out(check):
    assert check(chain(CHOICE, "(if (zero? 1) 9 8)", "(if 0 9 8)", "8"), "--truth=int")["valid"]
    assert check(chain(CHOICE, "(if 1 9 8)"), "--truth=int")["line"] == 2


def test_a_step_is_judged_under_the_settings(check):
    text = chain(*MISCONCEIVED["dynamic scope"])
    assert check(text, "--scope=dynamic")["valid"]
    assert check(chain("(value-of <</(7,2)>> ρ0)", "(/ 7 2)", "7/2"), "--division=exact")["valid"]
    assert check(chain("(value-of <<x>> ρ0)", "3"), "--env=[x=3]")["valid"]
    assert check("#lang let\n(value-of <<+(1,2)>> ρ0) = 3")["error"]["kind"] == "syntax"


@pytest.mark.parametrize("flag", ["--scope=dynamic", "--rep=circular", "--rep=procedural"])
def test_the_lectures_notation_serves_under_other_settings(check, flag):
    call = f"(apply-procedure (procedure n <<if ...>> {REC}) 2)"
    assert check(chain(f"(value-of <<{COUNT} in (f 2)>> ρ0)", call, "6"), flag)["valid"]


def test_a_frame_that_holds_itself_can_begin_a_derivation(check):
    text = (
        "Let a = [f=(procedure n <<(f n)>> a)]ρ0.\n(value-of <<f>> a)\n= (procedure n <<...>> {})"
    )
    assert check(text.format("a"), "--rep=circular")["valid"]
    assert check(text.format("[f=(procedure n <<...>> a)]ρ0"), "--rep=circular")["valid"]
    assert not check(text.format("[f=(procedure n <<...>> ρ0)]ρ0"), "--rep=circular")["valid"]


@pytest.mark.parametrize(
    ("lang", "program"),
    [("lc", "((lambda (a) (a a)) (lambda (b) b))"), ("prefix", "(- - 3 2 - 4 1)")],
)
def test_chapter_twos_languages_are_checked_too(eopl, check, lang, program):
    trace = eopl("trace", "-e", program, "--lang", lang).out
    assert check(trace, "--lang", lang)["complete"]
    assert check(trace, "--lang", lang)["valid"]


def test_print_writes_nothing(eopl):
    assert "77" not in eopl("check", "-e", "(value-of <<print(77)>> ρ0) = 1").out


@pytest.mark.parametrize(
    "program",
    [
        "letrec f(n) = (f -(n,1)) in (f 0)",
        "letrec f(n) = if zero?(n) then 1 else +((f -(n,1)), (f -(n,1))) in (f 60)",
        "letrec f(n) = (f *(n,n)) in (f 2)",
    ],
)
def test_a_step_that_cannot_be_settled_is_a_limit_error(check, program):
    verdict = check(chain(f"(value-of <<{program}>> ρ0)", "5"), "--max-steps=5000")
    assert (verdict["error"]["kind"], verdict["line"]) == ("limit", 2)


def test_a_deep_term_needs_no_deep_stack(check):
    deep = 1100
    first = f"(value-of <<{'-(' * deep}x{',1)' * deep}>> ρ0)"
    second = "(- " * deep + "{}" + " 1)" * deep
    verdict = check(chain(first, second.format(10), str(9 - deep)))
    assert (verdict["steps"], verdict["line"]) == (1, 3)


@pytest.mark.parametrize(
    "text",
    [
        "Let a = a. (value-of <<x>> a)",
        "Let a = [x=1]a. (value-of <<x>> a)",
        "Let a = (- a a). a = 1",
        "Let a = (a). (- 2 1) = a",
        "Let a = ⌈a⌉. (- 2 1) = a",
        "Let a = [x=1]a. (value-of <<x>> ρ0) = (apply-env a x)",
    ],
)
def test_a_name_defined_by_itself_gets_a_verdict(check, text):
    assert not check(text)["valid"]
