"""An equation that fails, in the program's terms: two types, and where each is from."""

from collections.abc import Iterator

from eopl_repl.errors import IllTypedError, count, one_of
from eopl_repl.syntax.phrases import Phrase, unparse
from eopl_repl.syntax.source import Span
from eopl_repl.types.terms import ARROW, Constructed, Demand, Scheme, Type, Variable, resolved
from eopl_repl.types.unifier import TypeEquation, UnifierMove, UnifierStep
from eopl_repl.types.writing import written

_QUOTED = 32  # characters of an expression
_LINKS = 3  # forms that are named as joining the two places


def failure(step: UnifierStep) -> IllTypedError:
    left, right = _sides(step.equation)
    if step.move is UnifierMove.OCCURS:
        variable, whole = (left, right) if isinstance(left, Variable) else (right, left)
        assert isinstance(variable, Variable)
        return _circular(variable, whole, step.equation)
    assert isinstance(left, Constructed) and isinstance(right, Constructed)
    return _clash(left, right, step.equation)


def quoted(part: Phrase | Span) -> str:
    text = part.text if isinstance(part, Span) else unparse(part, _QUOTED)
    if len(text) > _QUOTED:
        text = f"{text[:_QUOTED].rpartition(' ')[0] or text[:_QUOTED]} ..."
    return f"`{text}`"


def _sides(equation: TypeEquation) -> tuple[Type, Type]:
    assert not isinstance(equation.right, Scheme)
    return resolved(equation.left), resolved(equation.right)


def _circular(variable: Variable, whole: Type, equation: TypeEquation) -> IllTypedError:
    name = variable.name
    what = f"The type of {quoted(variable.of)}" if variable.of else f"The type {name}"
    error = IllTypedError(
        f"{what} would have to contain itself: {name} = {written(whole)}",
        equation.form.span,
        f"No type is a part of itself, so the occurrence check fails: {name} occurs on both sides.",
    )
    if isinstance(whole, Constructed) and whole.demand:
        error.span = whole.demand.form.span
        error.places = [(_said(whole.demand), error.span)] if error.span else []
    return error


def _clash(left: Constructed, right: Constructed, equation: TypeEquation) -> IllTypedError:
    # What is needed comes before what is found, and else the order is the text's.
    sides = sorted((left, right), key=_order)
    first, second = map(written, sides)
    summary = f"The types {first} and {second} do not match"
    if left.name == right.name == ARROW:
        sizes = [len(one.parts) - 1 for one in sides]
        summary += f": one takes {count(sizes[0], 'argument')}, and the other {sizes[1]}"
    elif equation.whole:
        outer = [written(one) for one in _sides(equation.whole)][:: 1 if sides[0] is left else -1]
        summary += f", inside {outer[0]} and {outer[1]}"
    demands = [one.demand for one in sides if one.demand]
    spans = [_span(one.subject) for one in demands]
    if len(demands) == 2 and spans[0] == spans[1]:
        spans[0] = demands[0].form.span
    error = IllTypedError(summary, spans[-1] if spans else equation.form.span)
    pairs = zip(demands, spans, strict=True)
    error.places = [(_said(demand), span) for demand, span in pairs if span]
    own = {demand.form for demand in demands}
    links = [form for form in dict.fromkeys(_links(equation)) if form not in own]
    if not links and all(demand.how != "needs" for demand in demands):
        links = [equation.form]
    if links:
        named = one_of([quoted(form) for form in links[:_LINKS]])
        error.hint = f"They have to be the same because of {named.replace('` or `', '` and `')}."
    return error


def _order(type_: Constructed) -> tuple[bool, int]:
    span = type_.demand and _span(type_.demand.subject)
    return not type_.demand or type_.demand.how == "is", span.start if span else 0


def _span(part: Phrase | Span) -> Span | None:
    return part if isinstance(part, Span) else part.span


def _said(demand: Demand) -> str:
    subject, type_ = quoted(demand.subject), written(demand.whole)
    if demand.how == "needs":
        return f"{quoted(demand.form)} needs {subject} to be {type_}"
    return f"{subject} is {type_}" if demand.how == "is" else f"The annotation says {type_}"


def _links(equation: TypeEquation) -> Iterator[Phrase]:
    """The expressions whose equations brought the two sides together."""
    yield equation.form
    for one in (equation.whole or equation, equation):
        for side in (one.left, one.right):
            while isinstance(side, Variable) and side.bound:
                yield from side.causes
                side = side.bound
