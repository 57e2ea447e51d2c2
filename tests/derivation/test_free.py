import pytest

LC = ("--lang", "lc")

FREE = [
    ("x", LC, "x"),
    ("(lambda (x) x)", LC, ""),
    ("((lambda (x) (z x)) (x z))", LC, "z x"),
    ("(lambda (y) ((lambda (x) x) y))", LC, ""),
    ("-(3,4)", (), ""),
    ("let x = x in -(x,y)", (), "x y"),
    ("let a = 1 b = a in b", (), "a"),
    ("let* a = 1 b = a c = d in b", (), "d"),
    ("let f(x) = (f x) in (f y)", (), "f y"),
    ("letrec f(x) = (g x) g(y) = (f x) in (f y)", (), "x y"),
    ("unpack a b = a in list(b, c)", (), "a c"),
    ("cond p ==> q zero?(r) ==> proc (a, b) s end", (), "p q r s"),
    ("if zero?(a) then b else c", ("--truth", "bool-exp"), "a b c"),
]


@pytest.mark.parametrize(("program", "flags", "names"), FREE)
def test_free_variables_come_one_a_line_in_order_of_first_occurrence(eopl, program, flags, names):
    assert eopl("free", "-e", program, *flags) == (0, "".join(f"{n}\n" for n in names.split()), "")


@pytest.mark.parametrize(("program", "flags", "names"), FREE)
def test_occurs_free_ends_in_true_for_just_those(eopl, program, flags, names):
    for name in "abcfgxyz":
        last = eopl("free", "-e", program, "--var", name, *flags).out.splitlines()[-1]
        assert last.split()[:2] == ["=", "#t" if name in names.split() else "#f"]


def terms(finished):
    return [line.split(";")[0].strip() for line in finished.out.splitlines()]


def test_the_chain_follows_the_books_equations(eopl):
    assert terms(eopl("free", *LC, "-e", "(lambda (x) y)", "--var", "y", "--detail", "full")) == [
        "(occurs-free? y <<(lambda (x) y)>>)",
        "= (and (not (eqv? y x)) (occurs-free? y <<y>>))",
        "= (and (not #f) (occurs-free? y <<y>>))",
        "= (and #t (occurs-free? y <<y>>))",
        "= (occurs-free? y <<y>>)",
        "= (eqv? y y)",
        "= #t",
    ]


def test_or_stops_at_the_first_true_operand(eopl):
    lines = terms(eopl("free", *LC, "-e", "(y z)", "--var", "'y"))
    assert lines[-2:] == ["= (or #t (occurs-free? y <<z>>))", "= #t"]


def test_a_deep_program_is_searched_to_the_bottom(eopl):
    program = "(f " * 3000 + "y" + ")" * 3000
    assert eopl("free", *LC, "-e", program).out == "f\ny\n"
    assert terms(eopl("free", *LC, "-e", program, "--var", "y", "--max-lines", 5))[-1] == "= #t"


@pytest.mark.parametrize(
    ("flags", "message"),
    [(("--lang", "scheme"), "not scheme"), (("--var", "a b"), "one variable")],
)
def test_scheme_and_a_var_that_is_no_name_are_wrong_usage(eopl, flags, message):
    finished = eopl("free", "-e", "x", *flags)
    assert (finished.status, finished.out) == (2, "")
    assert message in finished.err
