"""What can be wrong with the syntax that a user's file gives, and how two patterns overlap."""

import re
from collections.abc import Iterator, Sequence

from eopl_repl.errors import RulesError
from eopl_repl.rules.analysis.known import Known
from eopl_repl.rules.analysis.parameters import constant_of
from eopl_repl.rules.runtime.form import EXPRESSION
from eopl_repl.rules.syntax import patterns
from eopl_repl.rules.syntax.matching import (
    FAILED,
    BuildingMatcher,
    Matcher,
    Syntax,
    Syntaxes,
    any_phrase,
    is_of_sort,
    pieces,
    samples,
)
from eopl_repl.rules.syntax.nodes import WORD, Statement
from eopl_repl.rules.syntax.patterns import (
    ANNOTATION,
    BOOL_EXPRESSION,
    Literal,
    Meta,
    Pattern,
    Repeat,
    literals,
    lone_phrase,
    metas,
    nonterminal_name,
    written,
)
from eopl_repl.syntax.source import Span

_LONGEST = 100  # items of a left side
# What a word or mark may not be, and why.
_UNREADABLE = (
    (r"-?[0-9].*", "A number cannot be a keyword. Write num, and test it on the right side."),
    (r"\.{3,}|[…⋯]", "For any number of something, write {exp}*, or {exp}*(,) with commas."),
    (r".*%.*", "In a program, % begins a comment."),
    (r'.*".*', 'There are no strings. In double quotes, write one word or mark, as in "{".'),
)


def check_left_side(pattern: Pattern, statement: Statement) -> None:
    if statement.spells:
        hint = "Say what it means: (value-of <<new form>> ρ) = (value-of <<old form>> ρ)"
        raise RulesError("An equation is between terms, not phrases", statement.span, hint)
    _check_size(pattern, statement.span)
    Known.of(pattern)


def _check_size(pattern: Pattern, span: Span) -> None:
    if not pattern or len([*metas(pattern), *literals(pattern)]) > _LONGEST:
        raise _no_syntax(span)


def _no_syntax(span: Span) -> RulesError:
    hint = "Begin it with a keyword or a mark, as in <<max(exp1,exp2)>>."
    return RulesError("This cannot be the syntax of a form", span, hint)


def check_syntax(pattern: Pattern, span: Span, may_be_empty: bool = False) -> None:
    """Of a pattern that is to be a new production."""
    _check_size(pattern, span)
    if patterns.may_be_empty(pattern) and not may_be_empty:
        raise _no_syntax(span)
    for word in literals(pattern):
        for unreadable, hint in _UNREADABLE:
            if re.fullmatch(unreadable, word.text) and not (word.quoted and _is_token(word.text)):
                raise RulesError(f"{word.text[:30]} cannot be part of a form", word.span, hint)
    matcher = Matcher()
    if all(matcher.whole(pattern, pieces(pattern, one)) is None for one in samples(pattern)):
        hint = "A repetition takes all that it can, and leaves nothing for what follows it."
        raise RulesError("Nothing can ever match this form", span, hint)


def _is_token(text: str) -> bool:
    """The scanner can tell `...` and `%let` from a number or a comment."""
    return bool(re.fullmatch(r"%[^\W\d_][\w?-]*|\.{3,}", text))


def check_type(pattern: Pattern, span: Span) -> None:
    if any(meta.is_phrase for meta, _ in metas(pattern)):
        raise RulesError("A type can hold only types, names and numbers", span)
    first = next(_leading(pattern, None), None)
    if first and first.sort == ANNOTATION:
        raise _left_recursion(first, "<<(ty1 + ty2)>>")


def check_left_recursion(new: Syntax, forms: Syntaxes, may_lift: bool = False) -> None:
    """With `may_lift`, it may be a lone Bool-expression, as in exercise 3.14."""
    lone = lone_phrase(new.pattern)
    if may_lift and lone and lone.sort == BOOL_EXPRESSION:
        return
    if not any(meta.is_phrase for meta in _leading(new.pattern, None)):
        return
    unled = [*forms.beginning_with(None), new]  # Only these can begin with a phrase, or be empty.
    empty: set[str] = set()
    while more := {one.sort for one in unled if _may_be_empty(one.pattern, empty)} - empty:
        empty |= more
    begins: dict[str, set[str]] = {BOOL_EXPRESSION: {EXPRESSION}}
    for form in unled:
        begins.setdefault(form.sort, set()).update(m.sort for m in _leading(form.pattern, empty))
    for first in _leading(new.pattern, empty):
        reached = [first.sort]
        for sort in reached:  # The list grows as the search goes on.
            reached += begins.get(sort, set()).difference(reached)
        if new.sort in reached:
            raise _left_recursion(first, "<<(exp1 + exp2)>>")


def _left_recursion(first: Meta, example: str) -> RulesError:
    hint = (
        "The parser would look for it inside itself for ever (left recursion). "
        f"Put a keyword or a parenthesis first, as in {example}."
    )
    sort = "an Expression" if first.sort.endswith(EXPRESSION) else nonterminal_name(first.sort)
    return RulesError(f"A form cannot start with {sort}", first.span, hint)


def _leading(pattern: Pattern, empty: set[str] | None) -> Iterator[Meta]:
    """Each metavariable that it may begin with, where the sorts in `empty` may have no token."""
    for item in pattern:
        if isinstance(item, Repeat):
            yield from _leading(item.items, empty)
        elif isinstance(item, Meta):
            yield item
        if not _may_be_empty((item,), empty or set()):
            return


def _may_be_empty(pattern: Pattern, empty: set[str]) -> bool:
    for item in pattern:
        if isinstance(item, Literal) or (isinstance(item, Meta) and item.sort not in empty):
            return False
        if isinstance(item, Repeat) and item.least and not _may_be_empty(item.items, empty):
            return False
    return True


def covers(general: Pattern, special: Pattern, forms: Syntaxes | None = None) -> bool:
    """Whether each phrase of one is a phrase of the other. Without `forms`, with the same parts."""
    return all(_fitting(general, special, BuildingMatcher(forms) if forms else Matcher()))


def spells(form: Syntax, pattern: Pattern, forms: Syntaxes) -> bool:
    """Whether the pattern is a case of the form, with some of its parts spelled out."""
    fitting = _fitting(form.pattern, pattern, BuildingMatcher(forms))
    return any(fitting) if form.is_declared else all(fitting)


def may_fit(pattern: Pattern, form: Syntax, forms: Syntaxes) -> bool:
    """Whether an equation with this left side may apply to a phrase of this form."""
    if (lone := lone_phrase(pattern)) and is_of_sort(any_phrase(form.sort), lone.sort):
        return True
    if lone and not lone_phrase(form.pattern):
        return False
    return covers(pattern, form.pattern) or spells(form, pattern, forms)


def _fitting(general: Pattern, special: Pattern, matcher: Matcher) -> Iterator[bool]:
    return (matcher.whole(general, pieces(special, one)) is not None for one in samples(special))


def cuts_short(first: Pattern, second: Pattern, forms: Syntaxes | None = None) -> bool:
    return _is_hidden(second, [first], BuildingMatcher(forms) if forms else Matcher())


def check_reached(
    pattern: Pattern,
    span: Span,
    earlier: Sequence[Pattern],
    forms: Syntaxes | None = None,
) -> None:
    matcher = BuildingMatcher(forms) if forms else Matcher()
    if earlier and _is_hidden(pattern, earlier, matcher):
        first = next((one for one in earlier if _is_hidden(pattern, [one], matcher)), earlier[0])
        hint = (
            f"<<{written(first)}>>, on line {first[0].span.place().line}, always matches first. "
            "Put the longer or more special one before it."
        )
        raise RulesError("This equation can never be reached", span, hint)


def _is_hidden(pattern: Pattern, earlier: Sequence[Pattern], matcher: Matcher) -> bool:
    return all(
        any(matcher.begins(first, pieces(pattern, fields), {}) is not FAILED for first in earlier)
        for fields in samples(pattern)
    )


def check_helper(catch_alls: dict[tuple[str, int], Statement], statement: Statement) -> None:
    """An equation whose parameters are all plain names leaves nothing for a later one."""
    items = statement.sides.left.items
    key = (items[0].text, len(items))
    if earlier := catch_alls.get(key):
        hint = f"The one on line {earlier.span.place().line} always fits. Put this one before it."
        raise RulesError("This equation can never be reached", statement.span, hint)
    if all(node.kind == WORD and not constant_of(node) for node in items):
        catch_alls[key] = statement
