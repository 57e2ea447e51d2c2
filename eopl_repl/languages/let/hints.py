"""The likely cause of a syntax error or an unbound variable, where there is one."""

import re
from collections.abc import Iterator

from eopl_repl.catalog import LANGUAGES, how_to_switch
from eopl_repl.errors import EoplError, did_you_mean
from eopl_repl.languages import language_for
from eopl_repl.languages.language import Language
from eopl_repl.machine.values import Environment
from eopl_repl.settings import Settings
from eopl_repl.syntax.peg import Failure, SyntaxFailure
from eopl_repl.syntax.scanner import END, STRAY
from eopl_repl.syntax.source import Source, Span

_RETRIED = 20_000  # characters; a longer text is not parsed again in each other language
_NEAR = 1000  # frames searched for a near name
_NAME = "<identifier>"
_INFIX = {"-": "-", "+": "+", "*": "*", "/": "/", "<": "less?", ">": "greater?", "=": "equal?"}
_SCHEME = re.compile(r"[('\[]\s*(define|lambda|set!|quote|display|let\*?\s*\(|cond\s*\(|[-+*/]\s)")
_SCHEME_HINT = f"This looks like Scheme: {how_to_switch('scheme')}."


def syntax_hint(error: SyntaxFailure, language: Language) -> str | None:
    return next(filter(None, _syntax_hints(error.failure, language)), None)


def _syntax_hints(failure: Failure, language: Language) -> Iterator[str | None]:
    """Causes, likeliest first. Each is looked into only if those before it give nothing."""
    if len(failure.tokens) <= 2:
        yield f"There is no program here. Try: {language.example}"
    if language.name in _family():
        yield _other_language(failure, language)
        yield _misspelt_keyword(failure, language)
        yield _slip(failure, language)
    if failure.inside:
        yield f"The form is: {language.grammar.production(failure.inside)}"


def _family() -> list[str]:
    """The LET family, each before those that contain it."""
    names = [name for name, entry in LANGUAGES.items() if entry.module == "let.family"]
    return sorted(names, key=lambda name: (name.endswith("+"), "rec" in name, "proc" in name))


def _relatives(name: str) -> Iterator[Language]:
    """The others of the family, nearest first: with or without the exercises, then the rest."""
    twin = name.removesuffix("+") if name.endswith("+") else f"{name}+"
    others = [other for other in _family() if other != name]
    if name.endswith("+"):
        others.sort(key=lambda other: (other != twin, not other.endswith("+")))
    else:
        others.sort(key=lambda other: (other.endswith("+"), other != twin))
    return (language_for(Settings(lang=other)) for other in others)


def _parses(language: Language, source: Source) -> bool:
    try:
        language.grammar.parse(source)
    except EoplError:
        return False
    return True


def _other_language(failure: Failure, language: Language) -> str | None:
    source, ours = failure.source, language.grammar.literals
    if len(source.text) > _RETRIED:
        return None
    in_strict_if = "bool_exp" in language.grammar.forms and failure.inside == "if_exp"
    if in_strict_if and _parses(language_for(Settings(lang=language.name)), source):
        return "With truth bool-exp, only a predicate such as zero?(...) may follow `if`."
    near = [failure.span(offset).text for offset in (0, -1, -2)]
    if near[1] + near[0] == "let*":
        near[0] = "let*"
    relatives = list(_relatives(language.name))
    fitting = [other for other in relatives if _parses(other, source)]
    for other in fitting or relatives:
        theirs, switch = other.grammar.literals, how_to_switch(other.name)
        word = next((word for word in near if word in theirs - ours), None)
        if word and (fitting or word not in _INFIX or failure.span(1).text == "("):
            return f"`{word}` is not in {language.name}, but in {other.name}: {switch}."
        as_name = near if fitting else near[: _NAME in failure.expected]
        if word := next((w for w in as_name if w in ours - theirs and w.isalpha()), None):
            return f"`{word}` is a keyword of {language.name}. Rename it, or use {switch}."
        if fitting:
            return f"This is not {language.name}, but it is {other.name}: {switch}."
    return None


def _misspelt_keyword(failure: Failure, language: Language) -> str | None:
    keywords = language.keywords()
    found, before = failure.span().text, failure.span(-1).text
    for word in (found, before, failure.span(-2).text):
        if word not in keywords and word.lower() in keywords:
            return f"Keywords are lower case: write {word.lower()}, not {word}."
    if found in keywords:
        return (
            f"`{found}` is a keyword, so it cannot be a name."
            if _NAME in failure.expected
            else None
        )
    wanted = [word for word in failure.expected if word in keywords]
    if len(wanted) == 1 and len(found) == len(wanted[0]) == 2 and set(found) & set(wanted[0]):
        return f"Did you mean {wanted[0]}?"
    after_name = failure.at > 0 and failure.tokens[failure.at - 1].type == _NAME
    return did_you_mean(found, wanted) or (did_you_mean(before, keywords) if after_name else None)


def _slip(failure: Failure, language: Language) -> str | None:
    """Habits from other languages."""
    before, found, after = (failure.span(offset) for offset in (-1, 0, 1))
    last = failure.tokens[failure.at - 1].type if failure.at else END
    follows_operand = last in (_NAME, "<number>", ")")
    touching = before.end == found.start
    if _SCHEME.search(failure.source.text, 0, after.end + 1):
        return _SCHEME_HINT
    if found.text == "." and last == "<number>" and touching and after.text.isdigit():
        return "There are no decimals here: every number is an integer."
    is_operator = found.text in _INFIX or re.fullmatch(r"-\d+", found.text)
    if follows_operand and is_operator and (found.text != "=" or failure.inside == "if_exp"):
        return _infix(before, found, after, language)
    if last == "-" and found.text.isdigit():
        return f"A negative number has no space after its sign: -{found.text}."
    if last == _NAME and found.text == "(" and touching and "=" not in failure.expected:
        return f"A call is written with the procedure inside: ({before.text} ...)."
    if found.text in ("#", "'") and after.text in ("t", "f"):
        return "There are no boolean constants: write zero?(0) for true, zero?(1) for false."
    if found.text in (";", "#") or (found.text, after.text) == ("/", "/"):
        return "A comment starts with %."
    if found.text == ")" and END in failure.expected:
        return "This parenthesis closes nothing."
    if found.text == '"':
        return "There are no strings here; this quote may be left over from the book's (run ...)."
    if failure.tokens[failure.at].type == STRAY and not found.text.isascii():
        return f"U+{ord(found.text):04X} is no part of this language."
    return None


def _infix(before: Span, found: Span, after: Span, language: Language) -> str:
    operator, right = (found.text, after.text) if found.text in _INFIX else ("-", found.text[1:])
    left, right = (w if w[:1].isalnum() else name for w, name in ((before.text, "a"), (right, "b")))
    symbol = _INFIX[operator]
    hint = f"An operator comes before its operands: {symbol}({left},{right})"
    if symbol in language.grammar.literals:
        return f"{hint}."
    return f"{hint}, in {how_to_switch(f'{language.name}+')}."


def unbound_hint(var: str, span: Span, env: Environment, settings: Settings) -> str | None:
    frames = env.frames()[:_NEAR]
    names = {name for frame in frames for name in frame.names()}
    if settings.lang not in _family():
        return did_you_mean(var, names)
    if any(frame.procedure and frame.procedure.code.label == var for frame in frames):
        recursive = "letrec+" if settings.lang.endswith("+") else "letrec"
        switch = "" if settings.lang == recursive else f", in {how_to_switch(recursive)}"
        return f"A procedure bound by let cannot see its own name. To recur, use letrec{switch}."
    if difference := re.fullmatch(r"(.+?)-(\w+)", var):
        left, right = difference.groups()
        if left in names and (right in names or right.isdigit()):
            return f"{var} is one name. To subtract, write -({left},{right})."
    if var in ("define", "lambda", "display", "begin"):
        return _SCHEME_HINT
    if var in ("true", "false"):
        return f"There are no boolean constants: write zero?({int(var == 'false')})."
    for other in _relatives(settings.lang):
        if var in other.keywords():
            switch = how_to_switch(other.name)
            return f"`{var}` is not in {settings.lang}, but in {other.name}: {switch}."
    if re.search(rf"(?<![\w?-]){re.escape(var)}\s*(\([^()]*\)\s*)?=(?!=)", span.source.text):
        return f"The program binds {var}, but that binding is not in scope here."
    return did_you_mean(var, names)
