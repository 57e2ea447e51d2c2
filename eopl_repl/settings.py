"""Every setting: each is a flag, a `:set` name and a keyword of the Python API."""

import os
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from eopl_repl.catalog import DELAYING_CALLS, LANGUAGES, STYLES
from eopl_repl.errors import UsageError, did_you_mean, one_of

TRACE_STEPS = 200_000  # max-steps for a watched run, unless it is set
STEPPER_STEPS = 1_000_000  # the same for the stepper, which keeps every rewrite in memory
SCREEN_LINES = 1000  # max-lines for text on the screen, unless it is set
PLAIN_WIDTH = 80  # width where there is no terminal to ask
NARROWEST = 20


RULES_ENDING = ".rules"
# These choose a language's equations.
OF_THE_RULES = ("lang", "scope", "rep", "truth", "division", "call", "polymorphism", "rules")


class RulesFile(NamedTuple):
    path: str
    text: str | None = None  # once the session has read it


class Settings(NamedTuple):
    """The values in force. None leaves the choice to the command."""

    lang: str = next(iter(LANGUAGES))
    env: str = "[i=1,v=5,x=10]"
    scope: str = "lexical"
    rep: str = "data"
    truth: str = "bool"
    division: str = "quotient"
    call: str = "value"
    polymorphism: str = "off"
    rules: tuple[RulesFile, ...] = ()
    max_depth: int = 250_000
    max_steps: int | None = None
    seed: int = 0
    input: str = ""
    style: str = next(iter(STYLES))
    detail: str = "lecture"
    envs: str = "named"
    fold: int = 10
    max_lines: int | None = None
    width: int | None = None
    ascii: bool = False
    timeout: float | None = None
    confine: bool = False

    @property
    def delays_operands(self) -> bool:
        return self.call in DELAYING_CALLS

    def changed(self, changes: Mapping[str, object]) -> "Settings":
        """A copy with some values replaced. They may be given as a user types them."""
        values: dict[str, Any] = {}
        for name, value in changes.items():
            setting = setting_named(name)
            values[setting.field] = setting.read(value)
        if added := values.get(RULES.field):  # they join the others; one read again is replaced
            values[RULES.field] = tuple({one.path: one for one in (*self.rules, *added)}.values())
        return self._replace(**values)

    def shown(self, name: str) -> str:
        """A value as a user would type it."""
        setting = setting_named(name)
        value = getattr(self, setting.field)
        if setting.metavar == _SECONDS:
            return str(value).removesuffix(".0") if value else _NONE
        if setting is RULES:
            return " ".join([one.path for one in value]) or _NONE
        return _as_typed(value)


class Setting(NamedTuple):
    """Also describes a command's own option."""

    name: str
    help: str
    choices: tuple[str, ...] = ()
    metavar: str = "N"

    @property
    def field(self) -> str:
        return self.name.replace("-", "_")

    @property
    def is_switch(self) -> bool:
        return self.choices == _SWITCH

    def read(self, value: object) -> object:
        if self is RULES:
            return _rules_files(value)
        text = _as_typed(value).strip()
        if self.choices:
            if text.lower() not in self.choices:
                raise UsageError(
                    f"{self.name} is {one_of(self.choices)}, not {text or 'nothing'}",
                    hint=did_you_mean(text, self.choices),
                )
            return text.lower() == "on" if self.is_switch else text.lower()
        if self.metavar == _SECONDS:
            return self._seconds(text)
        if self.metavar != "N":
            return text
        if text == _AUTO and Settings._field_defaults.get(self.field, 0) is None:
            return None
        if not (text.isascii() and text.isdigit() and len(text) < 19):
            raise UsageError(f"{self.name} is a whole number, not {text or 'nothing'}")
        if self.name == "width" and int(text) < NARROWEST:
            raise UsageError(f"width is at least {NARROWEST}")
        return int(text)

    def _seconds(self, text: str) -> float | None:
        if text.lower() in (_NONE, _AUTO):
            return None
        above, slash, below = text.partition("/")
        with suppress(ValueError, ZeroDivisionError):
            if 0 <= (seconds := float(above) / float(below if slash else 1)) < float("inf"):
                return seconds or None
        raise UsageError(f"{self.name} is seconds, as in 10 or 0.5, not {text or 'nothing'}")


_SWITCH = ("off", "on")
_AUTO = "auto"
_NONE = "none"
_SECONDS = "SECONDS"


def switch(name: str, help: str) -> Setting:
    """One that is on where its flag is given."""
    return Setting(name, help, _SWITCH)


def _rules_files(value: object) -> tuple[RulesFile, ...]:
    if isinstance(value, RulesFile):
        return (value,)
    if isinstance(value, (list, tuple)):
        return tuple(file for one in value for file in _rules_files(one))
    if value is None or value == _NONE:
        return ()
    if not isinstance(value, (str, os.PathLike)) or "\n" in os.fspath(value):
        raise UsageError("rules is the path of a rules file, or a list of such paths")
    return (RulesFile(os.fspath(value)),)


RULES = Setting("rules", "add the forms of a rules file; none: drop them all", metavar="FILE")

SETTINGS = {
    setting.name: setting
    for setting in (
        Setting("lang", "the language", tuple(LANGUAGES)),
        Setting("env", "the LET family's initial environment, as in [d=6][y=8]", metavar="ENV"),
        Setting("scope", "where a body finds its free variables", ("lexical", "dynamic")),
        Setting(
            "rep",
            "how procedures and environments are represented",
            ("data", "procedural", "circular"),
        ),
        Setting("truth", "what `if` tests", ("bool", "int", "bool-exp")),
        Setting("division", "whether /(7,2) is 3 or 7/2", ("quotient", "exact")),
        Setting(
            "call",
            "how an operand is passed; name is normal order",
            ("value", "reference", "name", "need", "value-result"),
        ),
        Setting(
            "polymorphism", "whether a name that let binds may have many types", ("off", "let")
        ),
        RULES,
        Setting("max-depth", "pending computations before a recursion is stopped; 0: no limit"),
        Setting(
            "max-steps",
            "rewrites before a run is stopped; 0: no limit; auto: none for run, "
            f"{TRACE_STEPS} for trace, diagram and check, {STEPPER_STEPS} for step",
        ),
        Setting("timeout", "time for each source; 0 or none: no limit", metavar=_SECONDS),
        switch("confine", "let a program read only the files below its own folder"),
        Setting("seed", "where Scheme's `random` starts"),
        Setting("input", "the numbers that (read) gives in a rules file", metavar="NUMBERS"),
        Setting("style", "how each line of a chain is written", tuple(STYLES)),
        Setting("detail", "the lecture's lines, or one rule a line", ("lecture", "full")),
        Setting("envs", "environments by name, or written in place", ("named", "inline")),
        Setting("fold", "pending computations shown on a line; 0: all"),
        Setting(
            "max-lines",
            f"lines of a trace shown; 0: all; auto: {SCREEN_LINES} of text on the screen",
        ),
        Setting("width", "columns to fit; auto: the terminal's"),
        switch("ascii", "write rho1 and (num-val 6) in place of symbols"),
    )
}


def setting_named(name: str) -> Setting:
    found = SETTINGS.get(name.replace("_", "-"))
    if found is None:
        hint = did_you_mean(name, SETTINGS) or f"The settings are {', '.join(SETTINGS)}."
        raise UsageError(f"There is no setting {name}", hint=hint)
    return found


def _as_typed(value: object) -> str:
    if isinstance(value, bool):
        return _SWITCH[value]
    return _AUTO if value is None else str(value)
