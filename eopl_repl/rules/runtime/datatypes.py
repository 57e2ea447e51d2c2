"""The functions that a declaration such as `expval ::= (rational-val top bottom)` gives."""

from typing import TypeGuard

from eopl_repl.errors import WrongTypeError
from eopl_repl.machine.pacing import SILENT
from eopl_repl.machine.values import Value
from eopl_repl.rules.runtime.expval import DatatypeValue, Variant, describe, with_article
from eopl_repl.rules.runtime.kinds import BOOL
from eopl_repl.rules.runtime.primitives import RulePrimitive


def constructor_of(variant: Variant) -> RulePrimitive:
    def construct(*fields: Value) -> DatatypeValue:
        return DatatypeValue(variant, fields)

    operands = tuple(None for _ in variant.fields)
    return RulePrimitive(operands, None, construct, takes_phrases=True, pacing=SILENT)


def observers_of(variant: Variant) -> dict[str, RulePrimitive]:
    """`rational-val?`, and `expval->rational` if its name ends so."""
    noun = variant.constructor.removesuffix("-val")
    extractor = f"expval->{noun}"

    def is_one(value: Value) -> TypeGuard[DatatypeValue]:
        return type(value) is DatatypeValue and value.variant.constructor == variant.constructor

    def extract(value: Value) -> Value:
        """As `expval->num` does, it gives the field if there is only one."""
        if not is_one(value):
            found = describe(value)
            raise WrongTypeError(f"{extractor}: expected {with_article(noun)}, but found {found}")
        return value.fields[0] if len(value.fields) == 1 else value

    observers = {f"{variant.constructor}?": RulePrimitive((None,), BOOL, is_one)}
    if noun != variant.constructor:
        observers[extractor] = RulePrimitive((None,), None, extract)
    return observers
