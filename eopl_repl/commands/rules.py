"""`:rules`: the equations of the current language, under the current settings."""

from eopl_repl.derivation.chain import style_of
from eopl_repl.errors import UsageError, did_you_mean
from eopl_repl.render.rules import equation_rows
from eopl_repl.session.state import Session
from eopl_repl.syntax.rows import Row


def rules(session: Session, text: str) -> None:
    session.output.show_long(rule_rows(session, text))


def rule_rows(session: Session, text: str) -> list[Row]:
    language, style = session.language, style_of(session.settings)
    own = style.equations if style.stack else None  # a stack of frames needs their equations
    equations = own(language) if own else language.equations(session.settings)
    if text == "type-of":  # a language without annotations lists them only on request
        equations, text = session.language.typist(session.settings).equations(), ""
    # An operator is also known by its symbol, as in `:rules -`.
    chosen = [
        one
        for one in equations
        if text in ("", one.rule, one.rule.removesuffix("/k")) or f"<<{text}(" in one.left
    ]
    chosen = chosen or [one for one in equations if one.left.startswith(f"({text} ")]
    rules = {one.rule.removesuffix("/k") for one in chosen}  # A form's frames are listed with it.
    chosen = [one for one in equations if one in chosen or (one.case in rules and text)]
    if not chosen:
        names = list(dict.fromkeys(equation.rule for equation in equations))
        hint = did_you_mean(text, names) or f"Its rules are {', '.join(names)}."
        raise UsageError(f"{session.settings.lang} has no rule {text}", hint=hint)
    page = session.page()
    return [row for one in chosen for row in equation_rows(one, page)]
