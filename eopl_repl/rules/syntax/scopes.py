"""Which names a form binds around each subexpression, as its equation's environments say."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, TypeAlias

from eopl_repl.rules.runtime.form import LetForm, Scope, Word
from eopl_repl.rules.syntax.matching import leaves
from eopl_repl.rules.syntax.patterns import IDENTIFIER, metas

Form: TypeAlias = Any  # an EquationForm
Bound: TypeAlias = tuple[str, ...]

_NESTED = 6  # times that one form is followed inside its own expansion


def scopes_of(form: Form) -> list[Scope]:
    """New syntax that binds, such as the rest of a `let*`, stands for the parts that it holds."""
    phrases = form.survey().phrases
    uses = Counter(name for _, quote, _ in phrases for name in quote.mentions)
    whole: dict[str, Scope] = {}
    around: dict[int, Bound] = {}
    for bound, quote, names in phrases:
        is_alone = names is form.names and all(uses[name] == 1 for name in quote.mentions)
        if quote.shrinks and _binds(quote) and is_alone:
            whole |= dict.fromkeys(quote.mentions, (bound, quote.exp(names)))
        else:
            for more, exp, _ in _expansion(quote, names, form):
                inner = (*more, *bound) if more else bound
                if (known := around.setdefault(id(exp), inner)) is not inner:
                    around[id(exp)] = tuple(set(known) & set(inner))  # free anywhere is free
    found: list[Scope] = []
    for item in form.pattern:
        names = [meta.name for meta, _ in metas((item,))]
        if names and all(name in whole for name in names):
            found += [] if found and found[-1] is whole[names[0]] else [whole[names[0]]]
        else:
            exps = [exp for exp in leaves((item,), form.names) if isinstance(exp, LetForm)]
            found += [(around.get(id(exp), ()), exp) for exp in exps]
    return _by_direct_parts(form, found)


def _by_direct_parts(form: Form, scopes: list[Scope]) -> list[Scope]:
    """A left side may spell out a part, and name only what is inside. The scope is the part's."""
    matched = {id(leaf) for leaf in leaves(form.pattern, form.names)}
    parts = form.parts()
    if all(id(part) in matched for part in parts):
        return scopes
    unplaced = {id(exp): (bound, exp) for bound, exp in scopes if exp is not form}
    found: list[Scope] = []
    for part in parts:
        inside = [part]
        for phrase in inside:  # The list grows as the search goes on.
            inside += () if id(phrase) in matched or id(form) in matched else phrase.parts()
        own = [unplaced.pop(id(phrase)) for phrase in inside if id(phrase) in unplaced]
        if own or id(part) not in matched:
            found.append((own[-1][0] if own else (), part))
    return [*found, *unplaced.values()]


def variables_of(form: Form) -> list[str]:
    """Those of its own identifiers that it looks up, itself or through new syntax."""
    if all(meta.is_phrase for meta, _ in form.production.metas):
        return []
    survey = form.survey()
    found = list(survey.variables)
    for _, quote, names in survey.phrases:
        if quote.name is None and not (quote.shrinks and _binds(quote)):
            words = {word.text for word in leaves(quote.pattern, names) if type(word) is Word}
            for bound, exp, is_own in _expansion(quote, names, form):
                looked_up = () if is_own else exp.survey().variables
                found += [name for name in looked_up if name in words and name not in bound]
    return list(dict.fromkeys(found))


def _expansion(quote: Any, names: Any, form: Form) -> Iterator[tuple[Bound, Form, bool]]:
    """Each expression that a phrase comes to, with the names bound around it.

    It stops at the form's own subexpressions, for which the flag is true.
    """
    own = {id(exp) for exp in leaves(quote.pattern, names)}
    waiting: list[tuple[Bound, Form, tuple[object, ...]]] = [((), quote.exp(names), ())]
    while waiting:
        bound, exp, begun = waiting.pop()
        yield bound, exp, id(exp) in own
        if id(exp) in own:
            continue
        # A form may lead to itself, so each is followed only so far.
        if exp.production is form.production or begun.count(exp.production) > _NESTED:
            parts = leaves(exp.production.pattern, exp.fields)
            waiting += [(bound, part, begun) for part in parts if isinstance(part, LetForm)]
        else:
            begun = (*begun, exp.production)
            phrases = exp.survey().phrases
            waiting += [((*more, *bound), one.exp(its), begun) for more, one, its in phrases]


def _binds(quote: Any) -> bool:
    return any(meta.sort == IDENTIFIER for meta, _ in metas(quote.pattern)) and any(
        meta.is_phrase for meta, _ in metas(quote.pattern)
    )


def shown_by(form: Form) -> list[LetForm]:
    """The phrases of its right side. New syntax may lead on for ever, unless it shrinks."""
    found: list[LetForm] = []
    for _, quote, names in form.survey().phrases:
        if quote.name or quote.shrinks:
            found.append(quote.exp(names))
        else:
            found += [exp for exp in leaves(quote.pattern, names) if isinstance(exp, LetForm)]
    return found
