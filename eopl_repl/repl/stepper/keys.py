"""Every key of the stepper. Its bindings, its help and its reminder are all made from this."""

from collections.abc import Callable
from typing import NamedTuple

from eopl_repl.repl.stepper.screen_actions import ScreenActions


class Key(NamedTuple):
    label: str
    names: str  # in prompt_toolkit's words
    help: str  # empty if the key is explained with the one before it
    action: Callable[[ScreenActions], object]
    reminder: str = ""  # at the foot of the screen
    in_help: bool = False  # The key works in the help too. Any other key closes the help.


KEYS = (
    Key("Right, Space", "right space", "one line forward", lambda s: s.step(s.walk.forward())),
    Key("Left, Backspace", "left backspace", "one line back", lambda s: s.step(s.walk.back())),
    Key(
        "n",
        "n",
        "over the expression in focus, to its value",
        lambda s: s.jump(s.walk.over()),
        "over",
    ),
    Key(
        "p",
        "p",
        "back over the expression that has just got its value",
        lambda s: s.jump(s.walk.back_over()),
    ),
    Key("o", "o", "out of the current call", lambda s: s.jump(s.walk.out()), "out"),
    Key("Home", "home", "the first line", lambda s: s.jump(s.walk.first())),
    Key("End", "end", "the last line, or the error", lambda s: s.jump(s.walk.last())),
    Key("g", "g", "a numbered line", lambda s: s.ask("Go to line: ", s.go_to)),
    Key(
        "b",
        "b",
        "set or clear a break on a name, an expression, a location or a source line; "
        "Enter alone takes the line in focus",
        lambda s: s.ask("Break on a name, expression or line: ", s.toggle_break),
        "break",
    ),
    Key("c", "c", "continue to a break", lambda s: s.jump(s.walk.to_break(1)), "continue"),
    Key("r", "r", "run backwards to a break", lambda s: s.jump(s.walk.to_break(-1))),
    Key(
        "/",
        "/",
        "search the derivation; Enter alone finds the next",
        lambda s: s.ask("Search: ", s.search),
    ),
    Key(
        "d",
        "d",
        "change the detail, staying at the same place",
        lambda s: s.jump(s.walk.change_detail()),
    ),
    Key(
        "Tab",
        "tab",
        "select the next pane, or the one before",
        lambda s: s.screen.select(1),
        "pane",
    ),
    Key("Shift-Tab", "s-tab", "", lambda s: s.screen.select(-1)),
    Key(
        "Up",
        "up",
        "scroll the selected pane, and hold it there",
        lambda s: s.scroll(-1),
        in_help=True,
    ),
    Key("Down", "down", "", lambda s: s.scroll(1), in_help=True),
    Key("PgUp", "pageup", "the same, by a page", lambda s: s.scroll(pages=-1), in_help=True),
    Key("PgDn", "pagedown", "", lambda s: s.scroll(pages=1), in_help=True),
    Key("f", "f", "let held panes follow the steps again", lambda s: s.follow()),
    Key("z", "z", "give the selected pane the whole screen, or undo that", lambda s: s.zoom()),
    Key("?", "?", "list the keys", lambda s: s.show_help(explained()), "help"),
    Key("q, Ctrl-D", "q c-d", "leave", lambda s: s.leave(), "quit"),
    Key("Ctrl-C", "c-c <sigint>", "stop a long move, or else leave", lambda s: s.leave(True)),
)

BY_NAME = {name: key for key in KEYS for name in key.names.split()}


def explained() -> list[tuple[str, str]]:
    """Each key or pair of keys, and what it does."""
    items: list[tuple[str, str]] = []
    for key in KEYS:
        if key.help:
            items.append((key.label, key.help))
        else:
            items[-1] = (f"{items[-1][0]}, {key.label}", items[-1][1])
    return items
