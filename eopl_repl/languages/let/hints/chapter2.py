"""Hints for syntax errors in the lambda calculus and in prefix lists."""

from eopl_repl.catalog import how_to_switch
from eopl_repl.languages import language_for
from eopl_repl.languages.let.hints.scene import MENDED, NAME, NUMBER, Scene
from eopl_repl.settings import Settings


def quoted(scene: Scene) -> str | None:
    """The book's parsers take a quoted list."""
    return "Leave out the quote." if scene.text() == "'" else None


def let_program(scene: Scene) -> str | None:
    """One that was typed before switching back. Much else passes for a call, so that is not one."""
    default = language_for(Settings())
    if scene.program.lstrip().startswith("(") or scene.text() == scene.program.strip():
        return None
    if scene.gain_in(default) < MENDED:
        return None
    return f"This is a program of the LET family: {how_to_switch(default.name)}."


def lambda_calculus(scene: Scene) -> str | None:
    if any(scene.text(offset) == "λ" for offset in scene.recent_names()):
        return "Write λ out: (lambda (x) body)."
    if scene.type() == NUMBER:
        return "The lambda calculus has no numbers: only variables, lambdas and applications."
    if scene.expected != [")"] or scene.type() not in (NAME, "("):
        return None
    if scene.inside == "app_exp":
        return "An application has one operand. For two, write ((f a) b)."
    if scene.type(-3) == "lambda":
        return "A lambda has one parameter. For two, write (lambda (x) (lambda (y) body))."
    return None


def prefix_list(scene: Scene) -> str | None:
    if scene.expected == ["("] or scene.type() == "(":
        return f"One pair of parentheses encloses the whole list: {scene.language.example}"
    if scene.type() == NAME:
        return "A prefix list holds only integers and the operator -."
    if scene.expected == [")"] and scene.type() in (NUMBER, "-"):
        return "The expression is complete before this: each - stands alone, and has two operands."
    return None
