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
    if session.settings.call != passing and not LANGUAGES[name].has_set:
        note += f" It has no `set`, so call is {passing} again."
        session.change({"lang": name, "call": passing})
    else:
        session.change({"lang": name})
    session.output.say(note, "note")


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
