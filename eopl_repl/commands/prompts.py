"""The two prompts, as the REPL shows them and as a transcript writes them."""

from typing import NamedTuple


class Prompts(NamedTuple):
    first: str  # `letrec+> `
    more: str  # `     ... `, as wide as the first, so that an entry's lines stay aligned


def prompts_for(lang: str) -> Prompts:
    first = f"{lang}> "
    return Prompts(first, "... ".rjust(len(first)))
