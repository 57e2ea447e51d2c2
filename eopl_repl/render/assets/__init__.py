"""The templates of the exports, and the style and script of the HTML page."""

import re
from importlib.resources import files


def asset(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")


def filled_in(name: str, **fields: str) -> str:
    """A template with each `@field@` replaced, in one pass, so that no field's text is searched."""
    return re.sub(r"@(\w+)@", lambda found: fields[found[1]], asset(name))
