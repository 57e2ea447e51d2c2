"""A text cut into entries, each of which is classified once: as work, as code or as words."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from eopl_repl.checker.document import plain_form, prose, sentences
from eopl_repl.checker.document.extents import Extents
from eopl_repl.checker.document.sentences import Told, When
from eopl_repl.languages.language import Language
from eopl_repl.syntax.source import Source, Span

_ROW = re.compile(r"[ \t]*+([^\n\r]*+)(?:\r\n?|\n|\Z)")
_TITLE = re.compile(r"#.*|[^\W\d][^=<«\[\n]*+|[0-9]++[.)][\w .:)]*+")  # at the top of a file
_TITLES = re.compile(rf"(?:\s*+(?:{_TITLE.pattern}|[;%].*)$)*+\s*+(?P<next>.*)", re.MULTILINE)
_NAME_AND_VALUE = re.compile(r"[a-z]\w*\s+=\s*-?[0-9]")
_STEP_LIKE = re.compile(  # in a comment
    rf"[;%/#]++\s*+(?:{prose.SIGN.pattern}(?!=)|[-⌈]?\(.*[)⌉]\s*+(?:=|$)|{sentences.CONSTANT}\s*$)"
)
_HAS_VALUE = re.compile(rf"(?s)(?:.*=)?\s*(?:{sentences.CONSTANT}\.?|'.*|error.*|\(proc.*)")
_PROMPT = re.compile(r"(?:[-*+>]|[0-9] \]=>) +(?=\S)")  # or a bullet
# It only leads on to the next step, or to the premises.
_DOWN = re.compile(r"(?:[↓⇩⬇]|etc\.?|(?:\|\s+){1,5}[vV]|\||(?:because|since):?)[ \t]*(?:\r?\n|\Z)")
_NAMING = re.compile(r"[^\W\d][^\s()]*+ += (?=\()")  # It names what a chain is about.
_SIGNED_ROW = re.compile(r"[ \t]*+= ")
_LAST_WORD = re.compile(r"([a-z]{3,})[.?!]")
_KIND_OF_PROCESS = re.compile(r"(?:=+>|-+>|[→⇒]) *([A-Za-z]{3,}+)[A-Za-z ,.!]*+")
# An interpreter's source, which answers some other question.
_CODE = re.compile(
    r"\((?:define\S*|cases|require|provide|expression|check-\S+|\S+-exp)(?![^\s)])(?!\s*+<<)"
)
_LONGEST_WORDS = 1000  # characters of a row in which work is looked for among words


class Entry(NamedTuple):
    """A row of work, with the further rows that close its brackets or finish its program."""

    span: Span  # It has its = if it begins with one. Remarks in it have become spaces.
    opens: bool = False  # It comes first, or after a heading or another notation.
    is_apart: bool = False  # An empty row or a row of words is above it.
    words: Sequence[str] = ()  # the rows of them since the entry above
    is_introduced: bool = False  # Words lead up to it on its row.
    begins_sentence: bool = False
    is_guess: bool = False  # The sentence that gives it may as well speak of a part.
    is_in_comment: bool = False
    is_ruled: bool = False  # It opens only because a line is drawn above it.

    @property
    def line(self) -> int:
        return self.span.position()[0]

    @property
    def is_among_words(self) -> bool:
        return self.is_introduced or self.begins_sentence

    @property
    def is_signed(self) -> bool:
        """Whether it begins with =, or with an arrow that stands for it."""
        return self.span.text.startswith("=") and not self.span.text.startswith("===")

    @property
    def source(self) -> Source:
        """Its text alone, without the = that it begins with."""
        return self.span._replace(start=self.span.start + self.is_signed).alone()


class Segments(NamedTuple):
    entries: list[Entry]
    code: list[Span]  # of some other program, around the work
    words: list[Span]  # Any claim among them is an aside.
    passed: list[int]  # the lines with words that were passed over


def segments_of(
    source: Source, commented: set[int], language: Language, bound: Collection[str]
) -> Segments:
    """`bound` has the names that a program starts with."""
    return _Segmenter(source, commented, language, bound).segments()


class _Segmenter:
    def __init__(
        self, source: Source, commented: set[int], language: Language, bound: Collection[str]
    ) -> None:
        self._source = source
        self._text = text = source.text
        self._commented = commented
        self._is_parenthesized = language.is_parenthesized
        self._extents = Extents(text, language)
        self._operators = {*bound, *language.keywords(), *self._extents.procedures}
        self._names = set(re.findall(r"(?<!\w)(\w++)\s*+=", text))
        self._has_bars = bool(prose.BAR.search(text))
        self._titles = 0 if self._is_parenthesized else _end_of_titles(text)
        lines = (Span(source, *found.span()).position()[0] for found in prose.BOOKS.finditer(text))
        quoting = [line in commented for line in lines] if commented else []
        self._is_all_in_comments = not self._is_parenthesized and quoting and all(quoting)
        self._entries: list[Entry] = []
        self._code: list[Span] = []
        self._words: list[tuple[int, int]] = []
        self._passed: list[int] = []  # offsets
        self._after_words = -1  # where the row after the last row of words begins
        self._bullet = ""  # that the row above began with
        # What the next entry is to be told of the rows above it.
        self._opens, self._is_apart, self._above = True, False, list[str]()

    def segments(self) -> Segments:
        at = 0
        while at < len(self._text):
            at = self._row(at)
        source = self._source.edited(self._extents.edits)
        entries = [one._replace(span=one.span._replace(source=source)) for one in self._entries]
        kept: list[Entry] = []
        for entry, below in zip(entries, [*entries[1:], None], strict=False):
            is_under_way = not (kept and _HAS_VALUE.fullmatch(kept[-1].span.text[-500:]))
            if (
                entry.is_guess and is_under_way and below and not below.opens
            ):  # It speaks of a part.
                self._words.append(
                    (self._text.rfind("\n", 0, entry.span.start) + 1, entry.span.end)
                )
            else:
                kept.append(entry)
        words = [Span(self._source, *one) for one in sorted(self._words + self._extents.words)]
        offsets = self._passed + self._extents.passed
        return Segments(kept, self._code, words, [self._line(at) for at in offsets])

    def _line(self, offset: int) -> int:
        return Span(self._source, offset, offset).position()[0]

    def _row(self, at: int) -> int:
        """Read the row that begins here, and say where the next one to read begins."""
        found = _ROW.match(self._text, at)
        assert found
        start, row = found.start(1), self._extents.before_remark(found[1])
        if not row:
            self._remark(found[1], start)
            return found.end()
        kind = plain_form.kind_of(row)
        if kind in ("step", "definition", "term") and not self._is_parenthesized:
            if self._is_around_the_work(row, start):
                return self._take_words(start, found.end())
            return self._take_work(start)
        if down := _DOWN.match(self._text, start):
            return down.end()
        if prose.ORNAMENT.fullmatch(row):
            return self._take_words(start, found.end())
        if self._is_title(row, start) or self._ends_sentence(row, at):
            self._passed.append(start)
            return found.end()
        if self._is_around_the_work(row, start):
            end, after = self._extents.of_entry(start)
            self._code.append(Span(self._source, start, end))
            self._passed.append(start)
            self._is_apart = True
            return after
        skip = self._label(row, found.end())
        self._bullet = row[:2] if skip and row[:2] in ("- ", "* ", "+ ") else ""
        return self._after_label(row[skip:], start + skip, found.end())

    def _remark(self, row: str, start: int) -> None:
        self._is_apart |= not row.strip()
        self._opens |= bool(plain_form.HEADING.match(row.lstrip(";%/# \t")))
        if _STEP_LIKE.match(row):
            self._passed.append(start)
        if row.strip():
            self._words.append((start, start + len(row)))

    def _after_label(self, row: str, start: int, after: int) -> int:
        if told := self._told(row):
            self._passed.append(start)
            self._words += [(start, start + told.start), (start + told.end, start + len(row))]
            entry = self._entry(start + told.start, start + told.end)
            self._entries.append(entry._replace(is_introduced=True, is_guess=told.is_guess))
            return after
        work = self._work(row, start) if row else None
        if work is None:
            return self._take_words(start, self._extents.end_of_words(start))
        if work:
            self._passed.append(start)
            self._words.append((start, start + work))
        return self._take_work(start + work, is_introduced=bool(work))

    def _take_words(self, start: int, after: int) -> int:
        self._passed.append(start)
        self._words.append((start, after))
        self._above.append(self._text[start:after].strip())
        self._is_apart, self._after_words = True, after
        return after

    def _take_work(self, start: int, is_introduced: bool = False) -> int:
        end, after = self._extents.of_entry(start)
        is_sentence = bool(prose.SENTENCE.match(self._text, end, after))
        entry = self._entry(start, end)
        self._entries.append(
            entry._replace(is_introduced=is_introduced, begins_sentence=is_sentence)
        )
        return after

    def _entry(self, start: int, end: int) -> Entry:
        entry = Entry(Span(self._source, start, end), self._opens, self._is_apart, self._above)
        self._opens, self._is_apart, self._above = False, False, []
        return entry._replace(is_in_comment=entry.line in self._commented)

    def _is_around_the_work(self, row: str, start: int) -> bool:
        if self._is_parenthesized:
            return False
        is_outside = self._is_all_in_comments and self._line(start) not in self._commented
        is_code = bool(_CODE.match(self._text, start))
        return is_code or bool(is_outside and row.startswith("("))

    def _is_title(self, row: str, start: int) -> bool:
        if start >= self._titles or self._entries:
            return False
        is_number = self._has_bars and plain_form.TREE_NUMBER.fullmatch(row)
        is_term = prose.BOOKS.search(row) and not re.match(r"[A-Za-z]+ [a-z]+ ", row)
        return not (is_number or is_term or prose.DEFINITION.match(row))

    def _ends_sentence(self, row: str, at: int) -> bool:
        """Whether it is the last word of the row of words above it."""
        word = _LAST_WORD.fullmatch(row)
        is_term = word and (word[1] in self._names or word[1] in (*prose.CONSTANTS, "error"))
        return bool(word) and at == self._after_words and not is_term

    def _told(self, row: str) -> Told | None:
        """The step that a row gives among words."""
        if len(row) > _LONGEST_WORDS or prose.BAR.search(row) or prose.SIGN.match(row):
            return None
        is_term = row.startswith("(") and (self._is_parenthesized or ") = " in row)
        if is_term or self._extents.begins_program(row):
            return None
        above = self._entries[-1].span.text if self._entries and not self._opens else ""
        is_under_way = above and not re.match(r"Let |(?i:let:)|\(define", above)
        if is_under_way and not prose.FAILURE.match(row) and (told := sentences.value_in(row)):
            if told.when is not When.MISSING:
                return told
            if prose.is_words(row, self._names) and not _HAS_VALUE.fullmatch(above):
                return told
        return sentences.term_in(row, self._is_program) if self._entries else None

    def _is_program(self, text: str) -> bool:
        """And one that could not be words."""
        if ") is " in text:
            return False
        head = re.match(r"\(+([^\s()]+).*\)$", text)
        if self._is_parenthesized and head and text.count("(") == text.count(")"):
            return head[1] in self._extents.procedures or head[1] in ("if", "cond", *"+-*/")
        is_code = re.match(r"[-+*/]?\(.*[0-9]", text) or self._extents.begins_program(text)
        return bool(is_code and not prose.BOOKS.search(text) and self._extents.parses(text))

    def _label(self, row: str, after: int) -> int:
        """The length of the heading, number or bullet that a row begins with."""
        if self._entries and self._entries[-1].span.text.endswith("="):
            return 0
        if found := prose.LINK.match(row):
            return found.end()
        found = plain_form.HEADING.match(row)
        if not found and self._is_parenthesized and _SIGNED_ROW.match(self._text, after):
            found = _NAMING.match(row)
        if found:
            self._opens = True
            return found.end()
        found = prose.LETTER.match(row) or prose.NUMBER.match(row) or prose.BULLET.match(row)
        if found is None:
            mark = _PROMPT.match(row)
            return mark.end() if mark and (self._is_parenthesized or mark[0] == self._bullet) else 0
        if row[0] == "(" and found[0].strip("() ") in self._extents.procedures:
            return 0
        is_alone = found.end() == len(row)
        if is_alone and re.fullmatch(r"\(\w+\)|\w+\.", row):  # It could be a list, or a last value.
            below = self._text[after : after + 500].lstrip()
            is_first = self._is_apart or not self._entries or row[0] == "("
            if not (is_first and below) or prose.SIGN.match(below):
                return 0
        self._opens |= found.re is prose.LETTER or (is_alone and not row[0].isalpha())
        return found.end()

    def _work(self, row: str, start: int) -> int | None:
        """Where in a row its work begins. None if it is all words."""
        above = self._entries[-1].span.text if self._entries else ""
        kind = _KIND_OF_PROCESS.fullmatch(row)  # as in "=> recursive", under a value
        is_term = kind and kind[1].lower() in (*self._names, *prose.CONSTANTS, "error")
        if kind and not is_term and _HAS_VALUE.fullmatch(above[-500:]):
            return None
        if above and (prose.FAILURE.match(row) or (above.endswith("=") and " " not in row)):
            return 0
        if self._is_parenthesized:
            is_formula = bool(self._above) and not self._is_after_an_empty_row(start)
            is_formula = is_formula and "=" in self._above[-1]
            return prose.datum_in(row[:_LONGEST_WORDS], above, self._operators, is_formula)
        if len(row) > _LONGEST_WORDS:
            is_work = prose.BOOKS.search(row) or "=" in row or not prose.is_words(row[:100], set())
            return 0 if is_work else None
        if prose.BAR.search(row) and not re.search(r"\w-{3}\w|\w+ \w+ -+ \w+ \w+", row):
            return 0
        if (
            plain_form.TREE_NUMBER.fullmatch(row)
            or prose.REFERENCE.match(row)
            or prose.JUMP.match(row)
        ):
            return 0 if self._has_bars else None
        if prose.SIGN.match(row) or self._extents.begins_program(row):
            return 0
        if self._extents.is_broken_definition(row, start) or prose.TURNSTILE.match(row):
            return 0
        if prose.DEFINITION.match(row) and not prose.is_sentence(row):
            return 0
        if not self._entries and _TITLE.fullmatch(row) and not prose.BOOKS.search(row):
            return 0 if _NAME_AND_VALUE.match(self._text, start) else None
        return prose.work_in(row) if prose.is_words(row, self._names) else 0

    def _is_after_an_empty_row(self, start: int) -> bool:
        return "\n" in self._text[self._after_words : start]


def _end_of_titles(text: str) -> int:
    """Above the book's notation, a row with no = and no quote is a title, whatever it is like."""
    found = _TITLES.match(text)
    assert found
    titles, first = text[: found.start("next")], found["next"]
    is_begun = (first.startswith("(") or prose.DEFINITION.match(first)) and prose.BOOKS.search(
        first
    )
    has_an_answer = re.search(r"(?m)^[ \t]*+(?:true|false)[ \t]*+$", titles)
    return len(titles) if is_begun and not has_an_answer else 0
