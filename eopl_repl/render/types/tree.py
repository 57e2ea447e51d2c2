"""A solved inference as the tree of exercise 7.4, drawn as the trees of `value-of` are."""

from collections.abc import Iterator
from typing import cast

from eopl_repl.derivation.abbreviations import ROLE, Abbreviations
from eopl_repl.derivation.value_of.term_writer import TermDoc
from eopl_repl.derivation.value_of.tree import Judgement
from eopl_repl.errors import count
from eopl_repl.machine.values import Environment
from eopl_repl.render.chain import named_rows
from eopl_repl.render.row_budget import RowBudget
from eopl_repl.render.tree import Fit, parts_of_tree
from eopl_repl.render.types import type_doc
from eopl_repl.settings import Settings
from eopl_repl.syntax.layout import Break, Doc, Group, Text, parenthesized, separated
from eopl_repl.syntax.phrases import phrase_doc
from eopl_repl.syntax.rows import Page, Row, paragraph
from eopl_repl.types.inference import EVALUATOR, TENV, Inference, TypeJudgement
from eopl_repl.types.terms import Scheme, Type
from eopl_repl.types.writing import InOrder, written

_INLINE = 100  # columns; a longer tenv gets a name even in inline style


def tree_blocks(
    inference: Inference, settings: Settings, page: Page, max_lines: int, fit: Fit
) -> Iterator[list[Row]]:
    """Each subtree, with the tenvs that it is the first to name."""
    writer = _JudgementWriter(inference, settings)
    shown = inference.judgements[: max_lines or None]
    statements = {one: writer.statement(one) for one in shown}
    for judgement, statement in statements.items():
        statement.premises = [statements[one] for one in judgement.premises if one in statements]
        statement.left_out = len(judgement.premises) - len(statement.premises)
    budget, is_cut = (
        RowBudget.for_types(settings, max_lines),
        len(shown) < len(inference.judgements),
    )
    parts = parts_of_tree(statements[inference.root], page, fit)
    for number, (rows, mentioned) in enumerate(parts, 1):
        if is_full := budget.is_full():
            break
        heading: list[Row] = [[(f"Tree {number}", "heading")]] if len(parts) > 1 else []
        yield budget.fitted([*heading, *rows, *writer.where(mentioned, page)])
    if is_cut or is_full:
        size = count(len(inference.judgements), "judgement")
        note = f"; Some of the {size} are left out: --max-lines 0 shows all, -o FILE saves all"
        yield paragraph(note, page.width, "note")


class _JudgementWriter:
    def __init__(self, inference: Inference, settings: Settings) -> None:
        self._root = inference.root
        self._is_inline = settings.envs == "inline"
        self._names = InOrder()
        self._abbreviations = Abbreviations()
        self._abbreviations.learn(self._root.exp)
        self._tenvs = {self._root.tenv: TermDoc(Text(f"{TENV}0", "env"), [self._root.tenv])}
        self._numbers = {self._root.tenv: 0}
        self._defined: set[Environment] = set()
        self._type(self._root.type)  # so that its variables are those that `eopl type` prints

    def statement(self, judgement: TypeJudgement) -> Judgement:
        exp, tenv = judgement.exp, self._tenv(judgement.tenv)
        phrase = phrase_doc(exp, ROLE) if judgement is self._root else self._abbreviations.doc(exp)
        quote = Group([Text("<<", ROLE), phrase, Text(">>", ROLE)])
        term = parenthesized([Text(EVALUATOR), quote, tenv.doc], last_follows=True)
        statement = Judgement(TermDoc(term, tenv.mentioned), judgement.rule)
        statement.value = TermDoc(self._type(judgement.type), ())
        return statement

    def where(self, mentioned: list[Environment], page: Page) -> list[Row]:
        owed: dict[Environment, Doc] = {}
        waiting = list(mentioned)
        while waiting:
            if (tenv := waiting.pop()) not in self._defined:
                self._defined.add(tenv)
                owed[tenv], inner = self._extension(tenv)
                waiting += inner
        rows = []
        for tenv in sorted(owed, key=self._numbers.__getitem__):
            name = f"{TENV}{self._numbers[tenv]}"
            rows += named_rows([("  where ", ""), (name, "env")], owed[tenv], page)
        return rows

    def _type(self, type_: Type | Scheme) -> Doc:
        return type_doc(written(type_, self._names))

    def _tenv(self, tenv: Environment) -> TermDoc:
        unseen = []
        frame: Environment | None = tenv
        while frame and frame not in self._tenvs:
            unseen.append(frame)
            frame = frame.parent
        for frame in reversed(unseen):
            whole = self._extension(frame)
            if not self._is_inline or whole.doc.size > _INLINE:
                self._numbers[frame] = len(self._numbers)
                whole = TermDoc(Text(f"{TENV}{self._numbers[frame]}", "env"), [frame])
            self._tenvs[frame] = whole
        return self._tenvs[tenv]

    def _extension(self, tenv: Environment) -> TermDoc:
        """A tenv as an extension of its parent. In tenv0, a name with no type is left out."""
        bindings = [
            Group([Text(f"{name}="), self._type(cast("Type | Scheme", bound))])
            for name, bound in tenv.bindings.items()
            if not isinstance(bound, Exception)
        ]
        listed = [Group([one, Text(",")]) for one in bindings[:-1]] + bindings[-1:]
        frame = Group([Text("["), Group(separated(listed, Break(size=0, lazy=True))), Text("]")])
        if tenv.parent is None:
            return TermDoc(frame, ())
        parent = self._tenvs[tenv.parent]
        return TermDoc(Group([frame, parent.doc]), parent.mentioned)
