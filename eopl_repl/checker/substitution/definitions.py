"""A file's definitions, and the ways in which a derivation under them could be meant."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from eopl_repl.checker.assignment import Assignment
from eopl_repl.checker.marks import Mark, mark_of
from eopl_repl.checker.mistakes import Mistake
from eopl_repl.checker.substitution.sandbox import Sandbox
from eopl_repl.checker.terms.written_programs import WrittenProgram, terms_in
from eopl_repl.errors import EoplError
from eopl_repl.machine.terms import Expression
from eopl_repl.syntax.source import Source

_NAME = re.compile(r"""[^\s()\[\]'`,"]+""")
_MUTATION = re.compile(r"\((?:\S+!|put)\s")
_LEAST_STEPS = 2000  # for a definition, when those above it have used up max-steps
_MOST_VERSIONS = 8


class Version(NamedTuple):
    """Another meaning that a name has somewhere in the file."""

    name: str
    definition: WrittenProgram | None  # None for the built-in

    @property
    def note(self) -> str:
        if self.definition is None:
            return f"It is judged by the built-in {self.name}."
        return f"It is judged by the definition of {self.name} on line {self.definition.line}."


class Definitions:
    """They are made in the order of the file, in one sandbox for each way of passing operands."""

    def __init__(self, assignment: Assignment, written: Sequence[WrittenProgram]) -> None:
        self._assignment = assignment
        self._written = written
        self._by_name: dict[str, list[WrittenProgram]] = {}
        for one in written:
            if one.defined_name:
                self._by_name.setdefault(one.defined_name, []).append(one)
        self._sandboxes: dict[str, tuple[Sandbox, int]] = {}  # each with how many it has made
        self._steps = 0
        self._faults: dict[WrittenProgram, EoplError] = {}
        self._set_source = assignment.program_source if assignment.language.keeps_state else None
        self._set_names = set(_NAME.findall(_without_comments(self._set_source)))

    def close(self) -> None:
        for sandbox, _ in reversed(self._sandboxes.values()):
            sandbox.close()

    def sandbox(self, call: str, first: WrittenProgram) -> Sandbox:
        """With all that is defined above a derivation's `first` line."""
        if call not in self._sandboxes:
            settings = self._assignment.limited_settings._replace(call=call)
            sandbox = Sandbox(settings, self._assignment.env, self._assignment.read)
            self._sandboxes[call] = sandbox, 0
            self._define_ahead(sandbox)
        sandbox, made = self._sandboxes[call]
        while made < len(self._written) and self._written[made].offset < first.offset:
            self._define(sandbox, self._written[made])
            made += 1
        self._sandboxes[call] = sandbox, made
        return sandbox

    def set_program(self, sandbox: Sandbox) -> Expression | None:
        if self._set_source is None:
            return self._assignment.program
        sandbox.world.begin(sandbox.settings)
        return sandbox.last_of(self._set_source)

    def versions(self, first: WrittenProgram) -> list[Version]:
        """The other meanings of the names that a derivation depends on."""
        versions = []
        for name in self._needed_by(first):
            written = self._by_name[name]
            above = [one for one in written if one.offset < first.offset]
            versions += [Version(name, one) for one in written if one not in above[-1:]]
            versions += [Version(name, None)] if above else []
        fair = [version for version in versions if version.name not in self._set_names]
        return sorted(fair, key=lambda version: version.definition is None)[:_MOST_VERSIONS]

    def take(self, sandbox: Sandbox, version: Version) -> bool:
        """Give a name that meaning, if it has one."""
        if version.definition:
            return self._define(sandbox, version.definition)
        for frame in sandbox.env.frames()[1:]:
            if version.name in frame.bindings:
                built_in = frame.bindings[version.name]
                sandbox.world.set_item(sandbox.env.bindings, version.name, built_in)
                return True
        return False

    def may_be_changed(self, first: WrittenProgram, file: Source) -> str | None:
        """A name that a derivation needs, whose value the code around the work may have changed."""
        for name in self._needed_by(first):
            if not all(one.defines_procedure for one in self._by_name[name]):
                return name if _MUTATION.search(file.text) else None
        return None

    def mark(self, written: WrittenProgram) -> Mark:
        if mistake := self._redefinition(written):
            return mark_of(mistake, written.line)
        if fault := self._faults.get(written):
            return Mark(written.line, "given", remark=f"It has no effect here. {fault.message}")
        return Mark(written.line, "given")

    def _needed_by(self, first: WrittenProgram) -> Iterator[str]:
        texts, seen = [first.span.text], set()
        for text in texts:  # The list grows as it is read.
            for name in _NAME.findall(text):
                if name in self._by_name and name not in seen:
                    seen.add(name)
                    texts += [one.span.text for one in self._by_name[name]]
                    yield name

    def _define_ahead(self, sandbox: Sandbox) -> None:
        """A procedure may be defined below the work that uses it."""
        bound = set(sandbox.language.bound_names(sandbox.env))
        for name, (first, *_) in self._by_name.items():
            if first.defines_procedure and name not in bound:
                self._define(sandbox, first)

    def _define(self, sandbox: Sandbox, written: WrittenProgram) -> bool:
        """A definition that fails matters only to a derivation that needs it."""
        if self._set_source and written.defined_name in (None, *self._set_names):
            return False
        most = sandbox.settings.max_steps
        steps = most and min(most, max(most - self._steps, _LEAST_STEPS))
        sandbox.world.begin(sandbox.settings._replace(max_steps=steps))
        try:
            exp = written.parse(sandbox.language, sandbox.env)
            if self._set_source and not written.defines_procedure and "!" in written.span.text:
                return False
            sandbox.define(exp)
        except EoplError as error:
            self._faults[written] = error
            return False
        finally:
            self._steps += sandbox.world.steps
        return True

    def _redefinition(self, written: WrittenProgram) -> Mistake | None:
        """A copy of one of the set program's own definitions is none."""
        name = written.defined_name or written.assigned_name
        if self._set_source is None or name not in self._set_names:
            return None
        with suppress(EoplError):
            own = Source(_without_comments(self._set_source))
            if any(
                one.unspaced == written.unspaced for one in terms_in(own, self._assignment.language)
            ):
                return None
        finding = "The set program uses that name, so it keeps the meaning that it has there."
        return Mistake(f"This gives {name} another meaning", written.span, finding, is_demand=True)


def _without_comments(source: Source | None) -> str:
    return re.sub(r";.*", "", source.text) if source else ""
