"""Hints for syntax errors: another language's form, a keyword gone wrong, something left out."""

import re
from collections.abc import Callable

from eopl_repl.catalog import how_to_switch
from eopl_repl.errors import ParseError
from eopl_repl.languages import language_for
from eopl_repl.languages.language import Language
from eopl_repl.languages.let.hints import chapter2, habits
from eopl_repl.languages.let.hints.relatives import (
    FAMILY,
    has_bool_exp,
    larger,
    only_in,
    passed_for_comment,
    plain,
    smallest_with,
)
from eopl_repl.languages.let.hints.scene import MENDED, NAME, Scene, where
from eopl_repl.settings import Settings
from eopl_repl.syntax.scanner import END, STRAY

_CONVINCING = 4  # tokens that the parse must gain by a guess
_SYNONYMS = {
    **dict.fromkeys(("lambda", "λ", "fun", "fn", "func", "function", "procedure"), "proc"),
    **dict.fromkeys(("elif", "elsif", "elseif"), "else if"),
    **dict.fromkeys(("first", "head"), "car"),
    **dict.fromkeys(("rest", "tail"), "cdr"),
    **dict.fromkeys(("add", "plus"), "+"),
    **dict.fromkeys(("sub", "diff"), "-"),
    **dict.fromkeys(("mul", "times"), "*"),
    "div": "/",
}


def syntax_hint(scene: Scene) -> str | None:
    language = scene.language
    if scene.can_retry and (hint := passed_for_comment(scene.failure.source, language)):
        return hint
    if scene.type(-1) == scene.type() == END:
        return f"There is no program here. Try: {language.example}"
    causes = _CAUSES[language.family]
    if language.sorts:
        causes = _CAUSES_WITH_SORTS
    return next(filter(None, (cause(scene) for cause in causes)), None)


def misspelt_in(scene: Scene) -> ParseError | None:
    """With any number of bindings, `let a = 3 on a` fails a token late: `on` could begin one."""
    word = scene.text(-1)
    is_near = word.islower() and len(word) <= 3 and set(word) & set("in")
    if is_near and "=" in scene.expected and scene.can_retry and scene.gain(-1, "in") >= MENDED:
        hint = f"Did you mean `in` in place of `{word}`?"
        return ParseError(f"Expected `in` or a binding, but found `{word}`", scene.span(-1), hint)
    return None


def _keyword_as_name(scene: Scene) -> str | None:
    word, language = scene.text(), scene.language
    if word not in language.keywords():
        return None
    book = plain(language)
    rename = f"`{word}` is a keyword of {language.name}. Rename it"
    switch = f", or use {how_to_switch(book.name)}"
    if NAME not in scene.expected:
        is_variable = "<expression>" in scene.expected and scene.gain_in(book) == MENDED
        return f"{rename}{switch}." if is_variable else None
    is_bound = re.match(r"(\([^()]*\)\s*)?=(?!=)", scene.onward(1))
    is_parameter = "in" not in scene.expected and scene.type(1) in (",", ")")
    if not (is_bound or is_parameter or (scene.inside == "unpack_exp" and word != "in")):
        return None
    if word in book.keywords():
        return f"`{word}` is a keyword, so it cannot be a name."
    return f"{rename}{switch if scene.gain_in(book) > 0 else ''}."


def _larger_language(scene: Scene) -> str | None:
    """The smallest language in which the parse gets furthest."""
    language = scene.language
    best, gain = None, 1  # an operator always gains its own token, even where it is infix
    for other in larger(language, scene.program) if scene.can_retry else ():
        if gain < MENDED and (further := scene.gain_in(other)) > gain:
            best, gain = other, further
        elif best and gain == MENDED and _knows_more(other, best, scene):
            best = other if scene.gain_in(other) == MENDED else best
    if best is None:
        return None
    new = best.grammar.literals - language.grammar.literals
    seen = scene.program[: scene.span(int(scene.type() == "(")).end]
    if words := [token.type for token in best.grammar.scanner.scan(seen) if token.type in new]:
        return only_in(words[0], language, best)
    if gain < MENDED:
        return None
    allowed = f"{best.name} allows this: {how_to_switch(best.name)}"
    return f"{_restriction(scene)} in {language.name}, but {allowed}."


def _knows_more(other: Language, best: Language, scene: Scene) -> bool:
    """`let f = proc (y) set y = 1 in f` has two bindings, if `set` is taken for a variable."""
    words = other.grammar.literals - best.grammar.literals
    found = {token.type for token in other.grammar.scanner.scan(scene.program)} & words
    return any(not scene.binds(word) for word in found)


def _foreign_keyword(scene: Scene) -> str | None:
    """A larger language's word, in a program that is wrong there too, or too long to try."""
    if scene.type() == STRAY and scene.type(1) == "(" and "<expression>" in scene.expected:
        word = scene.text()
    elif scene.type(-1) == NAME and "=" not in scene.expected and not scene.binds(scene.text(-1)):
        word = scene.text(-1)
    else:
        return None
    other = smallest_with(word, scene.language)
    return only_in(word, scene.language, other) if other else None


def _restriction(scene: Scene) -> str:
    """What the exercises lift, where they add no keyword."""
    if scene.type() == "(" and "=" in scene.expected:
        return "A let takes no parameters"
    if scene.type() == "(":
        return "There are no calls"
    if scene.inside == "call_exp":
        return "A call has one operand"
    if scene.inside == "let_exp":
        return "A let binds one name"
    if scene.inside == "letrec_exp" and scene.type(-1) != "(" and ")" not in scene.expected:
        return "A letrec defines one procedure"
    return "A procedure has one parameter"


def _annotation(scene: Scene) -> str | None:
    """In a language that has them."""
    if "int" not in scene.language.keywords():
        return None
    if scene.type() in ("->", "→") or re.match(r"(int|bool)->", scene.onward()):
        return (
            "A procedure's type has its own parentheses, and spaces around the arrow: (int -> int)."
        )
    if scene.type() == "*" and scene.type(-1) in ("int", "bool"):
        return "A procedure's type has its own parentheses: (int * bool -> int)."
    if "int" in scene.expected and re.fullmatch(r"t[0-9]*", scene.text()):
        return "An annotation has no type variables. In inferred, ? leaves a whole one to be found."
    if scene.text() == "?" and scene.type(-1) in ("(", "->", "→", "*", "listof"):
        return "? stands for a whole annotation, and never for a part of one."
    if ":" in scene.expected and scene.gain(0, f" : ? {scene.text()}") > 1:
        return f"To have its type inferred, write {scene.text(-1)} : ?"
    return None


def _strict_if(scene: Scene) -> str | None:
    if not has_bool_exp(scene.language) or scene.type(-1) != "if":
        return None
    if scene.gain_in(language_for(Settings(lang=scene.language.name))) < _CONVINCING:
        return None
    return "With truth bool-exp, only a predicate such as zero?(...) may follow `if`."


def _upper_case(scene: Scene) -> str | None:
    for offset in reversed(scene.recent_names()):
        word = scene.text(offset)
        if word.lower() in scene.language.keywords() and (
            scene.gain(offset, word.lower()) > 0 if scene.can_retry else offset >= -1
        ):
            return f"Keywords are lower case: write {word.lower()}, not {word}."
    return None


def _misspelt(scene: Scene) -> str | None:
    from difflib import get_close_matches  # only errors pay for the import

    keywords = scene.language.keywords()
    for offset in scene.recent_names():
        word = scene.text(offset)[:30].lower()
        if scene.binds(scene.text(offset), procedure=True):
            continue
        guesses = [_SYNONYMS[word]] if word in _SYNONYMS else []
        guesses += [keyword for keyword in keywords if sorted(keyword) == sorted(word)]
        for guess in guesses or get_close_matches(word, keywords, n=3, cutoff=0.65):
            # A short name resembles too much, so only a complete repair counts.
            if scene.gain(offset, guess) >= (_CONVINCING if len(word) > 2 else MENDED):
                return f"Did you mean `{guess}` in place of `{scene.text(offset)}`?"
    return None


def _left_out(scene: Scene) -> str | None:
    """A keyword that makes the program whole."""
    trials = [(0, word) for word in ("in", "then", "else") if word in scene.expected]
    if "=" in scene.expected and scene.inside != "unpack_exp":  # the body passed for a binding
        trials += [(offset, "in") for offset in scene.recent_names()[:2] if offset]
    for offset, word in trials:
        if scene.touches(offset) or scene.type(offset - 1) in ("let", "let*", "letrec"):
            continue
        if scene.gain(offset, f"{word} {scene.text(offset)}") == MENDED:
            return f"`{word}` seems to be missing before `{scene.text(offset)[:30]}`."
    return None


def _parentheses(scene: Scene) -> str | None:
    if ")" not in (scene.type(), *scene.expected):
        return None
    opener = scene.open_parenthesis()
    if opener is None:
        return "This parenthesis closes nothing."
    if ")" in scene.expected and scene.unclosed > 0:
        return f"The parenthesis at {where(scene.span(opener))} is still open."
    return None


def _operands(scene: Scene) -> str | None:
    """An operator with the wrong number of operands, or without its punctuation."""
    number = scene.operands
    if not number:
        return None
    operator = scene.text(scene.failure.opener - scene.failure.at)
    hint = f"`{operator}` is written {operator}({','.join('abcdefgh'[:number])})"
    if scene.expected == ["("] and scene.type() in (")", ",", "in", END) and operator != "-":
        return f"{hint}; it is an operator, not a value."
    return f"{hint}."


def _form(scene: Scene) -> str | None:
    if scene.inside is None:
        return None
    if scene.expected == ["else"] and scene.type() in (END, ")", ",", "in"):
        return "Every `if` needs an `else`."
    if scene.language.name in FAMILY and scene.inside in ("let_exp", "proc_exp", "letrec_exp"):
        # With any number of bindings and parameters, the production is too long to help.
        return f"The simplest form is: {plain(scene.language).production(scene.inside)}"
    return f"The form is: {scene.language.production(scene.inside)}"


def _expression_as_program(scene: Scene) -> str | None:
    if not (scene.can_retry and "program" in scene.language.sorts):
        return None
    try:
        scene.language.grammar.parse(scene.failure.source, "only_expression")
    except ParseError:
        return None
    return "Here an expression is not a whole program. :help syntax shows what is."


# Likeliest first. Each is looked into only if those before it give nothing.
_LET_CAUSES = (
    habits.not_a_program,
    _keyword_as_name,
    habits.grouping,
    _annotation,
    habits.sequence,
    _larger_language,
    _upper_case,
    _strict_if,
    habits.run_together,
    habits.binding,
    habits.connective,
    _misspelt,
    _left_out,
    habits.foreign_mark,
    habits.infix,
    habits.sign,
    _foreign_keyword,
    _parentheses,
    habits.call,
    habits.needless_parentheses,
    _operands,
    _form,
    habits.second_program,
)
# With sorts of its own, a language may well have the braces or the `=` that the others lack.
_CAUSES_WITH_SORTS = (
    _expression_as_program,
    _keyword_as_name,
    _upper_case,
    _misspelt,
    _left_out,
    _parentheses,
    _operands,
    _form,
)
_CAUSES: dict[str, tuple[Callable[[Scene], str | None], ...]] = {
    "let": _LET_CAUSES,
    "lc": (chapter2.quoted, chapter2.let_program, _parentheses, chapter2.lambda_calculus, _form),
    "prefix": (chapter2.quoted, chapter2.let_program, _parentheses, chapter2.prefix_list, _form),
}
