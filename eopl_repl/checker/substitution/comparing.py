"""Whether the rules lead from the machine's term to a program that someone wrote.

Either the written program is the term's own form, and each operand leads to the written one, or the
term's own rule comes first. So steps may be skipped, and operands reduced in any order.
"""

from collections.abc import Hashable, Sequence
from contextlib import nullcontext

from eopl_repl.checker.substitution.names import LocalNames
from eopl_repl.checker.substitution.outcomes import (
    Bound,
    Mismatch,
    Site,
    TermsMatch,
    Unmatched,
    is_nearer,
)
from eopl_repl.checker.substitution.reducing import Reducer
from eopl_repl.checker.substitution.values import (
    Construction,
    construction_in,
    is_constant_for,
    is_elided,
)
from eopl_repl.derivation.notation import ATOMS
from eopl_repl.derivation.substitution.dialect import NamedBinding, Operand, Outline, Part, Stuck
from eopl_repl.errors import EoplError, LimitError, UsageError
from eopl_repl.machine.terms import Expression, Pending, Term, ValueOf, is_value
from eopl_repl.machine.values import NIL, Pair, Unknown, Value

_ELSE = (True, False, "else", None)  # the words of a cond's last clause


class Comparison:
    """Of one line, by the evaluator's own steps. Call it as the reducer is called."""

    def __init__(self, reducer: Reducer, names: LocalNames) -> None:
        self._reducer = reducer
        self._dialect = reducer.dialect
        self._names = names
        self.unmatched: list[Unmatched] = []

    def reach(
        self, written: Expression, term: Term, own: Bound, is_test: bool, folded: int = 0
    ) -> TermsMatch | Mismatch:
        """`is_test`: a boolean that is worked out here is not spelt as another test."""
        lines, prints, last, best = 0, False, None, None
        calls: set[Hashable] = set()
        earlier = len(self.unmatched)
        while True:
            mark = len(self._names.uses)
            if folded:
                found = self._inside(written, term, folded)
            elif type(term) is bool and is_test and lines and self._is_form(written):
                found = Mismatch(written, term, Site(self._dialect.top))
            else:
                found = self._now(written, term, own)
            if isinstance(found, TermsMatch):
                del self.unmatched[earlier:]
                return found._replace(lines=found.lines + lines, prints=found.prints or prints)
            del self._names.uses[mark:]
            if found and is_nearer(found, best, not self._is_form(written), bool(last)):
                best = found._replace(step=found.step or last)
            missed = best or Mismatch(written, term, Site(self._dialect.top))
            if is_value(term):
                return missed
            # A number cannot be the written form, so it is only worked out to explain the slip.
            is_hopeless = self._is_form(written) and self._dialect.is_arithmetic(term)
            try:
                with self._reducer.briefly() if is_hopeless else nullcontext():
                    step = self._reducer.step(term, calls)
            except LimitError:
                if is_hopeless:
                    return missed
                raise
            except UsageError:
                raise
            except EoplError as error:
                return missed._replace(fault=error)
            redex = step.redex
            if type(redex) is Pending and self._dialect.built_in(redex) and self._is_form(written):
                self.unmatched.append(Unmatched(written, own, redex, lines + step.lines))
            term, lines, prints = step.result, lines + step.lines, prints or step.prints
            last = step if step.shows else last

    def _now(self, written: Expression, term: Term, own: Bound) -> TermsMatch | Mismatch | None:
        """With no rule applied at its root. None where it is no program, or is about to unfold."""
        if type(term) is ValueOf and term.exp.operands:
            return None
        if type(term) is not Pending:
            if type(term) is ValueOf and self._is_looked_up(term, written):
                return None
            found = self._same(written, term, own, Site(self._dialect.top))
            return found._replace(term=term) if isinstance(found, TermsMatch) else found
        if (outline := self._dialect.pending(term)) is None:
            return None
        hits: dict[int, TermsMatch] = {}
        if outline.words is None:  # it is written as its one operand
            found = self.reach(written, term.parts[-1], own, False)
            hits = {len(term.parts) - 1: found} if isinstance(found, TermsMatch) else {}
        else:
            found = self._form(written, outline, own, Site(term.env), hits)
        if isinstance(found, Mismatch):
            return found
        parts = [hits[n].term if n in hits else part for n, part in enumerate(term.parts)]
        printing = [n for n, hit in hits.items() if hit.prints]
        for part in parts[: max(printing, default=0)]:
            if self._reducer.finish(part).prints:
                return Mismatch(written, part, Site(term.env), found.size, is_early=True)
        lines = sum(hit.lines for hit in hits.values())
        return found._replace(
            term=Pending(term.op, term.env, parts), lines=lines, prints=bool(printing)
        )

    def _inside(self, written: Expression, term: Term, folded: int) -> TermsMatch | Mismatch | None:
        """Within so many pending computations, which are not written."""
        if type(term) is not Pending:
            return None
        misses = []
        for index, part in enumerate(term.parts):
            found = self.reach(written, part, {}, False, folded - 1)
            if isinstance(found, TermsMatch):
                before = [self._reducer.finish(one) for one in term.parts[:index]]
                parts = [*[done.value for done in before], found.term, *term.parts[index + 1 :]]
                lines = found.lines + sum(done.lines for done in before)
                return found._replace(term=Pending(term.op, term.env, parts), lines=lines)
            misses.append(found)
        return max(misses, key=lambda miss: miss.size, default=None)

    def _same(
        self, written: Expression, part: Part, own: Bound, place: Site
    ) -> TermsMatch | Mismatch:
        """A part that is not being evaluated."""
        dialect = self._dialect
        self._reducer.spend()
        if is_elided(written, dialect):
            return TermsMatch(part, size=0)
        if type(part) is ValueOf:
            part, place = part.exp, Site(part.env)
        if type(part) is Pending:
            part, place = dialect.pending(part), Site(part.env)
        if type(part) is Outline or part is None:
            return (
                self._form(written, part, own, place, {})
                if part
                else Mismatch(written, part, place)
            )
        if not isinstance(part, Expression):
            return self.value(written, part, own, place, by_name=True)
        part = dialect.expanded(part)
        if (var := dialect.variable(part)) is not None:
            return self._variable(written, part, var, own, place)
        if (constant := dialect.constant(part)) is not None:
            return self.value(written, constant, own, place)
        return self._form(written, dialect.outline(part), own, place, {}, part.operands)

    def _later(
        self, written: Expression, part: Part, own: Bound, place: Site
    ) -> TermsMatch | Mismatch:
        """A part that its form does not wait for: a body, a branch or a delayed operand."""
        return self._same(written, part, own, place)

    def _variable(
        self, written: Expression, exp: Expression, var: str, own: Bound, place: Site
    ) -> TermsMatch | Mismatch:
        dialect = self._dialect
        name, miss = dialect.variable(written), Mismatch(written, exp, place)
        if var in place.bound:
            return TermsMatch(exp) if own.get(name or "") is place.bound[var] else miss
        if name in own:
            return miss
        if name == var and dialect.is_global(exp, place.env):
            return TermsMatch(exp)
        value: Part = dialect.look_up(exp, place.env)
        if type(value) is NamedBinding and value.frame is None and name == value.name:
            return TermsMatch(exp)
        home = dialect.local_definition(exp, place.env)
        is_unnamed = type(value) is NamedBinding or not dialect.name_of(value)
        if name and home and is_unnamed and self._names.is_called(home, name):
            return TermsMatch(exp)
        if type(value) is NamedBinding:
            value = dialect.definition(value) if value.frame else dialect.global_value(value.name)
        if type(value) is ValueOf and dialect.settings.call == "need":
            # Every copy of a thunk has its value, once one of them has been evaluated.
            return self.reach(written, value, own, True)
        return miss if value is None else self._same(written, value, own, place)

    def value(
        self, written: Expression, value: Value, own: Bound, place: Site, by_name: bool = False
    ) -> TermsMatch | Mismatch:
        dialect = self._dialect
        name, miss = dialect.variable(written), Mismatch(written, value, place)
        if type(value) is Stuck:
            found = self._same(written, value.term, own, place)
            if isinstance(found, Mismatch) and self._is_form(written):
                self.unmatched.append(Unmatched(written, own, value.term))
            return found
        if type(value) is Unknown:
            meant = own.get(name or "") or self._reducer.unknowns.get(name or "")
            return TermsMatch(value) if meant is value else miss
        # A binder around a name or a constant must not have captured a word of it.
        is_captured = bool(own.keys() & dialect.free(written).keys())
        if not is_captured and is_constant_for(written, value, dialect):
            return TermsMatch(value)
        if name is not None:
            by_name = by_name and not is_captured
            return TermsMatch(value) if by_name and self._names.goes_by(value, name) else miss
        is_list = type(value) is Pair or value is NIL
        if is_list and (built := construction_in(written, dialect, own)):
            return self._list(built, miss, own)
        found = self._same(written, dialect.spelling(value, ATOMS), own, place)
        return miss if isinstance(found, Mismatch) and found.written is written else found

    def _list(self, built: Construction, miss: Mismatch, own: Bound) -> TermsMatch | Mismatch:
        """Whether the construction builds the list that `miss` expects."""
        rest, pairs = miss.expected, []
        for item in built.items:
            if is_elided(item, self._dialect) and item is built.items[-1] and not built.rest:
                is_complete = rest is not NIL
                break
            if not (is_complete := type(rest) is Pair):
                break
            pairs.append((item, rest.car))
            rest = rest.cdr
        else:
            is_complete = built.rest is not None or rest is NIL
            if built.rest:
                pairs.append((built.rest, rest))
        whole = TermsMatch(miss.expected)
        for item, element in pairs:
            found = self._same(item, element, own, miss.place)
            if isinstance(found, Mismatch):
                return found._replace(size=whole.size + found.size)
            whole = whole.including(found)
        return whole if is_complete else miss._replace(size=whole.size)

    def _form(
        self,
        written: Expression,
        outline: Outline,
        own: Bound,
        place: Site,
        hits: dict[int, TermsMatch],
        operands: Sequence[Expression] = (),
    ) -> TermsMatch | Mismatch:
        """`hits` is given what each operand has become. `operands` are of an unevaluated form."""
        dialect = self._dialect
        written = dialect.expanded(written)
        if is_elided(written, dialect):
            return TermsMatch(outline, size=0)
        theirs = dialect.outline(written)
        fits = theirs.words == outline.words and len(theirs.binders) == len(outline.binders)
        if not fits and self._leaves_out_the_rest(theirs, outline):
            theirs = theirs._replace(scopes=theirs.scopes[:-1])
            outline = outline._replace(scopes=outline.scopes[: len(theirs.scopes)])
        elif not fits or dialect.variable(written) is not None:
            if (longer := dialect.short_for(written)) is not None:
                found = self._form(longer, outline, own, place, hits, operands)
                return found if found.size else Mismatch(written, outline, place)
            return Mismatch(written, outline, place)
        pairs = [Unknown(name) for name in outline.binders]
        mine = dict(zip(outline.binders, pairs, strict=True))
        yours = dict(zip(theirs.binders, pairs, strict=True))
        chooses = not pairs and any(type(part) is not Operand for _, part in outline.scopes)
        size, miss = 1, None
        whole = TermsMatch(outline)
        for (names, part), (their_names, inner) in zip(outline.scopes, theirs.scopes, strict=True):
            if type(part) is Operand:
                found = self.reach(inner, part.term, own, chooses)
                if isinstance(found, TermsMatch):
                    hits[part.place] = found
            elif type(part) is Outline:
                found = self._form(inner, part, own, place, hits)
            else:
                within = {**place.bound, **{name: mine[name] for name in names}}
                inside = {**own, **{name: yours[name] for name in their_names}}
                # After a mismatch, the other parts only say how near the line has come.
                compare = self._same if miss or part in operands else self._later
                found = compare(inner, part, inside, place._replace(bound=within))
            if isinstance(found, Mismatch) and not miss:
                if size == 1 and dialect.variable(inner) and theirs.is_call:
                    return Mismatch(written, outline, place)  # it calls something else
                miss = found
            elif isinstance(found, TermsMatch):
                whole = whole.including(found)
            size += found.size
        return miss._replace(size=size) if miss else whole

    def _leaves_out_the_rest(self, theirs: Outline, outline: Outline) -> bool:
        """As the dots in (if #f ...) do."""
        words, whole = theirs.words, outline.words
        if not (isinstance(words, tuple) and isinstance(whole, tuple) and theirs.scopes[1:]):
            return False
        is_begun = len(words) <= len(whole) and words[:-1] == whole[: len(words) - 1]
        is_alone = words[-1] is None or words[-1] == _ELSE
        has_dots = is_elided(theirs.scopes[-1][1], self._dialect)
        return is_begun and is_alone and has_dots and not (theirs.binders or outline.binders)

    def _is_looked_up(self, term: ValueOf, written: Expression) -> bool:
        """Whether it is a top-level name that has given way to something else, which is a step."""
        name = self._dialect.variable(term.exp)
        if name is None or name == self._dialect.variable(written):
            return False
        return (
            self._dialect.is_global(term.exp, term.env)
            and self._dialect.global_value(name) is not None
        )

    def _is_form(self, written: Expression) -> bool:
        return bool(self._dialect.outline(written).scopes)
