"""Inference rules, restated as equations.

A premise `term = name` becomes a `let`, and `term = pattern` becomes a test. Rules with the same
conclusion become one equation, in which a premise that they share is evaluated once.
"""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from eopl_repl.errors import RulesError
from eopl_repl.rules.runtime.kinds import BOOL, NOUNS
from eopl_repl.rules.syntax.nodes import (
    BINDING,
    EMPTY,
    FALSE,
    LIST,
    QUOTE,
    REPEAT,
    TRUE,
    TYPE_OF,
    WORD,
    RuleNode,
    Sides,
    Statement,
    call,
    listed,
    with_lets,
    within,
    word,
)
from eopl_repl.syntax.source import Span

_BLANK_LINE = re.compile(r"\n[ \t\r]*\n")
_MOST_PREMISES = 50  # of all the rules with one conclusion
_EXTRACTORS = {kind.constructor: kind.extractor for kind in NOUNS}


class Premise(NamedTuple):
    term: RuleNode
    pattern: RuleNode  # that the term's value must fit
    is_repeated: bool = False


class InferenceRule(NamedTuple):
    premises: Sequence[Premise]
    result: RuleNode


def as_equations(entries: Sequence[Statement | Span]) -> list[Statement]:
    """Each span among the entries is a bar."""
    statements: list[Statement] = []
    settled = 0  # The statements before this index cannot be premises.
    rules: dict[Statement, list[InferenceRule]] = {}
    by_left: dict[str, Statement] = {}
    remaining = iter(entries)
    for entry in remaining:
        if isinstance(entry, Statement):
            statements.append(entry)
            continue
        conclusion = next(remaining, None)
        if not (isinstance(conclusion, Statement) and _is_equation(conclusion)):
            raise RulesError("This bar has no conclusion under it", entry)
        above = _take_premises(statements, settled, conclusion)
        bar_name = entry.text.split()[1].strip("()[]") if entry.text.split()[1:] else None
        conclusion.name = (above[0].name if above else None) or conclusion.name or bar_name
        left, right, where = conclusion.sides
        premises = [_as_node(statement) for statement in above]
        if conclusion.head == TYPE_OF:
            conclusion.sides = Sides(left, right, [*premises, *where])
            statements.append(conclusion)
        else:
            first = by_left.setdefault(_key(left), conclusion)
            if first is conclusion:
                statements.append(conclusion)
            rules.setdefault(first, []).append(_rule(premises, conclusion))
        settled = len(statements)
    for statement, its_rules in rules.items():
        if sum(len(rule.premises) for rule in its_rules) > _MOST_PREMISES:
            raise RulesError(f"Its rules have over {_MOST_PREMISES} premises", statement.span)
        statement.sides = Sides(statement.sides.left, _term_for(its_rules, None))
    return statements


def _is_equation(statement: Statement) -> bool:
    return statement.head is not None and statement.declares is None


def _take_premises(
    statements: list[Statement], settled: int, conclusion: Statement
) -> list[Statement]:
    """They begin after a blank line, at the rule's name, or after what can be no premise."""
    premises: list[Statement] = []
    while len(statements) > settled and _may_be_premise(statements[-1], conclusion):
        last = statements[-1]
        end = (last.sides.right or last.sides.left).span.end
        is_apart = premises and _BLANK_LINE.search(
            last.span.source.text, end, premises[-1].span.start
        )
        if is_apart and _could_stand_alone(last):
            break
        premises.append(statements.pop())
        if last.name:
            break
    return premises[::-1]


def _could_stand_alone(statement: Statement) -> bool:
    """`(value-of <<exp1>> ρ) = val1` could not, since nothing says what val1 is."""
    left, right, _ = statement.sides
    if right is None or left.kind != LIST or statement.head == TYPE_OF:
        return statement.head == TYPE_OF
    return not _is_name(right) or right.text in re.findall(r"[\w?-]+", _key(left))


def _may_be_premise(statement: Statement, conclusion: Statement) -> bool:
    left, right, where = statement.sides
    if statement.declares or left.kind == QUOTE or where:
        return False
    if right is None or left.kind != LIST or conclusion.head == TYPE_OF:
        return statement.head != "value-of"
    return not any(one.head in ("value-of", conclusion.head) for one in within(right))


def _as_node(statement: Statement) -> RuleNode:
    left, right, _ = statement.sides
    return RuleNode(BINDING, left.span.to(right.span), items=[left, right]) if right else left


def _rule(nodes: Sequence[RuleNode], conclusion: Statement) -> InferenceRule:
    left, right, where = conclusion.sides
    assert right is not None
    bound = _names_in(left)
    premises = []
    for node in nodes:
        for equation in node.items if node.kind == REPEAT else [node]:
            term, pattern = equation.items
            if _is_name(term) and term.text not in bound:
                term, pattern = pattern, term
            if _names_in(pattern) & bound:
                term, pattern = call(node.span, "equal?", term, pattern), word(node.span, "#t")
            if node.kind == REPEAT and not _is_name(_uncoerced(Premise(term, pattern)).pattern):
                hint = "Write it as {(value-of <<exp>> ρ) = val}*."
                raise RulesError("A repeated premise must give a new name", node.span, hint)
            premises.append(Premise(term, pattern, node.kind == REPEAT))
            bound |= _names_in(pattern)
    if any(one.kind == REPEAT or one.items[0].kind != WORD for one in where):
        raise RulesError("Expected a name and its term, as in where n = 1", where[0].span)
    return InferenceRule(premises, with_lets(right, where))


def _term_for(rules: Sequence[InferenceRule], otherwise: RuleNode | None) -> RuleNode:
    """The result of the first rule whose premises hold. If none does, it is `otherwise`."""
    if not rules[0].premises:
        if rules[1:]:
            hint = "The premises of an earlier rule with this conclusion always hold."
            raise RulesError("This rule can never be reached", rules[1].result.span, hint)
        return rules[0].result
    first = rules[0].premises[0]
    sharing = list(takewhile(lambda rule: _begins_with(rule, first.term), rules))
    by_pattern: dict[str, list[InferenceRule]] = {}
    for rule in sharing:
        by_pattern.setdefault(_key(rule.premises[0].pattern), []).append(rule)
    groups = list(by_pattern.values())
    must_name = len(groups) > 1 and any(_names_in(g[0].premises[0].pattern) for g in groups)
    if must_name and _is_name(first.term):  # Its value costs nothing, so no rule need share it.
        sharing, groups, must_name = sharing[:1], [sharing[:1]], False
    if rules[len(sharing) :]:
        otherwise = _term_for(rules[len(sharing) :], otherwise)
    if must_name:
        name = word(first.term.span, "val0")
        renamed = [
            InferenceRule([premises[0]._replace(term=name), *premises[1:]], result)
            for premises, result in sharing
        ]
        return _let(first._replace(pattern=name), _term_for(renamed, otherwise))
    clauses = [
        (
            group[0].premises[0].pattern,
            _term_for([InferenceRule(rest[1:], result) for rest, result in group], otherwise),
        )
        for group in groups
    ]
    if _is_name(first.pattern) or first.is_repeated:
        return _let(_uncoerced(first), clauses[0][1])
    if otherwise is None and _is_name(_uncoerced(first).pattern):
        return _let(_uncoerced(first), clauses[0][1])
    return _choice(first.term, clauses, otherwise)


def _begins_with(rule: InferenceRule, term: RuleNode) -> bool:
    return bool(rule.premises) and _key(rule.premises[0].term) == _key(term)


def _uncoerced(premise: Premise) -> Premise:
    """`term = ⌈n⌉` as `⌊term⌋ = n`, so that a value of another kind is a type error."""
    term, pattern, _ = premise
    if pattern.head not in _EXTRACTORS or len(pattern.items) != 2:
        return premise
    extracted = call(term.span, _EXTRACTORS[pattern.head], term)
    return premise._replace(term=extracted, pattern=pattern.items[1])


def _let(premise: Premise, body: RuleNode) -> RuleNode:
    term, name, is_repeated = premise
    if body.kind == WORD and body.text == name.text and not is_repeated:
        return term  # So the last premise of a loop is in tail position.
    binding = listed(term.span, name, term)
    if is_repeated:
        binding = RuleNode(REPEAT, term.span, "*", [binding])
    return call(term.span, "let", listed(term.span, binding), body)


def _choice(
    term: RuleNode, clauses: Sequence[tuple[RuleNode, RuleNode]], otherwise: RuleNode | None
) -> RuleNode:
    branches = {_truth(pattern): body for pattern, body in clauses}
    yes, no = branches.get(True, otherwise), branches.get(False, otherwise)
    if None not in branches and yes and no:
        test = term if term.head == BOOL.extractor else call(term.span, BOOL.extractor, term)
        return call(term.span, "if", test, yes, no)
    if otherwise:
        clauses = [*clauses, (word(term.span, "else"), otherwise)]
    return call(term.span, "match", term, *[listed(term.span, *clause) for clause in clauses])


def _truth(pattern: RuleNode) -> bool | None:
    if pattern.head == BOOL.constructor and len(pattern.items) == 2:
        pattern = pattern.items[1]
    if pattern.kind == WORD and pattern.text in (*TRUE, *FALSE):
        return pattern.text in TRUE
    return None


def _is_name(node: RuleNode) -> bool:
    return node.kind == WORD and node.text[0].isalpha() and node.text not in (*TRUE, *FALSE, *EMPTY)


def _names_in(node: RuleNode) -> set[str]:
    """Of the words in a quote, only those that look like metavariables of a left side matter."""
    if node.kind == QUOTE:
        return set(re.findall(r"\b(?:var|num)[0-9]*\b", node.span.text))
    if node.kind == WORD:
        return {node.text} if _is_name(node) else set()
    parts = node.parts[1:] if node.head else node.parts
    return {name for part in parts for name in _names_in(part)}


def _key(node: RuleNode) -> str:
    """The same for terms that differ only in spacing, or in the spelling of ρ or a coercion."""
    if node.kind == QUOTE:
        return " ".join(re.findall(r"\w+|\S", node.span.text.strip("<>«»")))
    return f"{node.text}({' '.join(map(_key, node.parts))})"
