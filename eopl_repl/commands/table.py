"""Every command, by name. Its module is imported only when it is used."""

from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from eopl_repl.catalog import LANGUAGES
from eopl_repl.errors import UsageError, did_you_mean
from eopl_repl.settings import SETTINGS


class Command(NamedTuple):
    name: str
    operand: str  # as help shows it
    summary: str
    # A module under eopl_repl. A bare module serves the shell and the REPL: it has `OPTIONS`,
    # `main(session, request)`, and may name `SHOWN_SETTINGS` for its help.
    # "module:function" is the REPL's alone, and takes (session, text).
    target: str
    interactive: bool = False  # it needs a person at the keyboard

    @property
    def in_shell(self) -> bool:
        return ":" not in self.target

    @property
    def takes_program(self) -> bool:
        return self.operand.startswith(SOURCE)

    @property
    def takes_several(self) -> bool:
        return self.operand.endswith("...")

    @property
    def times_each_part(self) -> bool:
        """`timeout` holds for each source, each answer or each value, and not for the whole."""
        return self.takes_several or self.interactive or self.name == "compare"

    @property
    def module(self) -> ModuleType:
        return import_module(f"eopl_repl.{self.target.partition(':')[0]}")

    @property
    def function(self) -> Callable[..., int | None]:
        """The function that carries the command out. It returns an exit status, or None for
        success.
        """
        name = self.target.partition(":")[2] or "main"
        function: Callable[..., int | None] = getattr(self.module, name)
        return function


SOURCE = "SOURCE"

COMMANDS = {
    command.name: command
    for command in (
        Command("run", "SOURCE...", "evaluate, and print the value", "commands.run"),
        Command("trace", SOURCE, "print the derivation", "commands.trace"),
        Command("step", SOURCE, "walk through it, forward and back", "repl.stepper.command", True),
        Command("diagram", SOURCE, "draw the environments", "commands.diagram"),
        Command("parse", SOURCE, "show the abstract syntax", "commands.parse"),
        Command("free", SOURCE, "list the free variables", "commands.free"),
        Command("translate", "SOURCE...", "put addresses in place of names", "commands.translate"),
        Command("compare", SOURCE, "run it under each value of a setting", "commands.compare"),
        Command("type", "SOURCE...", "infer the type, or show how", "commands.type"),
        Command("check", "FILE...", "check derivations that you wrote", "commands.check"),
        Command("quiz", SOURCE, "ask you for each next line", "repl.quiz", True),
        Command("replay", "PATH...", "run transcripts as tests", "transcripts.command"),
        Command("lang", "[NAME]", "list the languages, or switch", "commands.configure:lang"),
        Command(
            "set", "[NAME VALUE]", "list the settings, or change one", "commands.configure:set_"
        ),
        Command("let", "NAME = EXP", "extend the environment", "commands.bindings:let"),
        Command("env", "", "show the environment", "commands.bindings:env"),
        Command("rules", "[RULE]", "show the language's equations", "commands.rules:rules"),
        Command("load", "FILE", "run a file in this session", "commands.run:load"),
        Command("save", "FILE", "save this session as a transcript", "transcripts.saving:save"),
        Command("reset", "", "forget all bindings", "commands.bindings:reset"),
        Command("help", "[TOPIC]", "explain a command or a setting", "commands.help:help_"),
        Command("quit", "", "leave", "commands.configure:quit_"),
    )
}

_SHORT = {"q": "quit", "exit": "quit", "h": "help", "?": "help"}


def command_named(name: str) -> Command:
    """For the REPL, where a name comes after a colon."""
    found = COMMANDS.get(_SHORT.get(name, name))
    if found is None:
        raise UsageError(f"There is no command :{name}", hint=_meant(name))
    return found


def _meant(name: str) -> str:
    if name in LANGUAGES:
        return f"To switch to that language, write :lang {name}"
    if name in SETTINGS:
        return f"It is a setting: write :set {name} VALUE"
    begun = [other for other in COMMANDS if other.startswith(name)]
    if len(begun) == 1 or (begun and len(name) > 1):  # the table has the commonest first
        return f"Did you mean :{begun[0]}?"
    return did_you_mean(name, COMMANDS, prefix=":") or ":help lists the commands."
