"""A wrong step, explained: the part at fault, the rule that applies there, and what it gives."""

from eopl_repl.checker.mistakes import Mistake, rule_at_work, shortened, where_clause
from eopl_repl.checker.terms.nodes import Quote
from eopl_repl.checker.value_of.rewriting import Rewriting
from eopl_repl.checker.value_of.search import Nearest
from eopl_repl.checker.value_of.stores import StoreFault
from eopl_repl.checker.value_of.student_writer import StudentWriter
from eopl_repl.checker.value_of.worlds import OutOfTurn
from eopl_repl.derivation.chain import WrittenLine
from eopl_repl.derivation.run import Rewrite
from eopl_repl.machine.store import Location
from eopl_repl.machine.world import Moment
from eopl_repl.rules.runtime.kinds import REF

_COERCIONS = (
    "⌈n⌉ makes an expressed value of a number, and ⌊v⌋ takes the number out of one. "
    "For a boolean they are (bool-val b) and (expval->bool v)."
)
_LOCATIONS = "A location is no number. It is written bare, as 0, and as a value it is (ref-val 0)."
_IN_TURN = "Effects happen from left to right, and in a branch only once it is taken."


def explained(
    summary: str, miss: Nearest, writer: StudentWriter, is_unmoved: bool = False
) -> Mistake:
    """`is_unmoved`: no rule comes nearer than the line above, and `miss.step` is only the next."""
    node = miss.difference.node
    if miss.is_early and (waits := miss.fault or miss.later):
        finding = f"This part is worked out before its turn. {waits.summary}."
        return Mistake(summary, node.span, finding, hint=_IN_TURN)
    if miss.fault:
        finding = f"The rules give no value here. {miss.fault.summary}."
        return Mistake(summary, node.span, finding)
    if miss.difference.coercion:
        finding = "This coercion does not fit what it is around."
        return Mistake(summary, node.span, finding, hint=_coercions(miss))
    span, text = writer.contrast(miss.difference)
    lead = "No rule gives this. The line above has" if is_unmoved else "Expected"
    is_within = type(node) is Quote and span != node.span
    finding = f"{lead} {shortened(text)}{'' if is_within else ' here'}"
    later = None if isinstance(miss.later, OutOfTurn) else miss.later
    hint = f"The rules go on to an error: {later.summary}." if later else None
    if miss.step:
        return Mistake(summary, span, f"{finding}.", *_at_work(miss.step, writer), hint)
    return Mistake(summary, span, f"{finding}{where_clause(writer.where())}.", hint=hint)


def wrong_store(summary: str, fault: StoreFault, writer: StudentWriter) -> Mistake:
    finding = "".join(
        [one if type(one) is str else shortened(writer.text(one)) for one in fault.finding]
    )
    return Mistake(summary, fault.node.span, f"{finding}{where_clause(writer.where())}.")


def _coercions(miss: Nearest) -> str:
    expected = miss.difference.expected
    is_place = type(expected) is Location or getattr(expected, "kind", None) is REF
    return _LOCATIONS if is_place else _COERCIONS


def _at_work(step: Rewriting, writer: StudentWriter) -> tuple[str, list[WrittenLine]]:
    rewrite = Rewrite((step.redex, None, step.result, None), Moment(0, 0, 0), "")
    reason = rewrite.reasons(writer.settings)[0]
    effect = writer.prose(reason.effect)
    redex, result = writer.doc(step.redex), writer.doc(step.result)
    said = f"{reason.rule}: {effect}" if effect else reason.rule
    return reason.rule, rule_at_work(redex, result, reason.rule, said, writer.where())
