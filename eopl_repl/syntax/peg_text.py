"""The text of a .peg file, made into parsimonious's expressions.

parsimonious reads this notation too, but takes a fifth of our start-up to do it. A test holds the
two readings to each other.
"""

import re
from collections.abc import Callable, Mapping
from typing import Any

from parsimonious import expressions as rules

RULE = re.compile(r"^(\w+)\s*=(.*(?:\n[ \t].*)*)", re.MULTILINE)
_TOKEN = re.compile(r"""  "[^"]+" | '[^']+' | \w+ | \S  """, re.VERBOSE)
_REPEATS = {"?": (0, 1), "*": (0, float("inf")), "+": (1, float("inf"))}


def read_rules(
    text: str, given: Mapping[str, Any], literal: Callable[[str], Any]
) -> dict[str, Any]:
    """Each rule by name, those `given` too. Of two with one name, the later counts.

    `literal` is given a literal's text with its quotation marks.
    """
    bodies = {name: _TOKEN.findall(body)[::-1] for name, body in RULE.findall(text)}
    named = {name: _choice(tokens, literal) for name, tokens in bodies.items()}
    for name, rule in named.items():
        # A rule that is only another's name still has to make a node of its own.
        named[name] = rule if hasattr(rule, "members") else rules.Sequence(rule)
        named[name].name = name
    waiting = list(named.values())
    named |= given
    while waiting:
        rule = waiting.pop()
        waiting += [member for member in rule.members if hasattr(member, "members")]
        rule.members = tuple(named[one] if type(one) is str else one for one in rule.members)
    return named


def _choice(tokens: list[str], literal: Callable[[str], Any]) -> Any:
    """Read a choice, popping tokens from the list's end. A reference to a rule stays a name."""
    choices: list[list[Any]] = [[]]
    while tokens and (token := tokens.pop()) != ")":
        if token == "/":
            choices.append([])
            continue
        look = token if token in "&!" else None
        token = tokens.pop() if look else token
        if token == "(":
            term = _choice(tokens, literal)
        else:
            term = literal(token) if token[0] in "\"'" else token
        if tokens and tokens[-1] in _REPEATS:
            least, most = _REPEATS[tokens.pop()]
            term = rules.Quantifier(term, min=least, max=most)
        choices[-1].append(rules.Lookahead(term, negative=look == "!") if look else term)
    sequences = [terms[0] if len(terms) == 1 else rules.Sequence(*terms) for terms in choices]
    return sequences[0] if len(sequences) == 1 else rules.OneOf(*sequences)
