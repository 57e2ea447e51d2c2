"""A hint names the true cause of a mistake, and stays away where that is not the cause."""

import random
import re

import pytest

from eopl_repl.errors import EoplError
from eopl_repl.languages import language_for
from eopl_repl.machine.loop import evaluate
from eopl_repl.machine.terms import ValueOf
from eopl_repl.machine.world import World
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Source

FAMILY = ["let", "proc", "letrec", "let+", "proc+", "letrec+"]


def failure(text, lang="letrec+", **settings):
    """The program's error, or None if it runs."""
    world = World(Settings(lang=lang, **settings))
    language = language_for(world.settings)
    try:
        for exp in language.parse(Source(text)):
            evaluate(ValueOf(exp, language.initial_env(world)), world, None)
    except EoplError as error:
        return error
    return None


def hint(kind, text, lang="letrec+", **settings):
    error = failure(text, lang, **settings)
    assert error.kind == kind
    return error.hint or ""


@pytest.mark.parametrize("lang", FAMILY)
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("% nothing yet", "no program"),
        ("LET a = 1 IN a", "write let, not LET"),
        ("let a = 1 In a", "write in, not In"),
        ("if Zero?(x) then 1 else 2", "write zero?, not Zero?"),
        ("lett a = 1 in a", "`let` in place of `lett`"),
        ("let a = 1 ni a", "`in` in place of `ni`"),
        ("if zero(x) then 1 else 2", "`zero?` in place of `zero`"),
        ("if zero?(x) than 1 else 2", "`then` in place of `than`"),
        ("if zero?(x) then 1 elif zero?(v) then 2 else 3", "`else if`"),
        ("let if = 1 in 2", "`if` is a keyword"),
        ("let a = 5 in a - 1", "-(a,1)"),
        ("5-1", "-(5,1)"),
        ("x * 2", "*(x,2)"),
        ("if x < 3 then 1 else 2", "less?(x,3)"),
        ("if x <= 3 then 1 else 2", "no <="),
        ("if x = 0 then 1 else 2", "zero?(x)"),
        ("-(x,1.5)", "no decimals"),
        ("1,000", "no comma"),
        ("1e3", "digits alone"),
        ("-x", "-(0,x)"),
        ("-(- 1,2)", "no space after its sign: -1"),
        ("let a = 1 in-(a,1)", "`in-` is read as one name"),
        ("x- 1", "-(x,1)"),
        ("let a = 1 a", "`in` seems to be missing before `a`"),
        ("let a = 1 -(a,1)", "`in` seems to be missing before `-`"),
        ("if zero?(x) 1 else 2", "`then` seems to be missing"),
        ("if zero?(x) then 1", "needs an `else`"),
        ("if zero?(x) then 1 else 2 end", "leave out `end`"),
        ("let a = 1\nin -(a,1", "parenthesis at line 2, column 5 is still open"),
        ("-(x,1))", "closes nothing"),
        ("-(x 1)", "-(a,b)"),
        ("zero?(1,2)", "zero?(a)"),
        ("let a := 1 in a", "plain ="),
        ("a = 5", "let a = ... in"),
        ("let rec f(n) = n in 1", "one word"),
        ("f(n) = -(n,1)", "letrec f(x) ="),
        ("f(1)", "(f ...)"),
        ("#t", "zero?(0) is true"),
        ("[1,2]", "list(1,2)"),
        ("x // ten", "starts with %"),
        ("x → 1", "U+2192"),
        ("\x1b[31mx", "colour code"),
        ("-(1,2)\n-(3,4)", "one expression"),
        ("(- x 1)", "-(a,b)"),
        ("; squares\n(define (f n) (* n n))", ":lang scheme"),
        ("(let ((a 1)) a)", ":lang scheme"),
        ("(value-of <<x>> ρ0)", "derivation"),
        ("> -(x,1)", "prompt"),
        ("letrec+> -(x,1)", "prompt `letrec+>`"),
        ("not(zero?(x))", "no `not`"),
        ("if zero?(x) or zero?(v) then 1 else 2", "no `or`"),
        ("(- - 9 2 1)", ":lang prefix"),
        ("'(lambda (a) a)", ":lang lc"),
        ("# eopl transcript 1\n", "transcript"),
    ],
)
def test_a_slip_is_named_in_every_language(text, cause, lang):
    assert cause in hint("syntax", text, lang)


@pytest.mark.parametrize(
    ("lang", "text", "cause"),
    [
        ("letrec", "let f = proc (n) (f n - 1) in 1", "-(n,1)"),
        ("proc", "(x + 1)", "+(x,1), with :lang proc+"),
        ("proc", "let f = lambda (n) n in (f 1)", "`proc` in place of `lambda`"),
        ("proc", "let f = proc (n) n in f 1", "needs its parentheses"),
        ("proc+", "let f = proc (a,b) a in (f 1, 2)", "no commas"),
        ("proc", "(-(x,1))", "do not group"),
        ("let", "(x)", "do not group"),
        ("letrec", "letrec f = proc (n) n in 1", "without proc"),
        ("letrec", "letrec f(n) = -((f n, 1) in 1", "still open"),
        ("let", "let a = 1, b = 2 in a", "Nest the lets"),
        ("let+", "let a = 1, b = 2 in a", "leave out `,`"),
        ("let+", "cond zero?(x) => 1 end", "==>"),
        ("let+", "cond zero?(x) ==> 1 else ==> 2 end", "no else"),
        ("proc+", "(proc (f) f car)", "not a value"),
        ("let", "car x", "`car` is not in let, but in let+"),
        ("implicit-refs", "begin set x = 1; x; end", "leave out the last one"),
        ("implicit-refs", "let y = 1 in set y = 2; y", "begin a; b end"),
        ("implicit-refs+", "begin x = 2; x end", "set x = "),
        (
            "letrec",
            "let f = proc (y) set y = 1 in (f 2)",
            "`set` is not in letrec, but in implicit",
        ),
        ("proc", "let f = proc (set) set y = 1 in (f y)", "but proc+ allows this"),
        ("let+", "first(list(1))", "`car` in place of `first`"),
        ("proc", "let inc = proc (n) n in inc(5)", "(inc ...)"),
        ("proc+", "let add(a,b) = a in add(1,2)", "(add ...)"),
        ("letrec+", "letrec f(n) = n and g(n) = n in 1", "leave out `and`"),
        ("let+", "-(end,1)", "`end` is a keyword"),
        ("lc", "(lambda (a) a))", "closes nothing"),
        ("lc", "'(a b)", "quote"),
        ("lc", "(λ (a) a)", "(lambda (x) body)"),
        ("lc", "(lambda (a b) a)", "one parameter"),
        ("lc", "(f a b)", "one operand"),
        ("lc", "(f 3)", "no numbers"),
        ("lc", "let a = 1 in a", ":lang letrec+"),
        ("prefix", "- 3 2", "One pair of parentheses"),
        ("prefix", "(- 3 (- 2 1))", "One pair of parentheses"),
        ("prefix", "(+ 3 2)", "only integers"),
        ("prefix", "(- 3 2 1)", "complete before this"),
    ],
)
def test_a_slip_in_one_language_is_named(lang, text, cause):
    assert cause in hint("syntax", text, lang)


@pytest.mark.parametrize(
    ("lang", "text", "cause", "other"),
    [
        ("let", "+(1,2)", "`+`", "let+"),
        ("let", "let* a = 1 in a", "`let*`", "let+"),
        ("let", "emptylist", "`emptylist`", "let+"),
        ("let", "let a = 1 b = 2 in a", "binds one name", "let+"),
        ("let", "(proc (a) a 1)", "`proc`", "proc"),
        ("let", "(proc (a) *(a,a) 1)", "`proc`", "proc+"),
        ("let+", "(proc (a) a 1)", "`proc`", "proc+"),
        ("proc", "letrec f(n) = n in (f 1)", "`letrec`", "letrec"),
        ("proc", "(proc (a,b) a 1 2)", "one parameter", "proc+"),
        ("proc", "(car(list(proc (a) a)) 1)", "`car`", "proc+"),
        ("proc", "let f(n) = n in (f 1)", "no parameters", "proc+"),
        ("letrec", "cond zero?(0) ==> 1 end", "`cond`", "letrec+"),
        ("letrec", "letrec f(n) = n g(n) = n in 1", "one procedure", "letrec+"),
        ("let+", "let list = 1 in list", "`list` is a keyword", "let"),
        ("proc+", "(proc (car) car 1)", "`car` is a keyword", "proc"),
        ("letrec+", "letrec minus(n) = n in 1", "`minus` is a keyword", "letrec"),
    ],
)
def test_the_language_to_switch_to_runs_the_program(lang, text, cause, other):
    said = failure(text, lang).hint
    assert cause in said
    assert f":lang {other} " in said
    assert failure(text, other) is None


@pytest.mark.parametrize(
    ("lang", "text", "untrue"),
    [
        ("let", "let list = 1 in -(list 1)", "let+"),
        ("let", "let End = 1 in End 2", "lower case"),
        ("let", "-(x, i 1)", "`if`"),
        ("let", "-(x -1)", "before its operands"),
        ("let", "-x,1)", "negate"),
        ("let", "% (define a 1)\n-(x 1)", "Scheme"),
        ("let+", "let a = 1 then", "keyword"),
        ("let+", "unpack car = list(1) in car", ":lang let "),
        ("let+", "cond zero?(x ==> 1 end", "compare"),
        ("proc", "let f = proc (n) n in (f)", "do not group"),
        ("let+", "inc(5)", "`print`"),
        ("let+", "cond zero?(x) ==> end", "keyword"),
        ("let", "(- -3 -2)", "prefix"),
        ("lc", "(lambda (a) a b)", "one parameter"),
    ],
)
def test_a_syntax_hint_stays_away_where_it_would_be_untrue(lang, text, untrue):
    assert untrue not in hint("syntax", text, lang)


def test_a_test_that_is_no_predicate_is_explained_under_bool_exp():
    assert "predicate" in hint("syntax", "if x then 1 else 2", truth="bool-exp")


@pytest.mark.parametrize(
    ("lang", "text", "cause"),
    [
        ("letrec", "let f = proc (n) (f n) in (f 1)", "To recur, use letrec."),
        ("proc", "let f = proc (n) (f n) in (f 1)", ":lang letrec "),
        ("proc+", "letproc f(n) = (f n) in (f 1)", ":lang letrec+ "),
        ("letrec+", "let f(n) = (g n) g(n) = (f n) in (f 1)", "call each other"),
        ("let+", "let a = 1 b = a in b", "let*"),
        ("let+", "let a = b b = 1 in a", "Bind b first"),
        ("let", "let a = -(a,1) in a", "not yet on the right"),
        ("let", "-(let a = 1 in a, a)", "let at line 1, column 3 binds a"),
        ("proc", "let f = proc (n) y in let y = 1 in (f 1)", "where it is made"),
        ("proc", "let f = proc (n) n in -((f 1), n)", "procedure at line 1, column 9 binds n"),
        ("let", "let a = 5 in a-1", "-(a,1)"),
        ("let", "let count = 1 in cuont", "Did you mean count?"),
        ("let", "true", "zero?(0) is true"),
        ("let+", "cons(1,nil)", "emptylist"),
        ("let+", "cons(1,emptylst)", "emptylist"),
        ("letrec+", "(define a 5)", ":lang scheme"),
        ("letrec+", "(lambda (a) a)", ":lang lc"),
    ],
)
def test_an_unbound_variable_is_explained(lang, text, cause):
    assert cause in hint("unbound", text, lang)


def test_a_curried_procedure_given_all_its_arguments_is_explained():
    assert "((f a) b)" in hint("arity", "(proc (a) proc (b) a 1 2)")
    assert hint("arity", "(proc (a) a 1 2)") == ""


def test_a_pair_that_is_no_list_is_not_called_one():
    assert failure("unpack a = cons(1,2) in a").summary.endswith("the pair (1 . 2)")
    assert failure("minus(list(1))").summary.endswith("the list (1)")


def test_a_name_used_outside_its_procedure_is_not_taken_for_recursion():
    assert "letrec" not in hint("unbound", "-(let f = proc (n) n in (f 1), (f 2))")


def test_dynamic_scope_is_not_explained_by_the_lexical_rule():
    said = hint("unbound", "(let f = proc (n) (f n) in f 1)", scope="dynamic")
    assert "dynamic scope" in said
    assert "letrec" not in said


def test_a_binding_in_a_comment_is_no_binding():
    assert hint("unbound", "% let total = 1\ntotal") == ""


def test_a_program_too_long_to_parse_again_still_gets_hints():
    start = "let a = 1 in " * 1000
    assert "let+" in hint("syntax", start + "+(a,a)", "let")
    assert "let+" in hint("syntax", start + "car(a)", "let")
    assert "write let" in hint("syntax", start + "LET b = 1 in b", "let")
    assert "-(a,1)" in hint("syntax", start + "a - 1", "let")


def test_no_damage_to_a_program_breaks_a_hint():
    program = "let f = proc (a) -(a,1) in if zero?((f x)) then list(1,2) else let* b = 2 in b"
    words = re.findall(r"[\w?*]+|\S", program)
    others = [
        *words,
        "",
        "+",
        ";",
        ".",
        "'",
        "==>",
        "cond",
        "letrec",
        "LET",
        "rec",
        "-1",
        "a-",
        "<",
    ]
    chance = random.Random(0)
    kinds = set()
    for _ in range(300):
        damaged = words[chance.choice([0, 0, 10, 13]) :]
        damaged[chance.randrange(len(damaged))] = chance.choice(others)
        error = failure(" ".join(damaged), chance.choice(FAMILY))
        kinds.add(error and error.kind)
    assert "syntax" in kinds
    assert kinds <= {None, "syntax", "unbound", "type", "arity"}
