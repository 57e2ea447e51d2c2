"""The quiz as a dialogue. It takes each answer as text, and needs no terminal."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from eopl_repl.catalog import STYLES
from eopl_repl.checker.continuations.quiz import ContinuationTutor
from eopl_repl.checker.mistakes import Mistake, Where
from eopl_repl.checker.quiz import Tutor
from eopl_repl.checker.substitution.quiz import SubstitutionTutor
from eopl_repl.checker.types.table_quiz import TableTutor
from eopl_repl.checker.value_of.quiz import ValueOfTutor
from eopl_repl.derivation.chain import style_of
from eopl_repl.errors import EoplError, UnboundError, count
from eopl_repl.languages.checkable import Checkable
from eopl_repl.languages.program import Program
from eopl_repl.machine.clock import timed
from eopl_repl.render.chain import line_rows, named_rows
from eopl_repl.render.errors import error_rows
from eopl_repl.render.output import Output
from eopl_repl.render.rules import equation_rows
from eopl_repl.render.verdicts import mistake_rows, said_rows
from eopl_repl.syntax.layout import flat
from eopl_repl.syntax.rows import Page, plain
from eopl_repl.syntax.source import Source

# By the kind of answer, as `--ask` names it.
TUTORS: dict[str, Callable[[Program, int | None], Tutor]] = {
    "chain": ValueOfTutor,
    "substitution": SubstitutionTutor,
    "continuations": ContinuationTutor,
    "equations": TableTutor,
}

_KEYS = (
    "Write each line. :hint helps, :show gives the line, :quit leaves. Up recalls the line above."
)


def tutor_for(program: Program, max_skip: int | None, ask: str | None = None) -> Tutor:
    """Unless a kind is asked for, it is that of the style in force."""
    ask = ask or program.settings.style.replace("value-of", "chain")
    if ask == "chain" and not isinstance(program.language, Checkable):
        ask = "substitution"  # Only that is checked in Scheme.
    if ask in STYLES:
        style_of(program.settings._replace(style=ask))  # It may object to the language.
    return TUTORS[ask](program, max_skip)


class Quiz:
    def __init__(
        self, tutor: Tutor, output: Output, page: Page, timeout: float | None = None
    ) -> None:
        self._timeout = timeout  # for judging each answer
        self._tutor = tutor
        self._output = output
        self._page = page
        self._right = self._wrong = self._given = 0
        self._ended = False
        self._above = plain(flat(tutor.first.term))

    @property
    def is_over(self) -> bool:
        return self._ended or self._tutor.is_done

    def play(self, ask: Callable[[str], str]) -> None:
        """`ask` is given the line above, for the student to edit."""
        self._say(_KEYS if self._page.ascii else f"{_KEYS} {self._tutor.symbols}".strip())
        self._output.show([[], *line_rows(self._tutor.first, self._page)])
        asked: Sequence[str] = ()
        with suppress(EOFError):
            while not self.is_over:
                if (question := self._tutor.question) != asked:
                    self._output.show([[], *([(row, "")] for row in question)])
                    asked = question
                self.take(ask(self._above).strip())
        done = "Done" if self.is_over else "Stopped"
        tally = f"{count(self._right, 'line')} right, {self._wrong} wrong, {self._given} shown."
        self._say(tally, (f"{done}: ", "heading"))

    def take(self, text: str) -> None:
        if text in (":quit", ":q", ":exit", "quit"):
            raise EOFError
        if text in (":hint", ":h", "hint", "?"):
            self._hint()
        elif text in (":show", ":s", "show"):
            self._show()
        elif not text or text.startswith(":") or text == "help":
            self._say(_KEYS)
        else:
            try:
                timed(self._timeout, lambda: self._judge(text))
            except EoplError as error:
                if isinstance(error, UnboundError):
                    error.hint = f"{error.hint}, after the term and before Enter."
                self._output.show(error_rows(error, self._page))

    def _judge(self, text: str) -> None:
        outcome = self._tutor.answer(Source(text))
        if isinstance(outcome, Mistake):
            self._wrong += 1
            if not outcome.is_demand:  # what belongs there is the answer, so it is kept back
                finding = f"Look at the rule `{outcome.rule}`." if outcome.rule else ""
                outcome = outcome._replace(finding=finding, working=())
            self._output.show(mistake_rows(outcome, self._page, "Not yet: "))
        elif outcome is not None and not (self._tutor.moved or self._tutor.is_done):
            self._say("That is the line above again. Which rule applies next?")
        elif outcome is not None:
            self._right += 1
            self._above = text
            self._define(self._tutor.where)
            self._say(f"It skips {count(outcome, 'line')}." if outcome else "", ("Right. ", "good"))
            for note in self._tutor.notes:
                self._say(note, ("Note: ", "note"))

    def _hint(self) -> None:
        hint = self._tutor.hint()
        if hint is None:
            self._say("No rule gives a value here. Answer: error", ("Hint: ", "hint"))
            return
        said = hint.advice or f"Rewrite {plain(flat(hint.redex))} by the rule `{hint.rule}`."
        self._say(said, ("Hint: ", "hint"))
        self._define(hint.where)
        for equation in hint.equations:
            self._output.show(equation_rows(equation, self._page))

    def _show(self) -> None:
        self._given += 1
        try:
            written = self._tutor.reveal()
        except EoplError as error:
            self._output.show(error_rows(error, self._page))
            self._ended = True
            return
        self._above = plain(flat(written.term))
        self._output.show(line_rows(written, self._page))

    def _define(self, where: Where) -> None:
        for name, doc in where:
            self._output.show(named_rows([("    where ", ""), (name, "env")], doc, self._page))

    def _say(self, text: str, label: tuple[str, str] = ("", "")) -> None:
        self._output.show(said_rows(text, self._page, label))
