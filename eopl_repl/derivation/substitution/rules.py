"""The rules of substitution in words, for the stepper and the quiz to show."""

from eopl_repl.languages.language import Language
from eopl_repl.machine.shapes import Equation

CALL = "call"

_CALL = Equation(
    CALL, "(procedure value ...)", "the procedure's body, with each value in place of its parameter"
)
_DELAYED_CALL = Equation(
    CALL,
    "(procedure operand ...)",
    "the procedure's body, with the text of each operand in place of its parameter",
)
_DELAYED_LET = Equation("let", "(let ((x exp)) body)", "body, with the text of exp in place of x")
_BOUND = "body, with the value in place of x"
_LET = (
    Equation("var", "x", "its value in the initial environment"),
    Equation("let", "let x = value in body", _BOUND),
    Equation("letrec", "letrec f(x) = exp in body", "body, where f names proc (x) exp"),
    Equation("if", "if test then a else b", "a if the test is true, and b if it is false"),
)
_SCHEME = (
    Equation("built-in", "(procedure value ...)", "what the built-in procedure gives"),
    Equation("name", "x", "the value that it was defined with"),
    Equation("define", "(begin (define x value) body)", _BOUND),
    Equation("let", "(let ((x value)) body)", _BOUND),
    Equation("if", "(if value a b)", "b if the value is #f, and otherwise a"),
    Equation("cond", "(cond (value a) clause ...)", "(cond clause ...) for #f, and otherwise a"),
)


def equations(language: Language) -> list[Equation]:
    is_scheme = language.family == "scheme"
    rules = {one.rule: one for one in (_CALL, *(_SCHEME if is_scheme else _LET))}
    if language.delays_operands:
        rules[CALL] = _DELAYED_CALL
        if is_scheme:
            rules["let"] = _DELAYED_LET
    return list(rules.values())
