"""A line of the substitution style: its program, why it follows, and the names that it brings."""

from collections.abc import Iterator, Sequence
from itertools import islice

from eopl_repl.derivation.chain import Style, WrittenLine
from eopl_repl.derivation.lines import Line
from eopl_repl.derivation.notation import ATOMS
from eopl_repl.derivation.run import Run
from eopl_repl.derivation.substitution.changes import (
    call_lines_of,
    changes_in,
    dialect_of,
    is_call,
    lines_of,
)
from eopl_repl.derivation.substitution.dialect import Dialect, NamedBinding, ProgramText, Visibility
from eopl_repl.derivation.substitution.rules import CALL, equations
from eopl_repl.derivation.substitution.text import ReadBack, WhereNames, doc_of, flat_text
from eopl_repl.derivation.value_of.focus import folded_around, marked_term
from eopl_repl.languages.language import Language
from eopl_repl.machine.terms import Expression, Pending, Term, ValueOf, is_value
from eopl_repl.settings import Settings
from eopl_repl.syntax.layout import Doc
from eopl_repl.syntax.recursion import deep_recursion

_BRIEF = 24  # characters of what a reason says after its rule


class ProgramWriter:
    def __init__(self, run: Run, settings: Settings) -> None:
        self.run = run
        self.settings = settings
        self._dialect = dialect_of(run)
        self._glossaries: dict[int, LocalDefinitions] = {}  # of each top-level expression

    def write(self, line: Line, most_where: int | None = None) -> WrittenLine:
        run, dialect = self.run, self._dialect
        if line.top_level is not None:
            run.travel(line.moment)
            term = doc_of(run.language.whole(line.top_level))
            return WrittenLine(line.number, True, term, None, (), (), "")
        if line.form not in self._glossaries:
            self._glossaries[line.form] = LocalDefinitions(dialect, run.expressions[line.form])
        glossary = self._glossaries[line.form]
        changes = changes_in(line.rewrites, run, self.settings.detail)
        visible = [
            change.rewrites[0] for change in changes if change.seen is not Visibility.NOTHING
        ]
        visible = [rewrite for rewrite in visible if is_call(rewrite.redex)] or visible
        run.travel(line.moment)
        # With one rule a line, only the next redex is marked, and not its neighbours too.
        marked = line._replace(rewrites=visible[-1:])
        shape, folded = marked_term(marked, self.settings._replace(detail="full"))
        is_result = line.context is None and is_value(line.term)
        reading = ReadBack(dialect, glossary.names, is_result or not self.settings.fold)
        term = folded_around(program_doc(reading, dialect, shape, is_result or folded > 0), folded)
        where = list(islice(glossary.where(reading.mentioned, line.number), most_where))
        rule, reason = ("var", "values for variables")
        if visible:
            rule, reason = reason_for(visible[-1].redex, dialect, glossary.names)
        elif use := _macro_in(run.expressions[line.form], dialect):
            rule, reason = use.name, f"{use.name}: {getattr(use, 'keyword', '')}"
        for truth in sorted(reading.booleans) if dialect.spells_booleans else ():
            spelt = flat_text(truth, dialect, glossary.names)
            reason += f"; {run.language.write(truth, self.settings)} is written {spelt}"
        return WrittenLine(line.number, False, term, rule, [reason], where, line.output)


class LocalDefinitions:
    """Says what each local name stands for, under the first line that has it."""

    def __init__(self, dialect: Dialect, program: Expression) -> None:
        self.names = WhereNames(dialect, program)
        with deep_recursion():
            self._stated = [part for _, part in dialect.outline(program).scopes]
        self._dialect = dialect
        self._first: dict[NamedBinding, int] = {}
        self._owed: set[NamedBinding] = set()  # in a procedure's text before they had a value

    def where(self, mentioned: Sequence[NamedBinding], number: int) -> Iterator[tuple[str, Doc]]:
        dialect, seen = self._dialect, set()
        waiting = [*self._owed, *mentioned[::-1]]
        while waiting:
            named = waiting.pop()
            if named in seen or self._first.get(named, number) < number:
                continue
            seen.add(named)
            if (value := dialect.definition(named)) is None:
                continue
            self._first[named] = number
            self._owed.discard(named)
            reading, name = ReadBack(dialect, self.names), self.names.of(named)
            text = reading.text(dialect.spelling(value, ATOMS))
            waiting += reading.mentioned[::-1]
            self._owed.update(one for one in reading.mentioned if dialect.definition(one) is None)
            # A definition needs no `where` if the program states it, with nothing filled in or
            # renamed.
            code = getattr(value, "code", None)
            is_stated = code is not None and (code in self._stated or code.body in self._stated)
            if not (is_stated and reading.is_as_written and name == named.name):
                yield name, doc_of(text)


def program_doc(reading: ReadBack, dialect: Dialect, term: Term, is_part: bool) -> Doc:
    """A term as text. With `is_part` it is a result or is folded, so it is no whole program."""
    if type(term) is bool:  # as `run` prints it, also where no program has that constant
        return doc_of(ProgramText([dialect.language.write(term, dialect.settings) or ""], True))
    text = reading.text(term)
    return doc_of(text if is_part else dialect.language.whole(text))  # type: ignore[arg-type]


def reason_for(redex: ValueOf | Pending, dialect: Dialect, names: WhereNames) -> tuple[str, str]:
    """The rule that rewrites a redex, and the reason in a word or two."""
    op, values = (redex.exp, ()) if isinstance(redex, ValueOf) else (redex.op, redex.values)
    rule, said = dialect.rule_of(op), ""
    if isinstance(redex, ValueOf):
        said = dialect.variable(redex.exp) or ""
    elif call := op.call(values):
        parameters, arguments = call[0].code.parameters, call[1]
        if "." not in parameters and len(parameters) <= _BRIEF // 4:
            texts = [flat_text(argument, dialect, names) for argument in arguments]
            said = ", ".join([f"{a}={b}" for a, b in zip(parameters, texts, strict=True)])
        return CALL, f"{CALL}: {said}" if 0 < len(said) <= _BRIEF else CALL
    elif built_in := dialect.built_in(redex):
        return "built-in", built_in
    elif len(values) == 1 and type(values[0]) is bool and _chooses(redex, dialect):
        said = dialect.language.write(values[0], dialect.settings) or ""
    return rule, f"{rule}: {said}" if 0 < len(said) <= _BRIEF else rule


def _macro_in(program: Expression, dialect: Dialect) -> Expression | None:
    """The program's outermost use of a macro."""
    parts = [program]
    for part in parts:  # The list grows as we go.
        if dialect.expanded(part) is not part:
            return part
        if dialect.variable(part) is None:
            parts += [one for _, one in dialect.outline(part).scopes if isinstance(one, Expression)]
    return None


def _chooses(redex: Pending, dialect: Dialect) -> bool:
    outline = dialect.pending(redex)
    return outline is not None and len(outline.scopes) > 1 and not outline.binders


def _objection(language: Language) -> str | None:
    if "program" in language.sorts:
        return "its programs are not expressions, to be rewritten into values"
    return "its programs have no names to put values for" if language.nameless else None


STYLE = Style(
    lines_of,
    ProgramWriter,
    shorter={"calls": call_lines_of},
    equations=equations,
    objection=_objection,
)
