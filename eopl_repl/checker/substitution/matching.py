"""Whether the rules lead from the machine's term to a program that someone wrote.

Either the written program is the term's own form, and each operand leads to the written one, or the
term's own rule comes first. So steps may be skipped, and operands reduced in any order.
"""

from collections.abc import Hashable

from eopl_repl.checker.substitution.names import LocalNames
from eopl_repl.checker.substitution.outcomes import Bound, Match, Mismatch, Site, is_nearer
from eopl_repl.checker.substitution.reducing import Reducer
from eopl_repl.checker.substitution.values import construction_in, is_constant_for, is_elided
from eopl_repl.derivation.notation import ATOMS
from eopl_repl.derivation.substitution.dialect import Named, Operand, Outline, Part
from eopl_repl.errors import EoplError, LimitError, UsageError
from eopl_repl.machine.terms import Expression, Pending, Term, ValueOf, is_value
from eopl_repl.machine.values import NIL, Pair, Value

_ELSE = (True, False, "else", None)  # the words of a cond's last clause


class ProgramMatcher:
    """For one derivation. Call it as the reducer is called."""

    def __init__(self, reducer: Reducer, program: Expression) -> None:
        self._reducer = reducer
        self._dialect = reducer.dialect
        self.names = LocalNames(reducer.dialect, program)

    def match(self, written: Expression, term: Term, folded: int = 0) -> Match | Mismatch:
        self.names.uses.clear()
        return self._reach(written, term, {}, True, folded)

    def defines(self, written: Expression, value: Value) -> Match | Mismatch:
        """Whether it is the value's own text, and not only its name."""
        self.names.uses.clear()
        return self._value(written, value, {}, Site(self._dialect.top))

    def _reach(
        self, written: Expression, term: Term, own: Bound, is_test: bool, folded: int = 0
    ) -> Match | Mismatch:
        """`is_test`: a boolean that is worked out here is not spelt as another test."""
        lines, prints, last, best = 0, False, None, None
        calls: set[Hashable] = set()
        while True:
            mark = len(self.names.uses)
            if folded:
                found = self._inside(written, term, folded)
            elif type(term) is bool and is_test and lines and self._is_form(written):
                found = Mismatch(written, term, Site(self._dialect.top))
            else:
                found = self._now(written, term, own)
            if isinstance(found, Match):
                return found._replace(lines=found.lines + lines, prints=found.prints or prints)
            del self.names.uses[mark:]
            if found and is_nearer(found, best, not self._is_form(written), bool(last)):
                best = found._replace(step=found.step or last)
            missed = best or Mismatch(written, term, Site(self._dialect.top))
            if is_value(term):
                return missed
            try:
                step = self._reducer.step(term, calls)
            except (LimitError, UsageError):
                raise
            except EoplError as error:
                return missed._replace(fault=error)
            term, lines, prints = step.result, lines + step.lines, prints or step.prints
            last = step if step.shows else last

    def _now(self, written: Expression, term: Term, own: Bound) -> Match | Mismatch | None:
        """With no rule applied at its root. None where it is no program, or is about to unfold."""
        if type(term) is ValueOf and term.exp.operands:
            return None
        if type(term) is not Pending:
            if type(term) is ValueOf and self._is_looked_up(term, written):
                return None
            found = self._same(written, term, own, Site(self._dialect.top))
            return found._replace(term=term) if isinstance(found, Match) else found
        if (outline := self._dialect.pending(term)) is None:
            return None
        hits: dict[int, Match] = {}
        if outline.words is None:  # it is written as its one operand
            found = self._reach(written, term.parts[0], own, False)
            hits = {0: found} if isinstance(found, Match) else {}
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
        return Match(Pending(term.op, term.env, parts), lines, bool(printing), found.size)

    def _inside(self, written: Expression, term: Term, folded: int) -> Match | Mismatch | None:
        """Within so many pending computations, which are not written."""
        if type(term) is not Pending:
            return None
        misses = []
        for index, part in enumerate(term.parts):
            found = self._reach(written, part, {}, False, folded - 1)
            if isinstance(found, Match):
                before = [self._reducer.finish(one) for one in term.parts[:index]]
                parts = [*[done.value for done in before], found.term, *term.parts[index + 1 :]]
                lines = found.lines + sum(done.lines for done in before)
                return found._replace(term=Pending(term.op, term.env, parts), lines=lines)
            misses.append(found)
        return max(misses, key=lambda miss: miss.size, default=None)

    def _same(self, written: Expression, part: Part, own: Bound, place: Site) -> Match | Mismatch:
        """A part that is not being evaluated."""
        dialect = self._dialect
        self._reducer.spend()
        if is_elided(written, dialect):
            return Match(part, size=0)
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
            return self._value(written, part, own, place, by_name=True)
        part = dialect.expanded(part)
        if (var := dialect.variable(part)) is not None:
            return self._variable(written, part, var, own, place)
        mark = len(self.names.uses)
        found = self._form(written, dialect.outline(part), own, place, {})
        is_closed = (
            isinstance(found, Mismatch) and not place.bound.keys() & dialect.free(part).keys()
        )
        if is_closed and part.is_simple(place.env):
            # Arithmetic on values may be done early, even in a branch.
            del self.names.uses[mark:]
            early = self._simplified(written, ValueOf(part, place.env), own)
            if early and (isinstance(early, Match) or not self._is_form(written)):
                return early
        return found

    def _simplified(
        self, written: Expression, term: ValueOf, own: Bound
    ) -> Match | Mismatch | None:
        if term.exp.operands:
            return self._reach(written, term, own, True)
        if hasattr(term.exp, "parameters"):
            return None
        value = self._reducer.step(term, set()).result  # of a constant
        return self._value(written, value, own, Site(term.env)) if is_value(value) else None

    def _variable(
        self, written: Expression, exp: Expression, var: str, own: Bound, place: Site
    ) -> Match | Mismatch:
        dialect = self._dialect
        name, miss = dialect.variable(written), Mismatch(written, exp, place)
        if var in place.bound:
            return Match(exp) if own.get(name or "") is place.bound[var] else miss
        if name in own:
            return miss
        if name == var and dialect.is_global(exp, place.env):
            return Match(exp)
        value = dialect.look_up(exp, place.env)
        if type(value) is Named and value.frame is None and name == value.name:
            return Match(exp)
        home = dialect.local_definition(exp, place.env)
        is_unnamed = type(value) is Named or not dialect.name_of(value)
        if name and home and is_unnamed and self.names.is_called(home, name):
            return Match(exp)
        if type(value) is Named:
            value = dialect.definition(value) if value.frame else dialect.global_value(value.name)
        return miss if value is None else self._same(written, value, own, place)

    def _value(
        self, written: Expression, value: Value, own: Bound, place: Site, by_name: bool = False
    ) -> Match | Mismatch:
        dialect = self._dialect
        name, miss = dialect.variable(written), Mismatch(written, value, place)
        if own.keys() & dialect.free(written).keys():  # a binder around it has captured a name
            return miss
        if is_constant_for(written, value, dialect):
            return Match(value)
        if name is not None:
            return Match(value) if by_name and self.names.goes_by(value, name) else miss
        if (type(value) is Pair or value is NIL) and (built := construction_in(written, dialect)):
            size, rest = 1, value
            for item in built.items:
                if is_elided(item, dialect) and item is built.items[-1] and not built.rest:
                    return Match(value, size=size) if rest is not NIL else miss
                if type(rest) is not Pair:
                    return miss._replace(size=size)
                found = self._same(item, rest.car, own, place)
                size, rest = size + found.size, rest.cdr
                if isinstance(found, Mismatch):
                    return found._replace(size=size)
            if built.rest:
                found = self._same(built.rest, rest, own, place)
                return found._replace(size=size + found.size)
            return Match(value, size=size) if rest is NIL else miss._replace(size=size)
        found = self._same(written, dialect.spelling(value, ATOMS), own, place)
        return miss if isinstance(found, Mismatch) and found.written is written else found

    def _form(
        self, written: Expression, outline: Outline, own: Bound, place: Site, hits: dict[int, Match]
    ) -> Match | Mismatch:
        """`hits` is given what each operand has become."""
        dialect = self._dialect
        written = dialect.expanded(written)
        if is_elided(written, dialect):
            return Match(outline, size=0)
        theirs = dialect.outline(written)
        fits = theirs.words == outline.words and len(theirs.binders) == len(outline.binders)
        if not fits and self._leaves_out_the_rest(theirs, outline):
            theirs = theirs._replace(scopes=theirs.scopes[:-1])
            outline = outline._replace(scopes=outline.scopes[: len(theirs.scopes)])
        elif not fits or dialect.variable(written) is not None:
            if (longer := dialect.short_for(written)) is not None:
                found = self._form(longer, outline, own, place, hits)
                return found if found.size else Mismatch(written, outline, place)
            return Mismatch(written, outline, place)
        pairs = [object() for _ in outline.binders]
        mine = dict(zip(outline.binders, pairs, strict=True))
        yours = dict(zip(theirs.binders, pairs, strict=True))
        chooses = not pairs and any(type(part) is not Operand for _, part in outline.scopes)
        size, miss = 1, None
        for (names, part), (their_names, inner) in zip(outline.scopes, theirs.scopes, strict=True):
            if type(part) is Operand:
                found = self._reach(inner, part.term, own, chooses)
                if isinstance(found, Match):
                    hits[part.place] = found
            elif type(part) is Outline:
                found = self._form(inner, part, own, place, hits)
            else:
                within = {**place.bound, **{name: mine[name] for name in names}}
                inside = {**own, **{name: yours[name] for name in their_names}}
                found = self._same(inner, part, inside, place._replace(bound=within))
            if isinstance(found, Mismatch) and not miss:
                if size == 1 and dialect.variable(inner) and _is_call(theirs):
                    return Mismatch(written, outline, place)  # it calls something else
                miss = found
            size += found.size
        return miss._replace(size=size) if miss else Match(outline, size=size)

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


def _is_call(outline: Outline) -> bool:
    """Whether it is only brackets around its parts."""
    words = outline.words if isinstance(outline.words, tuple) else ()
    return not any(isinstance(word, str) and word not in "()" for word in words)
