"""`(diff-exp a b)` and its like: the constructors of abstract syntax, on a right side."""

from collections.abc import Sequence

from eopl_repl.languages.let.lexaddr.environments import number_slot
from eopl_repl.machine.shapes import Form, Reason, Shape
from eopl_repl.machine.terms import Term
from eopl_repl.machine.values import Environment, Value
from eopl_repl.machine.world import World
from eopl_repl.rules.analysis.analysis import Analysis
from eopl_repl.rules.productions import Production
from eopl_repl.rules.runtime.expval import Quoted
from eopl_repl.rules.syntax.patterns import NUMBER
from eopl_repl.rules.syntax.reading import REPEAT, Node
from eopl_repl.rules.templates.quotes import unquoted
from eopl_repl.rules.templates.template import SITE, Compound, Names


def has_constructor(production: Production) -> bool:
    """Its operands must say which field each belongs to, so only the last field may repeat."""
    depths = [depth for _, depth in production.metas]
    return not any(depths[:-1]) and sum(depths) <= 1


class Construct(Compound):
    silent = True

    def __init__(self, production: Production, analysis: Analysis, node: Node) -> None:
        self.head = str(node.head)
        self._production = production
        self._assemble = analysis.book.assemble
        fields, repeats = production.metas, production.repeats
        nodes = analysis.operands(node, len(fields) - repeats, None if repeats else 0)
        slots = []
        for index, one in enumerate(nodes):
            meta, depth = fields[min(index, len(fields) - 1)]
            if one.kind == REPEAT and not depth:
                analysis.term(one)  # it says why a repetition cannot stand here
            slots += analysis.each([one], number_slot if meta.sort == NUMBER else Analysis.any_slot)
        super().__init__(analysis.rule, slots)

    def apply(self, values: list[Value], names: Names, env: Environment, world: World) -> Term:
        parts = [unquoted(value) for value in values]
        keys = [meta.name for meta, _ in self._production.metas]
        if self._production.repeats:
            parts[len(keys) - 1 :] = [parts[len(keys) - 1 :]]
        fields = dict(zip(keys, parts, strict=True)) | {SITE: names[SITE]}
        return Quoted(self._assemble(self._production.pattern, fields))

    def around(self, parts: list[Shape], names: Names, env: Environment) -> Shape:
        return Form(self.head, *parts)

    def reasons(self, values: Sequence[Value], names: Names, result: Term) -> Sequence[Reason]:
        return [Reason(self.head)]
