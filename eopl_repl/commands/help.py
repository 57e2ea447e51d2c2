"""Help, made from the tables of commands, options, settings and languages."""

from collections.abc import Callable, Iterable
from contextlib import suppress

from eopl_repl.catalog import LANGUAGES
from eopl_repl.commands.options import TEXT_FLAG, flag_of
from eopl_repl.commands.rules import rule_rows
from eopl_repl.commands.table import COMMANDS, SOURCE, Command
from eopl_repl.errors import UsageError, did_you_mean
from eopl_repl.languages import language_for
from eopl_repl.render.languages import language_rows
from eopl_repl.render.tables import definitions
from eopl_repl.session.state import Session
from eopl_repl.settings import RULES, SETTINGS, Setting, Settings
from eopl_repl.syntax.rows import Page, Row, paragraph, to_ascii

_IN_SHELL = f"{SOURCE} is a file, - for standard input, or {TEXT_FLAG} TEXT."
_IN_REPL = f"{SOURCE} is a program or a file; with none, it is the last program entered."
_OWN_FORM = (
    "To add a form, write its equation in FILE.rules, and :load that file. For example:\n"
    "(value-of <<twice(exp)>> rho) = (* 2 (value-of <<exp>> rho))"
)
_HANG = 4  # columns, so that the rest of a long form is not taken for another

_KEYS = (
    ("Enter", "run a complete entry; else go on to a new line"),
    ("Alt-Enter", "a new line, even if the entry is complete"),
    ("Enter, twice more", "submit an incomplete entry, to see what is missing"),
    ("Tab", "complete a command, setting, keyword, name or path"),
    ("Up, Down, Ctrl-R", "go through the history, or search it"),
    ("Ctrl-C", "drop the entry, or stop a run or a print-out"),
    ("Ctrl-D", "leave; on an empty line of an entry, submit the entry"),
    ("Space, Enter, a, q", "in long output: a page, a line, all, or skip to the end"),
)

_NOTATION = (
    ("<<exp>>", "the abstract syntax of exp; ... stands for the rest of a long one"),
    ("⌈n⌉", "the expressed value of the number n"),
    ("⌊v⌋", "the number in the expressed value v"),
    ("[x=v]ρ", "the environment ρ, extended with x; ρ0 is the initial one"),
    ("[3=v]σ", "the store σ, but that location 3 holds v; σ0 is the initial one"),
    ("%lexref 2", "the variable that is declared two contours out"),
    ("(diff2-cont v k)", "a frame of pending work, on top of the continuation k"),
    ("[x=int]tenv", "the type environment tenv, extended with x"),
    ("; rule", "why the line follows from the one above; :rules lists them"),
    ("{9 more pending: t}", "t, inside nine more computations that wait for it"),
    ("exp|E1", "in Scheme, exp evaluated in the frame E1; GE is the global one"),
    ("P1", "in Scheme, the first procedure that was made"),
)


def help_(session: Session, text: str) -> None:
    session.output.show_long(_topic_rows(text.removeprefix(":").removeprefix("--"), session))


def shell_rows(page: Page) -> list[Row]:
    commands = [("eopl [FILE]", "the REPL, after running FILE")]
    commands += [(_usage(one, "eopl "), one.summary) for one in COMMANDS.values() if one.in_shell]
    return [
        *paragraph("A REPL and tracer for Essentials of Programming Languages.", page.width),
        [],
        *definitions(commands, page),
        [],
        *paragraph(f"{_IN_SHELL} eopl COMMAND --help lists a command's options.", page.width),
        *_section("Settings, for every command", _flags(SETTINGS.values()), page),
    ]


def command_rows(command: Command, page: Page, prefix: str) -> list[Row]:
    rows = paragraph(f"{_usage(command, prefix)}: {command.summary}.", page.width, "heading")
    if command.takes_program:
        rows += paragraph(_IN_REPL if prefix == ":" else _IN_SHELL, page.width)
    if not command.in_shell:
        return rows
    shown = [SETTINGS[name] for name in getattr(command.module, "SHOWN_SETTINGS", ())]
    rows += _section("Options", _flags([*command.module.OPTIONS, *shown]), page)
    if command.name == "replay":  # a transcript states its own settings
        return rows
    listing = ":set" if prefix == ":" else "eopl --help"
    return [*rows, [], *paragraph(f"Each setting is an option too: see {listing}.", page.width)]


def _topic_rows(topic: str, session: Session) -> list[Row]:
    page = session.page()
    if not topic:
        commands = [(_usage(one, ":"), one.summary) for one in COMMANDS.values() if one.operand]
        bare = [one for one in COMMANDS.values() if not one.operand]  # on one row, to fit a screen
        commands.append(
            (" ".join([_usage(one, ":") for one in bare]), "; ".join([one.summary for one in bare]))
        )
        more = f"More: :help {', '.join(PAGES)}, or a command's name."
        return [*definitions(commands, page), *paragraph(f"{_IN_REPL}\n{more}", page.width)]
    if topic in PAGES:
        return PAGES[topic](session.settings, page)
    rows = command_rows(COMMANDS[topic], page, ":") if topic in COMMANDS else []
    if topic in SETTINGS:
        title = f"The setting {topic}, which is now {session.settings.shown(topic)}"
        rows += _section(title, _flags([SETTINGS[topic]]), page)
    if topic == RULES.name:
        rows += [[], *paragraph(_OWN_FORM, page.width)]
    if topic in LANGUAGES:
        rows += [[]] if rows else []
        rows += _syntax_rows(session.settings._replace(lang=topic), page)
    rows = rows or _option_rows(topic, page)
    if not rows:
        with suppress(UsageError):
            return rule_rows(session, topic)
        hint = did_you_mean(topic, [*PAGES, *COMMANDS, *SETTINGS, *LANGUAGES])
        if topic in session.language.keywords():
            hint = ":help syntax shows how each form is written, and :rules what it means."
        raise UsageError(f"There is no help on {topic}", hint=hint or ":help lists the topics.")
    return rows if rows[0] else rows[1:]


def _option_rows(topic: str, page: Page) -> list[Row]:
    """Each setting and option that has this name or this value, such as `view` or `dynamic`."""
    owners: dict[Setting, list[str]] = {one: [":set"] for one in SETTINGS.values()}
    for command in COMMANDS.values():
        for option in command.module.OPTIONS if command.in_shell else ():
            owners.setdefault(option, []).append(f":{command.name}")
    return [
        row
        for one, names in owners.items()
        if topic == one.name or (topic in one.choices and not one.is_switch)
        for row in _section(f"For {', '.join(names)}", _flags([one]), page)
    ]


def _syntax_rows(settings: Settings, page: Page) -> list[Row]:
    language = language_for(settings)
    rows = paragraph(f"{settings.lang}: {LANGUAGES[settings.lang].summary}.", page.width, "heading")
    for line in language.syntax():
        first, *more = paragraph(line, page.width - _HANG, label=("  ", ""))
        rows += [first, *([(" " * _HANG, ""), *row] for row in more)]
    return rows + paragraph(f"Try: {language.example}", page.width)


def _notation_rows(settings: Settings, page: Page) -> list[Row]:
    spelled = to_ascii if page.ascii else str
    return definitions([(spelled(term), spelled(text)) for term, text in _NOTATION], page)


PAGES: dict[str, Callable[[Settings, Page], list[Row]]] = {
    "keys": lambda _, page: definitions(_KEYS, page),
    "notation": _notation_rows,
    "settings": lambda _, page: definitions(_flags(SETTINGS.values()), page),
    "languages": lambda settings, page: language_rows(settings.lang, page),
    "syntax": _syntax_rows,
}


def _usage(command: Command, prefix: str) -> str:
    return f"{prefix}{command.name} {command.operand}".strip()


def _flags(options: Iterable[Setting]) -> list[tuple[str, str]]:
    return [(flag_of(option), option.help) for option in options]


def _section(title: str, items: list[tuple[str, str]], page: Page) -> list[Row]:
    return [[], [(title, "heading")], *definitions(items, page)] if items else []
