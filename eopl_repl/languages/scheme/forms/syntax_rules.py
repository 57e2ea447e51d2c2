"""`syntax-rules`: a form is matched against patterns, and the first to fit fills its template."""

from collections.abc import Sequence
from typing import Any, TypeAlias

from eopl_repl.errors import ParseError
from eopl_repl.languages.scheme.datums import Atom, Datum, ListDatum, VectorDatum, abridged
from eopl_repl.languages.scheme.equivalence import is_equal
from eopl_repl.languages.scheme.forms.form import Malformed, name_of, parts_of
from eopl_repl.languages.scheme.forms.patterns import (
    EllipsisPattern,
    Part,
    PatternList,
    PatternVariable,
    RuleReader,
    item_key,
)
from eopl_repl.languages.scheme.forms.scopes import (
    Alias,
    Macro,
    MacroUse,
    Renaming,
    Scope,
    identity,
    resolve,
)

# What each pattern variable matched: a datum, inside a list for each ellipsis that follows it.
Matches: TypeAlias = dict[object, Any]

DEFINERS = ("define-syntax", "define-syntax-rule")
_PATTERNS_SHOWN = 3
_USAGE = "(syntax-rules (literal ...) (pattern template) ...)"


class SyntaxRules(Macro):
    def __init__(self, name: str, scope: Scope) -> None:
        super().__init__(name)
        self.scope = scope
        self.built_in = scope.top.built_in
        self.rules: list[tuple[ListDatum, Part, Part]] = []

    def add(self, pattern: Datum, template: Datum, reader: RuleReader) -> None:
        if not isinstance(pattern, ListDatum) or not pattern.items:
            raise Malformed("a pattern such as (_ a b)", pattern)
        operands = ListDatum(pattern.span, pattern.items[1:], pattern.tail)
        self.rules.append((operands, reader.pattern(operands), reader.template(template)))

    def expand(self, use: MacroUse) -> Datum:
        keyword, *operands = use.form.items
        given, expander = ListDatum(use.form.span, operands, use.form.tail), _Transcriber(self, use)
        for _, pattern, template in self.rules:
            matches: Matches = {}
            if expander.match(pattern, given, matches):
                return expander.fill(template, matches)
        usages = [ListDatum(None, [keyword, *p.items], p.tail) for p, _, _ in self.rules]
        hint = f"Write it as {' or '.join([abridged(usage, 70) for usage in usages])}."
        summary = f"{keyword.name}: no pattern of this macro fits"
        raise ParseError(
            summary, use.form.span, hint if 0 < len(usages) <= _PATTERNS_SHOWN else None
        )


def transformer(name: str, datum: Datum, scope: Scope) -> Macro:
    """The macro that `(syntax-rules ...)` makes in a scope."""
    if not isinstance(datum, ListDatum) or datum.head != "syntax-rules":
        raise ParseError("Only syntax-rules can make a macro", datum.span, f"Write it as {_USAGE}.")
    _, *parts = parts_of(datum, _USAGE, 2)
    ellipsis = parts.pop(0).name if parts[0].name and len(parts) > 1 else None
    literals = parts_of(parts[0], "a list of literals")
    for literal in literals:
        if literal.name is None:
            raise Malformed("a name", literal)
    macro = SyntaxRules(name, scope)
    for rule in parts[1:]:
        pattern, template = parts_of(rule, "a rule (pattern template)", 2, 2)
        macro.add(pattern, template, RuleReader(literals, ellipsis or "..."))
    return macro


def macro_defined(form: ListDatum, scope: Scope) -> Macro:
    """The macro that a `define-syntax` or `define-syntax-rule` form defines."""
    _, target, body = parts_of(form, "a name and its rules", 3, 3)
    if form.head == "define-syntax":
        return transformer(name_of(target), body, scope)
    if not isinstance(target, ListDatum) or not target.items:
        raise Malformed("(name pattern ...)", target)
    macro = SyntaxRules(name_of(target.items[0]), scope)
    macro.add(target, body, RuleReader((), "..."))
    return macro


class _Transcriber:
    """One use of a macro. All that its template brings in has the place of that use."""

    def __init__(self, macro: SyntaxRules, use: MacroUse) -> None:
        self.macro = macro
        self.use = use
        self.span = use.form.span
        self.renamings: dict[object, Renaming] = {}

    def match(self, pattern: Part, datum: Datum, matches: Matches) -> bool:
        if isinstance(pattern, PatternVariable):
            matches[pattern.key] = datum
            return True
        if isinstance(pattern, Atom):
            return isinstance(datum, Atom) and self._is_literal(pattern, datum)
        assert isinstance(pattern, PatternList)
        if isinstance(datum, pattern.kind):
            return self._match_items(pattern, datum, matches)
        # `(a ... . rest)` also fits what is no list.
        has_tail = pattern.tail is not None
        return has_tail and self._match_items(pattern, ListDatum(None, [], datum), matches)

    def _is_literal(self, literal: Atom, datum: Atom) -> bool:
        # As in Racket, `list` in a pattern of `match` is `list` whatever the program binds.
        if literal.name is None or datum.name is None or self.macro.built_in:
            return is_equal(literal.atom, datum.atom)
        name, scope = resolve(literal, self.macro.scope)
        other, where = resolve(datum, self.use.scope)
        return name == other and (scope is where or not (scope.parent or where.parent))

    def _match_items(
        self, pattern: PatternList, datum: ListDatum | VectorDatum, matches: Matches
    ) -> bool:
        items = datum.items
        tail = datum.tail if isinstance(datum, ListDatum) else None
        repeats = any(isinstance(part, EllipsisPattern) for part in pattern.parts)
        spare = len(items) - len(pattern.parts) + repeats
        if spare < 0 or (pattern.tail is None and (tail or (spare and not repeats))):
            return False
        self.use.spend(len(items))
        at = 0
        for part in pattern.parts:
            if isinstance(part, EllipsisPattern):
                if not self._match_each(part, items[at : at + spare], matches):
                    return False
                at += spare
            elif self.match(part, items[at], matches):
                at += 1
            else:
                return False
        if pattern.tail is None:
            return True
        return self.match(pattern.tail, self._list(items[at:], tail), matches)

    def _match_each(
        self, repeat: EllipsisPattern, items: Sequence[Datum], matches: Matches
    ) -> bool:
        rows: list[Matches] = [{} for _ in items]
        for item, row in zip(items, rows, strict=True):
            if not self.match(repeat.part, item, row):
                return False
        for key in repeat.keys:
            matches[key] = [row[key] for row in rows]
        return True

    def fill(self, template: Part, matches: Matches) -> Datum:
        if isinstance(template, PatternVariable):
            return matches[template.key]  # type: ignore[no-any-return]
        if isinstance(template, Atom):
            return self._brought_in(template)
        assert isinstance(template, PatternList)
        items: list[Datum] = []
        for part in template.parts:
            self._fill_into(items, part, matches)
        if template.kind is VectorDatum:
            return VectorDatum(self.span, items)
        return self._list(
            items, None if template.tail is None else self.fill(template.tail, matches)
        )

    def _fill_into(self, items: list[Datum], part: Part, matches: Matches) -> None:
        self.use.spend(1)
        if not isinstance(part, EllipsisPattern):
            items.append(self.fill(part, matches))
            return
        runs = {item_key(key, part.keys): matches[key] for key in part.keys}
        if len({len(run) for run in runs.values()}) > 1:
            summary = f"{self.use.form.head}: the parts that repeat together differ in number"
            raise ParseError(summary, self.span)
        for row in zip(*runs.values(), strict=True):
            matches.update(zip(runs, row, strict=True))
            self._fill_into(items, part.part, matches)

    def _brought_in(self, atom: Atom) -> Atom:
        if atom.name is None:
            return Atom(self.span, atom.atom)
        if (key := identity(atom)) not in self.renamings:
            self.renamings[key] = Renaming(atom, self.macro.scope, self.use.fresh)
        return Alias(self.span, self.renamings[key])

    def _list(self, items: Sequence[Datum], tail: Datum | None) -> Datum:
        if tail and not items:
            return tail
        if isinstance(tail, ListDatum):
            self.use.spend(len(tail.items))
            items, tail = [*items, *tail.items], tail.tail
        return ListDatum(self.span, items, tail, self.macro.built_in)
