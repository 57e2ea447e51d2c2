"""A wrong step, explained: the part at fault, the rule that applies there, and what it gives."""

from eopl_repl.checker.mistakes import Mistake, rule_at_work, shortened, where_clause
from eopl_repl.checker.terms.names import UndefinedError
from eopl_repl.checker.terms.nodes import Quote, WordNode, kind_written, peeled
from eopl_repl.checker.terms.stores import location_number
from eopl_repl.checker.value_of.cells import location_or_content, numbering
from eopl_repl.checker.value_of.comparing import Difference
from eopl_repl.checker.value_of.rewriting import Rewriting
from eopl_repl.checker.value_of.search import Nearest
from eopl_repl.checker.value_of.spellings import may_name_location
from eopl_repl.checker.value_of.stage_search import bare
from eopl_repl.checker.value_of.stores import StoreFault
from eopl_repl.checker.value_of.student_writer import StudentWriter
from eopl_repl.checker.value_of.worlds import OutOfTurn
from eopl_repl.derivation.chain import WrittenLine
from eopl_repl.derivation.run import Rewrite
from eopl_repl.machine.store import Location
from eopl_repl.machine.terms import Pending, ValueOf, is_value
from eopl_repl.machine.world import Moment
from eopl_repl.rules.runtime.expval import location_of
from eopl_repl.rules.runtime.kinds import REF

_COERCIONS = (
    "⌈n⌉ makes an expressed value of a number, and ⌊v⌋ takes the number out of one. "
    "For a boolean they are (bool-val b) and (expval->bool v)."
)
_LOCATIONS = "A location is no number. It is written bare, as 0, and as a value it is (ref-val 0)."
_COPYING = "The rules never change an expression. Copy it as it is, even in a branch not taken."
_ONE_NAME = "A location keeps one name throughout a derivation."
_IN_TURN = "Effects happen from left to right, and in a branch only once it is taken."


def explained(
    summary: str, miss: Nearest, writer: StudentWriter, is_unmoved: bool = False
) -> Mistake:
    """With `is_unmoved`, no rule comes nearer than the line above, and `miss.step` is the next."""
    node = miss.difference.node
    if miss.is_early and (waits := miss.fault or miss.later):
        finding = f"This part is worked out before its turn. {waits.summary}."
        return Mistake(summary, node.span, finding, hint=_IN_TURN)
    if miss.fault:
        finding = f"The rules give no value here. {miss.fault.summary}."
        return Mistake(summary, node.span, finding)
    if miss.difference.coercion:
        finding = "This coercion does not fit what it is around."
        return Mistake(summary, node.span, finding, hint=_coercions(miss, writer))
    span, text = writer.contrast(miss.difference)
    if miss.is_miscopied:
        finding = f"No expression that is left reads like this. The nearest is {shortened(text)}."
        return Mistake(summary, span, finding, hint=_COPYING)
    lead = "No rule gives this. The line above has" if is_unmoved else "Expected"
    is_within = type(node) is Quote and span != node.span
    finding = f"{lead} {shortened(text)}{'' if is_within else ' here'}"
    later = None if isinstance(miss.later, OutOfTurn) else miss.later
    hint = f"The rules go on to an error: {later.summary}." if later else None
    hint = hint or _on_locations(miss.difference, writer) or _on_reading(miss, writer)
    if miss.step:
        return Mistake(summary, span, f"{finding}.", *_at_work(miss.step, writer), hint)
    return Mistake(summary, span, f"{finding}{where_clause(writer.where())}.", hint=hint)


def wrong_store(summary: str, fault: StoreFault, writer: StudentWriter) -> Mistake:
    if fault.undefined:
        raise _undefined(fault.undefined)
    pieces = [one if type(one) is str else shortened(writer.text(one)) for one in fault.finding]
    finding = f"{''.join(pieces)}{where_clause(writer.where())}."
    return Mistake(fault.summary or summary, fault.node.span, finding)


def _undefined(word: WordNode) -> UndefinedError:
    error = UndefinedError(word)
    error.may_be_initial = False  # It is no environment.
    error.hint = "State each store, and each location in one, as in: store σ1 = [l=⌈6⌉]σ0"
    return error


def _on_reading(miss: Nearest, writer: StudentWriter) -> str | None:
    """Advice where a location is written in place of what was read from it."""
    redex = miss.step.redex if miss.step else None
    if type(redex) is not Pending or len(redex.parts) != 1 or not is_value(redex.parts[0]):
        return None
    place, written = location_of(redex.parts[0]), peeled(miss.difference.node).core.span.text
    if place is None or written != writer.comparer.locations.name(place.number):
        return None
    return f"{written} is the location. What belongs here is the value that it holds."


def _on_locations(difference: Difference, writer: StudentWriter) -> str | None:
    """Advice where a location is written, but the wrong one."""
    written, place = difference.node, location_of(bare(difference.expected))
    word = peeled(written).core
    if place is None:
        return None
    is_content = type(place.content) is int and word.span.text == str(place.content)
    if is_content or (kind_written(word) and not may_name_location(word)):
        return f"{location_or_content(writer.comparer.language)}."
    if not isinstance(word, WordNode) or not may_name_location(word):
        return None
    names, number = writer.comparer.locations, location_number(word.text)
    taken = names.number(word)
    is_given = taken in (None, number) and number is not None and number < names.given
    if is_given and place.number >= names.given:
        return numbering(writer.comparer)
    if taken is not None:
        return f"{word.text} is the name of another location. Each location has a name of its own."
    return _ONE_NAME if names.is_named(place.number) else None


def _coercions(miss: Nearest, writer: StudentWriter) -> str:
    expected = miss.difference.expected
    if type(expected) is Location and writer.comparer.language.binds_locations:
        return f"{location_or_content(writer.comparer.language)}. {_LOCATIONS}"
    is_place = type(expected) is Location or getattr(expected, "kind", None) is REF
    return _LOCATIONS if is_place else _COERCIONS


def _at_work(step: Rewriting, writer: StudentWriter) -> tuple[str, list[WrittenLine]]:
    redex, first = step.redex, step.result
    if type(redex) is ValueOf and redex.exp.operands:  # The result may have been tidied since.
        first = redex.exp.unfold(redex.env, writer.settings)
    rewrite = Rewrite((redex, None, first, None), Moment(0, 0, 0), "")
    reason = rewrite.reasons(writer.settings)[0]
    effect = writer.prose(reason.effect)
    before, after = writer.doc(redex), writer.doc(step.result)
    said = f"{reason.rule}: {effect}" if effect else reason.rule
    return reason.rule, rule_at_work(before, after, reason.rule, said, writer.where())
