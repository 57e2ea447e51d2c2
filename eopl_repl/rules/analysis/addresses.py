"""The heads of a right side that are for lexical addresses and for translating (section 3.7)."""

from eopl_repl.errors import RulesError
from eopl_repl.machine.values import NO_NAME
from eopl_repl.rules.analysis.analysis import Analysis
from eopl_repl.rules.analysis.vocabulary import Special
from eopl_repl.rules.runtime.form import Word
from eopl_repl.rules.syntax.nodes import RuleNode, word
from eopl_repl.rules.templates import nameless
from eopl_repl.rules.templates.quotes import EachPart
from eopl_repl.rules.templates.template import Constant, Repeated, Slot, Template


def _extend_nameless(analysis: Analysis, node: RuleNode) -> Template:
    *values, env = analysis.operands(node, 2, None)
    slots = [*analysis.each(values, Analysis.slot), analysis.slot(env)]
    return nameless.ExtendNameless(analysis.rule, slots, analysis.book.denote)


def _apply_address(analysis: Analysis, node: RuleNode) -> Template:
    env, *address = analysis.operands(node, 2, 3)
    slots = [analysis.env_slot(env), *map(analysis.number_slot, address)]
    return nameless.ApplyAddress(analysis.rule, slots, str(node.head))


def _extend_static(analysis: Analysis, node: RuleNode) -> Template:
    *variables, senv = analysis.operands(node, 2, None)
    names = analysis.each(variables, _variable_or_none)
    return nameless.ExtendStatic(analysis.rule, [analysis.env_slot(senv)], names)


def _variable_or_none(analysis: Analysis, node: RuleNode) -> Template:
    return Constant(Word(NO_NAME, node.span)) if node.text == NO_NAME else analysis.variable(node)


def _apply_static(analysis: Analysis, node: RuleNode) -> Template:
    senv, var = analysis.operands(node, 2)
    slot, name = analysis.slot(senv), analysis.variable(var)
    return nameless.ApplyStatic(analysis.rule, [slot], str(node.head), name, analysis.book.rep)


def _each_part(analysis: Analysis, node: RuleNode) -> Template:
    evaluator, phrase, env = analysis.operands(node, 3)
    if evaluator.text not in analysis.book.evaluators:
        raise RulesError("Expected an evaluator, such as translation-of", evaluator.span)
    inside = analysis.within(analysis.known.adding({EachPart.PART: 0}))
    one = inside.term(node._replace(items=[evaluator, word(node.span, EachPart.PART), env]))
    slots = [Repeated(Slot(one), [EachPart.PART])]
    return EachPart(analysis.rule, slots, analysis.quote(phrase), analysis.book.assemble)


_HEADS = {
    "extend-nameless-env": (_extend_nameless, "val ... ρ"),
    "apply-nameless-env": (_apply_address, "ρ depth position"),
    "extend-senv": (_extend_static, "var ... senv"),
    "apply-senv": (_apply_static, "senv var"),
    "position-in": (_apply_static, "senv var"),
    "name-at": (_apply_address, "senv depth position"),
    "each-part": (_each_part, "translation-of <<exp>> senv"),
}
ADDRESS_HEADS = {
    head: Special(analyse, f"({head} {operands})", is_reserved=False, in_quotes=True)
    for head, (analyse, operands) in _HEADS.items()
}
