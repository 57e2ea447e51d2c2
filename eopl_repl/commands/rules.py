"""`:rules`: the equations of the current language, under the current settings."""

from eopl_repl.errors import UsageError, did_you_mean
from eopl_repl.render.rules import equation_rows
from eopl_repl.session.state import Session


def rules(session: Session, text: str) -> None:
    equations = session.language.equations(session.settings)
    # An operator is also known by its symbol, as in `:rules -`.
    chosen = [one for one in equations if text in ("", one.rule) or f"<<{text}(" in one.left]
    if not chosen:
        names = list(dict.fromkeys(equation.rule for equation in equations))
        hint = did_you_mean(text, names) or f"Its rules are {', '.join(names)}."
        raise UsageError(f"{session.settings.lang} has no rule {text}", hint=hint)
    page = session.page()
    session.output.show_long([row for one in chosen for row in equation_rows(one, page)])
