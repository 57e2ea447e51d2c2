"""Hints for a variable that has no binding."""

import re
from itertools import islice

from eopl_repl.catalog import how_to_switch
from eopl_repl.errors import EoplError, did_you_mean
from eopl_repl.languages import language_for
from eopl_repl.languages.language import Language
from eopl_repl.languages.let.hints import relatives
from eopl_repl.languages.let.hints.scene import where
from eopl_repl.machine.values import Environment
from eopl_repl.rules.runtime.form import LetForm
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Span

_NEAR = 1000  # names searched for a near one
_REREAD = 20_000  # characters; a longer program is not parsed again


def unbound_hint(var: str, span: Span, env: Environment, settings: Settings) -> str | None:
    frames = env.frames()
    visible = dict.fromkeys(name for frame in frames for name in frame.names())
    near = did_you_mean(var, islice(visible, _NEAR))
    if settings.lang not in relatives.FAMILY:
        return near
    language = language_for(settings)
    lexical = language.lexical
    # With lexical scope, these frames are of the procedures whose text encloses the variable.
    if lexical and any(frame.procedure and frame.procedure.code.label == var for frame in frames):
        return (
            f"A procedure bound by let cannot see its own name. To recur, {_use_letrec(language)}."
        )
    if difference := re.fullmatch(r"(.+)-(\w+)", var):
        left, right = difference.groups()
        if left in visible and (right in visible or right.isdigit()):
            return f"{var} is one name. To subtract, write -({left},{right})."
    return _out_of_scope(var, span, language, lexical) or _foreign(var, language, near) or near


def _use_letrec(language: Language) -> str:
    needed = "letrec+" if language.name.endswith("+") else "letrec"
    return "use letrec" + ("" if language.name == needed else f", with {how_to_switch(needed)}")


def _foreign(var: str, language: Language, near: str | None) -> str | None:
    """A word of another language."""
    if other := relatives.smallest_with(var, language):
        return relatives.only_in(var, language, other)
    if var == "lambda":
        return relatives.LOOKS_LIKE_LAMBDA
    if var in relatives.SCHEME_WORDS:
        return relatives.LOOKS_LIKE_SCHEME
    if var.lower() in ("true", "false"):
        return relatives.NO_BOOLEANS
    if near:
        return None
    if var.lower() in language.keywords():
        return f"Keywords are lower case: write {var.lower()}, not {var}."
    is_empty = var in ("nil", "null") or did_you_mean(var, ["emptylist"])
    if is_empty and "emptylist" in language.keywords():
        return "The empty list is emptylist."
    return None


def _out_of_scope(var: str, span: Span, language: Language, lexical: bool) -> str | None:
    """The program does bind the variable, but elsewhere."""
    if len(span.source.text) > _REREAD:
        return None
    try:
        stack: list[LetForm] = [language.grammar.parse(span.source)]
    except EoplError:  # the variable stands in some larger text, such as a derivation
        return None
    binders = []
    body = None  # of the innermost procedure around the variable
    while stack:
        form = stack.pop()
        scopes = form.scopes()
        stack += [exp for _, exp in reversed(scopes)]
        if any(var in names for names, _ in scopes):
            binders.append(form)
        bodies = scopes if form.name == "proc" else scopes[:-1] if form.name == "letrec" else ()
        body = next((exp for _, exp in bodies if _holds(exp, span)), body)
    if body and not lexical:
        return (
            "With dynamic scope, a body sees the bindings in force at its call."
            if binders
            else None
        )
    around = [form for form in binders if _holds(form, span)]
    if around and around[-1].name in ("let", "let*"):
        return _in_right_side(var, span, around[-1], language)
    if not binders:
        return None
    form = (around or binders)[-1]
    kind = {"proc": "procedure", "let*": "let* binding"}.get(form.name, form.name)
    hint = f"The {kind} at {where(form.span)} binds {var}, but not for this part of the program."
    if body and not around and not _holds(body, form.span):
        return f"{hint} A procedure sees the bindings where it is made, not where it is called."
    return hint


def _in_right_side(var: str, span: Span, let: LetForm, language: Language) -> str | None:
    """The variable is used on the right of a binding of the `let` that binds it."""
    *sides, (names, _) = let.scopes()
    used = next((n for n, (_, side) in enumerate(sides) if _holds(side, span)), None)
    if used is None:
        return None
    bound = names.index(var)
    if bound == used:
        return f"{var} is bound in the body of its {let.name}, but not yet on the right of its =."
    hint = "The bindings of one let cannot see each other."
    if bound < used:
        return f"{hint} Nest the lets, or use let*."
    if sides[used][1].name == sides[bound][1].name == "proc":
        return f"{hint} For procedures that call each other, {_use_letrec(language)}."
    return f"{hint} Bind {var} first, in a let of its own."


def _holds(form: LetForm, span: Span) -> bool:
    return form.span.start <= span.start < form.span.end
