"""Where people have a second way to write something, and the tracer uses only one."""

from collections.abc import Sequence
from typing import cast

from eopl_repl.checker.terms.names import looks_like_environment, looks_like_value
from eopl_repl.checker.terms.nodes import (
    BOOLEANS,
    EMPTYLIST,
    NUMERAL,
    Dots,
    Extended,
    Listed,
    Node,
    Peeled,
    WordNode,
    kind_written,
    peeled,
)
from eopl_repl.languages.checkable import Checkable
from eopl_repl.languages.nameless import CONSES
from eopl_repl.machine.shapes import Extension, Form, Shape, Wrap
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Closure, Environment, Value
from eopl_repl.rules.runtime.expval import Array
from eopl_repl.settings import Settings
from eopl_repl.syntax.phrases import Phrase

_APPLY = "apply-procedure"


def same_word(written: str, true: str) -> bool:
    if written in BOOLEANS and true[0] == "#":
        return BOOLEANS[written] == BOOLEANS[true]
    if NUMERAL.fullmatch(written):
        sign, digits = ("-", written[1:]) if written[0] == "-" else ("", written)
        return true == (sign + digits.lstrip("0") if digits.strip("0") else "0")
    return written == true


def may_name_location(node: Node) -> bool:
    """Any word may, unless it is the name of something else or a value other than a number."""
    if type(node) is not WordNode or looks_like_environment(node) or looks_like_value(node):
        return False
    return node.text.isdigit() or (node.text[0].isalpha() and not kind_written(node))


def constructed(exp: Expression) -> Form:
    """A phrase that an equation has made may still be written with its constructors."""
    head, *fields = exp.abstract()
    items = [one for field in fields for one in (field if type(field) is list else [field])]
    return Form(str(head), *cast("list[Shape]", items))


def peeled_list(node: Node) -> Peeled:
    """Where an environment that is a list stands, [2] is no coercion and [] is no frame."""
    written = core, coercions, _ = peeled(node)
    if coercions and coercions[0].span.text[0] == "[":
        return written._replace(core=Listed(coercions[0].span, [coercions[0].part]), coercions=())
    if type(core) is Extended and not core.bindings:
        return written._replace(core=Listed(core.span, []))
    return written


def as_list(node: Node) -> Node:
    """Where environments are lists, an operation that puts y before (i v x) is (y i v x)."""
    items: list[Node] = []
    rest, seen = node, set()
    while type(rest) is Listed and rest.head in CONSES and len(rest.items) == 3:
        if rest in seen:
            return node
        seen.add(rest)
        items.append(rest.items[1])
        rest = peeled_list(rest.items[2]).core
    return Listed(node.span, [*items, *rest.items]) if items and type(rest) is Listed else node


def value_shape(
    node: Node, value: Value, budget: int, language: Checkable, settings: Settings
) -> Shape:
    """A value's notation, with as much of it as the node writes out."""
    shape = language.value_notation(value, settings, budget)
    core = peeled(node).core
    if type(core) is not Listed or type(shape) is not Wrap:
        return shape
    # Under dynamic scope, a procedure may still show the environment that it was made in.
    shows_env = core.head == "procedure" and len(core.items) == 4
    if type(value) is Closure and not language.lexical and shows_env:
        return shape._replace(part=Form(*cast(Form, shape.part).items, value.env))
    # A trace has only the two ends of a long array, as in (an-array 3 ... 11).
    if type(value) is Array and len(core.items) > 4:
        return shape._replace(part=Form(cast(Form, shape.part).items[0], *value.locations))
    return shape


def stands_for(node: Node, form: Form) -> bool:
    """The book writes [f=...] for a procedure, and the language has a word for ()."""
    if type(node) is Dots:
        return form.items[:1] == ("procedure",)
    return type(node) is WordNode and node.text == EMPTYLIST and not form.items


def respelled(node: Listed, form: Form, language: Checkable) -> Form:
    """The form as other solutions of the exercises have it, if that is how it was written."""
    extra = len(node.items) - len(form.items)
    match node.head, form.items:
        case "/", ("quotient", *operands):
            return Form("/", *operands)
        case "-", ("-", operand) if extra == 1:
            return Form("-", "0", operand)
        case "if", (str(head), *_) if _is_predicate(head):
            return Form("if", form, True, False)
        case head, (_, rator, *rands) if head == form.items[0] == _APPLY and extra:
            if not language.lexical:  # the caller's environment need not be shown
                return Form(*form.items[:-1]) if extra == -1 else form
            if len(node.items) == 3 and type(node.items[2]) is Listed:
                return Form(_APPLY, rator, Form(*rands))
    return form


def without_truth(node: Node, form: Form) -> Shape | None:
    """Where numbers are the truth values, passing between them and booleans is a coercion."""
    if form.items[:1] not in (("not",), ("if",)):
        return None
    head = core.head if type(core := peeled(node).core) is Listed else None
    match form.items:
        case ("not", Form(items=("zero?", test))) if head != "not":
            return test
        case ("if", test, "1", "0") if _is_predicate(head):
            return test
    return None


def _is_predicate(head: str | None) -> bool:
    return head is not None and (head.endswith("?") or head in ("=", "<", ">", "<=", ">="))


def paired(node: Listed, form: Form) -> Sequence[tuple[Node, Shape]] | None:
    """Each item with its shape. Dots stand for operands or elements, not for other parts."""
    items, shapes = node.items, form.items
    at = next((index for index, item in enumerate(items) if type(item) is Dots), None)
    if at is not None:
        end = len(shapes) - (len(items) - at - 1)
        hidden = shapes[at:end]
        if end < at or any(isinstance(one, (Environment, Extension, Phrase)) for one in hidden):
            return None
        items, shapes = [*items[:at], *items[at + 1 :]], (*shapes[:at], *shapes[end:])
    return list(zip(items, shapes, strict=True)) if len(items) == len(shapes) else None
