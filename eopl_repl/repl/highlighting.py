"""Colours as you type, and the bracket that matches the one at the cursor."""

import re
from collections.abc import Callable
from functools import lru_cache

from prompt_toolkit.application import get_app
from prompt_toolkit.document import Document
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.layout.processors import Processor, Transformation, TransformationInput
from prompt_toolkit.layout.utils import explode_text_fragments
from prompt_toolkit.lexers import Lexer
from pygments import token

from eopl_repl.render.lexers import EoplLexer
from eopl_repl.repl.brackets import brackets_of
from eopl_repl.repl.style import fragments, look
from eopl_repl.repl.typed import code_of
from eopl_repl.session.state import Session
from eopl_repl.settings import Settings
from eopl_repl.syntax.rows import visible

_LONGEST = 20_000  # characters; a longer paste stays plain, so that keys still answer at once
_COMMAND = re.compile(r"^[ \t]*:[\w?-]*", re.MULTILINE)
_ROLES = {
    token.Keyword: "program heading",
    token.Operator: "program",
    token.Literal: "value",
    token.Comment: "reason",
}


class Highlighter(Lexer, Processor):
    """The lexer colours the text. The processor adds what depends on the cursor."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._analyse = lru_cache(maxsize=1)(self._analysed)

    def invalidation_hash(self) -> Settings:
        return self._session.settings

    def lex_document(self, document: Document) -> Callable[[int], StyleAndTextTuples]:
        roles = self._analyse(document.text, self._session.settings)[0]

        def line(number: int) -> StyleAndTextTuples:
            start = document.translate_row_col_to_index(number, 0)
            # prompt_toolkit spells out the common controls, but not those that reorder text.
            text = [c if c < "\xa0" or visible(c) == c else "?" for c in document.lines[number]]
            return fragments(zip(text, roles[start : start + len(text)], strict=True))

        return line

    def apply_transformation(self, transformation_input: TransformationInput) -> Transformation:
        _, document, number, to_display, pieces, _, _ = transformation_input.unpack()
        partners = self._analyse(document.text, self._session.settings)[1]
        at = document.cursor_position
        near = [at - 1, at] if document.char_before_cursor in ")]" else [at, at - 1]
        bracket = next((offset for offset in near if offset in partners), None)
        if bracket is None or get_app().is_done:
            return Transformation(pieces)
        pieces = explode_text_fragments(pieces)
        for offset in (bracket, partners[bracket]):
            row, column = document.translate_index_to_position(offset)
            if row == number:
                pieces[to_display(column)] = (look("env changed next"), document.text[offset])
        return Transformation(pieces)

    def _analysed(self, text: str, settings: Settings) -> tuple[list[str], dict[int, int]]:
        """Each character's role and each bracket's partner. The settings only key the cache."""
        roles = [""] * len(text)
        if len(text) > _LONGEST:
            return roles, {}
        code = code_of(self._session, text)
        lexer = EoplLexer(lang=code.settings.lang)
        for start, kind, word in lexer.get_tokens_unprocessed(code.text):
            role = next((_ROLES[family] for family in kind.split() if family in _ROLES), "")
            roles[start : start + len(word)] = [role] * len(word)
        for command in _COMMAND.finditer(text):
            roles[command.start() : command.end()] = ["env"] * len(command[0])
        brackets = brackets_of(code)
        for offset in brackets.stray:
            roles[offset] = "error"
        return roles, brackets.partners
