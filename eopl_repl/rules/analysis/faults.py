"""What can be wrong with the syntax that a user's left side gives."""

import re
from collections.abc import Sequence

from eopl_repl.errors import RulesError
from eopl_repl.rules.analysis.analysis import constant_of
from eopl_repl.rules.analysis.known import Known
from eopl_repl.rules.syntax.matching import FAILED, Matcher, Syntax, pieces, samples
from eopl_repl.rules.syntax.patterns import (
    BOOL_EXPRESSION,
    Meta,
    Pattern,
    Repeat,
    literals,
    may_be_empty,
    metas,
    written,
)
from eopl_repl.rules.syntax.reading import WORD, Statement

_LONGEST = 100  # items of a left side
# What a word or mark may not be, and why.
_UNREADABLE = (
    (r"-?[0-9].*", "A number cannot be a keyword. Write num, and test it on the right side."),
    (r"\.{3,}|[…⋯]", "For any number of something, write {exp}*, or {exp}*(,) with commas."),
    (r".*%.*", "In a program, % begins a comment."),
    (r'.*".*', "There are no strings."),
)


def check_syntax(statement: Statement) -> None:
    pattern = statement.pattern or ()
    if statement.spells:
        hint = "Say what it means: (value-of <<new form>> ρ) = (value-of <<old form>> ρ)"
        raise RulesError("An equation is between terms, not phrases", statement.span, hint)
    if may_be_empty(pattern) or len([*metas(pattern), *literals(pattern)]) > _LONGEST:
        hint = "Begin it with a keyword or a mark, as in <<max(exp1,exp2)>>."
        raise RulesError("This cannot be the syntax of a form", statement.span, hint)
    Known.of(pattern)
    for word in literals(pattern):
        for unreadable, hint in _UNREADABLE:
            if re.fullmatch(unreadable, word.text):
                raise RulesError(f"{word.text[:30]} cannot be part of a form", word.span, hint)
    is_lifted = len(pattern) == 1 and statement.head == "value-of"
    if (first := _leading(pattern)) and not (is_lifted and first.sort == BOOL_EXPRESSION):
        hint = (
            "The parser would look for it inside itself for ever (left recursion). "
            "Put a keyword or a parenthesis first, as in <<(exp1 + exp2)>>."
        )
        raise RulesError("A form cannot start with an Expression", first.span, hint)
    if not any(
        Matcher().whole(pattern, pieces(pattern, one)) is not None for one in samples(pattern)
    ):
        hint = "A repetition takes all that it can, and leaves nothing for what follows it."
        raise RulesError("Nothing can ever match this form", statement.span, hint)


def _leading(pattern: Pattern) -> Meta | None:
    """The expression that it may begin with."""
    for item in pattern:
        found = _leading(item.items) if isinstance(item, Repeat) else item
        if isinstance(found, Meta) and found.is_phrase:
            return found
        if not may_be_empty([item]):
            break
    return None


def covers(general: Pattern, special: Pattern) -> bool:
    """Whether each phrase of one is a phrase of the other, with the same parts."""
    matcher = Matcher()
    return all(matcher.whole(general, pieces(special, one)) is not None for one in samples(special))


def cuts_short(first: Pattern, second: Pattern) -> bool:
    return _is_hidden(second, [first], Matcher())


def check_reached(
    statement: Statement, earlier: Sequence[Pattern], forms: Sequence[Syntax] = ()
) -> None:
    matcher, pattern = Matcher(forms), statement.pattern or ()
    if earlier and _is_hidden(pattern, earlier, matcher):
        first = next((one for one in earlier if _is_hidden(pattern, [one], matcher)), earlier[0])
        hint = (
            f"<<{written(first)}>>, on line {first[0].span.place().line}, always matches first. "
            "Put the longer or more special one before it."
        )
        raise RulesError("This equation can never be reached", statement.span, hint)


def _is_hidden(pattern: Pattern, earlier: Sequence[Pattern], matcher: Matcher) -> bool:
    return all(
        any(matcher.begins(first, pieces(pattern, fields), {}) is not FAILED for first in earlier)
        for fields in samples(pattern)
    )


def check_helper(earlier: Sequence[Statement], statement: Statement) -> None:
    """An equation whose parameters are all plain names leaves nothing for a later one."""
    if statement.pattern is not None:
        check_reached(
            statement,
            [
                one.pattern
                for one in earlier
                if one.pattern and covers(one.pattern, statement.pattern)
            ],
        )
        return
    for one in earlier:
        parameters = one.sides.left.items
        is_plain = all(node.kind == WORD and not constant_of(node) for node in parameters)
        if is_plain and len(parameters) == len(statement.sides.left.items):
            hint = f"The one on line {one.span.place().line} always fits. Put this one before it."
            raise RulesError("This equation can never be reached", statement.span, hint)
