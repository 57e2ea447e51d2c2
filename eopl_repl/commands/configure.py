"""`:lang`, `:set` and `:quit`."""

from eopl_repl.catalog import LANGUAGES
from eopl_repl.commands.options import with_choice
from eopl_repl.commands.words import words_of
from eopl_repl.errors import UsageError
from eopl_repl.languages.let.language import read_env
from eopl_repl.render.languages import language_rows
from eopl_repl.render.tables import definitions
from eopl_repl.session.language_choice import BY_NAME
from eopl_repl.session.state import Session
from eopl_repl.settings import SETTINGS, Settings, setting_named


def lang(session: Session, text: str) -> None:
    if text:
        switch_language(session, session.settings.changed({"lang": BY_NAME.get(text, text)}).lang)
        return
    session.output.show(language_rows(session.settings.lang, session.page()))


def switch_language(session: Session, name: str) -> None:
    note = f"The language is now {name}."
    passing = Settings().call
    if lacking := _lacking(session.settings, name):
        note += f" It has no {lacking}, so call is {passing} again."
        session.change({"lang": name, "call": passing})
    else:
        session.change({"lang": name})
    session.output.say(note, "note")


def _lacking(settings: Settings, name: str) -> str | None:
    """What a language lacks, to go on passing operands as the present one does."""
    old, new = LANGUAGES[settings.lang], LANGUAGES[name]
    if settings.call == Settings().call:
        return None
    # With `set`, even by name a variable is passed as its location, which is another rule.
    if not new.has_set and (old.has_set or not settings.delays_operands):
        return "`set`"
    return None if new.allows_call(settings.call) else "procedures"


def set_(session: Session, text: str) -> None:
    name, *words = words_of(text.removeprefix("--")) or [""]
    name, _, attached = name.partition("=")
    value = " ".join([attached, *words]).strip().removeprefix("=").strip()
    if meant := with_choice(name, SETTINGS.values()):
        raise UsageError(f"There is no setting {name}", hint=f"Did you mean :set {meant}?")
    if name in ("view", "format"):
        hint = f"Give it to one command, as in :trace --{name} {value or 'NAME'}"
        raise UsageError(f"{name} is an option, not a setting", hint=hint)
    if name and value:
        if setting_named(name).name == "env":
            read_env(value)  # to fail now, and not at every later entry
        session.change({name: value})
        return
    listed = [setting_named(name)] if name else list(SETTINGS.values())
    items = [(f"{one.name} {session.settings.shown(one.name)}", one.help) for one in listed]
    session.output.show_long(definitions(items, session.page()))


def quit_(session: Session, text: str) -> None:
    session.ended = True
