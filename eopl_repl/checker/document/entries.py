"""A file to its entries: the rows that say something, without the remarks and the prose."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from eopl_repl.checker.document import prose, seams, sentences
from eopl_repl.checker.document.abstract_syntax import in_quotes
from eopl_repl.checker.document.extents import Extents
from eopl_repl.checker.document.markup import (
    QUOTE,
    uncommented,
    untypeset,
    with_results,
    without_html,
    without_markdown,
    without_transcript,
)
from eopl_repl.checker.document.other_notations import in_the_books_notation
from eopl_repl.checker.document.sentences import Told, When
from eopl_repl.errors import ParseError
from eopl_repl.languages.language import Language
from eopl_repl.syntax.source import Source, Span

_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_ROW = re.compile(r"[ \t]*([^\n\r]*)(?:\r\n?|\n|\Z)")
_TITLE = re.compile(r"#.*|[^\W\d][^=<«\[\n]*|[0-9]+[.)][\w .:)]*")  # at the top of a file
_TITLES = re.compile(rf"(?:\s*+(?:{_TITLE.pattern}|[;%].*)$)*+\s*+(?P<next>.*)", re.MULTILINE)
_NAME_AND_VALUE = re.compile(r"[a-z]\w*\s+=\s*-?[0-9]")
_STEP_LIKE = re.compile(  # a comment
    rf"[;%/#]+\s*(?:{prose.SIGN.pattern}(?!=)|[-⌈]?\(.*[)⌉]\s*(?:=|$)|{sentences.CONSTANT}\s*$)"
)
_HAS_VALUE = re.compile(rf"(?s)(?:.*=)?\s*(?:{sentences.CONSTANT}\.?|'.*|error.*|\(proc.*)")
_SCHEME_MARK = re.compile(r"(?:[-*+>]|[0-9] \]=>) +(?=\S)")  # a bullet or a prompt
# It only leads on to the next step, or to the premises.
_DOWN = re.compile(r"(?:[↓⇩⬇]|etc\.?|(?:\|\s+){1,5}[vV]|\||(?:because|since):?)[ \t]*(?:\r?\n|\Z)")
_LAST_WORD = re.compile(r"([a-z]{3,})[.?!]")
_VERDICT = re.compile(r"(?:=+>|-+>|[→⇒]) *([A-Za-z]{3,})[A-Za-z ,.!]*")
# An interpreter's source, which answers some other question.
_CODE = re.compile(r"\((?:define\S*|cases|require|provide|expression|check-\S+|\S+-exp)(?![^\s)])")
_EMPTY_ROWS = re.compile(r"[^\n]*+\n\s*\n[ \t]*")
_SENTENCE = re.compile(r"(?m)^[ \t]*[A-Z][a-z]* [a-z]+ [a-z]+ .*")
_ARITHMETIC = re.compile(r"\([-+*/] [-+*/0-9() ]*\)")
_NEAR = 60  # entries below a bar, among which a premise's expression is looked for


class Entry(NamedTuple):
    """A row, with the further rows that it takes to close its brackets or finish its program."""

    span: Span  # with its = if it begins with one. Remarks in it have become spaces
    opens: bool = False  # it comes first, or after a heading or another notation
    is_apart: bool = False  # an empty row or a row of words is above it
    is_introduced: bool = False  # words lead up to it on its row
    is_ruled: bool = False  # it opens only because a rule is drawn above it

    @property
    def line(self) -> int:
        return self.span.place().line

    @property
    def is_signed(self) -> bool:
        """Whether it begins with =, or with an arrow that stands for it."""
        return self.span.text.startswith("=") and not self.span.text.startswith("===")

    @property
    def source(self) -> Source:
        """Its text alone, without the = that it begins with."""
        source, start, end = self.span
        return source.edited([(0, start + self.is_signed, ""), (end, len(source.text), "")])


class Sheet(NamedTuple):
    entries: list[Entry]
    passed: list[int]  # the lines with words that were passed over
    is_in_comments: bool


def read_sheet(source: Source, language: Language) -> Sheet:
    if code := _COLOUR.search(source.text):
        hint = "Copy the text as it looks on the screen, or save a trace with -o FILE."
        raise ParseError("This is a terminal's colour code", Span(source, *code.span()), hint)
    source = source.edited((*end.span(), "\n") for end in re.finditer(r"\r(?!\n)", source.text))
    if not language.keeps_state:  # where there are strings and quasiquotes, these marks are code
        source = without_markdown(untypeset(without_html(source)))
    else:
        source = without_transcript(source)
    source, is_in_comments = uncommented(source, keep_code=language.keeps_state)
    if language.keeps_state:
        source = with_results(source)
    else:
        source = in_quotes(in_the_books_notation(source), language)
    reader = _Reader(source, language)
    return Sheet(*reader.read(), is_in_comments)


class _Reader:
    def __init__(self, source: Source, language: Language) -> None:
        self._source = source
        self._text = source.text
        self._extents = Extents(source.text, language)
        self._names = set(re.findall(r"(?<!\w)(\w++)\s*+=", source.text))
        self._has_bars = bool(prose.BAR.search(source.text))
        self._titles = _end_of_titles(source.text)
        self._entries: list[Entry] = []
        self._claims: list[int] = []  # entries that are steps only if they come last
        self._is_scheme = language.keeps_state
        self._after_words = -1  # where the row after the last row of words begins
        self._bullet = ""  # that the row above began with
        self._passed: list[int] = []  # offsets
        self._opens, self._is_apart = True, False

    def read(self) -> tuple[list[Entry], list[int]]:
        at = 0
        while at < len(self._text):
            at = self._row(at)
        source = self._source.edited(self._extents.edits)
        entries = [one._replace(span=one.span._replace(source=source)) for one in self._entries]
        idle = {n for n in self._claims if n + 1 < len(entries) and not entries[n + 1].opens}
        kept, rules = _across_seams([one for n, one in enumerate(entries) if n not in idle])
        passed = self._passed + [one.span.start for one in (*rules, *(entries[n] for n in idle))]
        return kept, sorted(
            {Span(source, at, at).place().line for at in passed + self._extents.passed}
        )

    def _row(self, at: int) -> int:
        """Read the row that begins here, and say where the next one to read begins."""
        found = _ROW.match(self._text, at)
        assert found
        start, row = found.start(1), self._extents.before_remark(found[1])
        if not row:
            self._is_apart |= not found[1].strip()
            self._opens |= bool(prose.HEADING.match(found[1].lstrip(";%/# \t")))
            self._passed += [start] * bool(_STEP_LIKE.match(found[1]))
            return found.end()
        if down := _DOWN.match(self._text, start):
            return down.end()
        if prose.ORNAMENT.fullmatch(row) or self._is_page_number(row, start):
            self._passed.append(start)
            self._is_apart = True
            return found.end()
        if self._is_title(row, start) or self._ends_sentence(row, at):
            self._passed.append(start)
            return found.end()
        if not self._is_scheme and _CODE.match(row):
            self._passed.append(start)
            self._is_apart = True
            return self._extents.of_entry(start)[1]
        skip = self._label(row, found.end())
        self._bullet = row[:2] if skip and row[:2] in ("- ", "* ", "+ ") else ""
        if told := self._told(row[skip:]):
            self._passed.append(start)
            self._claims += [len(self._entries)] * (told.when is not When.ALWAYS)
            self._enter(start + skip + told.start, start + skip + told.end, is_introduced=True)
            return found.end()
        work = self._work(row[skip:], start + skip) if row[skip:] else None
        if work is None:
            self._passed.append(start)
            self._is_apart = True
            self._after_words = self._extents.end_of_words(start)
            return self._after_words
        if work:
            self._passed.append(start)
        start += skip + work
        end, after = self._extents.of_entry(start)
        self._enter(start, end, bool(work))
        return after

    def _is_title(self, row: str, start: int) -> bool:
        if start >= self._titles or self._entries or self._is_scheme:
            return False
        is_number = self._has_bars and prose.TREE_NUMBER.fullmatch(row)
        is_term = prose.BOOKS.search(row) and not re.match(r"[A-Za-z]+ [a-z]+ ", row)
        return not (is_number or is_term or prose.DEFINITION.match(row))

    def _has_turnstile(self, row: str) -> bool:
        return not self._is_scheme and bool(prose.TURNSTILE.match(row))

    def _is_page_number(self, row: str, start: int) -> bool:
        """It stands alone, well below a value, where no step is left to take."""
        if not (self._entries and re.fullmatch("[0-9]{1,3}", row)):
            return False
        above, below = self._entries[-1].span, self._text[start + len(row) : start + 500].lstrip()
        is_alone = _EMPTY_ROWS.fullmatch(self._text, above.end, start)
        is_over = _HAS_VALUE.fullmatch(above.text) and not prose.DEFINITION.match(above.text)
        return bool(is_alone and is_over and not (self._opens or prose.SIGN.match(below)))

    def _ends_sentence(self, row: str, at: int) -> bool:
        """Whether it is the last word of the row of words above it."""
        word = _LAST_WORD.fullmatch(row)
        is_term = word and (word[1] in self._names or word[1] in (*prose.CONSTANTS, "error"))
        return bool(word) and at == self._after_words and not is_term

    def _enter(self, start: int, end: int, is_introduced: bool) -> None:
        span = Span(self._source, start, end)
        self._entries.append(Entry(span, self._opens, self._is_apart, is_introduced))
        self._opens = self._is_apart = False

    def _told(self, row: str) -> Told | None:
        """The step that a row gives among words."""
        if prose.BAR.search(row) or prose.SIGN.match(row) or self._extents.begins_program(row):
            return None
        above = self._entries[-1].span.text if self._entries and not self._opens else None
        is_under_way = (
            above and not re.match("Let |(?i:let:)", above) and not prose.FAILURE.match(row)
        )
        if above and is_under_way and (told := sentences.value_in(row)):
            if told.when is not When.MISSING:
                return told
            if prose.is_words(row, self._names) and not _HAS_VALUE.fullmatch(above):
                return told
        return sentences.term_in(row, self._is_program) if self._entries else None

    def _is_program(self, text: str) -> bool:
        """And one that could not be words."""
        head = re.match(r"\(+([^\s()]+).*\)$", text)
        if self._is_scheme and head and text.count("(") == text.count(")"):
            return head[1] in self._extents.procedures or head[1] in ("if", "cond", *"+-*/")
        is_code = re.match(r"[-+*/]?\(.*[0-9]", text) or self._extents.begins_program(text)
        return bool(is_code and not prose.BOOKS.search(text) and self._extents.parses(text))

    def _label(self, row: str, after: int) -> int:
        """The length of the number or bullet that a row begins with."""
        if self._entries and self._entries[-1].span.text.endswith("="):
            return 0
        if found := prose.LINK.match(row):
            return found.end()
        if found := prose.HEADING.match(row):
            self._opens = True
            return found.end()
        found = prose.LETTER.match(row) or prose.NUMBER.match(row) or prose.BULLET.match(row)
        if found is None:
            mark = _SCHEME_MARK.match(row)
            return mark.end() if mark and (self._is_scheme or mark[0] == self._bullet) else 0
        if row[0] == "(" and found[0].strip("() ") in self._extents.procedures:
            return 0
        is_alone = found.end() == len(row)
        if is_alone and re.fullmatch(r"\(\w+\)|\w+\.", row):  # it could be a list, or a last value
            below = self._text[after : after + 500].lstrip()
            is_first = self._is_apart or not self._entries or row[0] == "("
            if not (is_first and below) or prose.SIGN.match(below):
                return 0
        self._opens |= found.re is prose.LETTER or (is_alone and not row[0].isalpha())
        return found.end()

    def _is_verdict(self, row: str) -> bool:
        """As in "=> recursive", under a value."""
        said = _VERDICT.fullmatch(row)
        if not (said and self._entries and _HAS_VALUE.fullmatch(self._entries[-1].span.text)):
            return False
        return said[1].lower() not in (*self._names, *prose.CONSTANTS, "error")

    def _work(self, row: str, start: int) -> int | None:
        """Where in a row its work begins. None if it is all words."""
        if prose.BAR.search(row) and not re.search(r"\w-{3}\w|\w+ \w+ -+ \w+ \w+", row):
            return 0
        if prose.TREE_NUMBER.fullmatch(row) or prose.REFERENCE.match(row) or prose.JUMP.match(row):
            return 0 if self._has_bars else None
        if self._is_verdict(row):
            return None
        if prose.SIGN.match(row) or self._extents.begins_program(row):
            return 0
        if self._extents.is_broken_definition(row, start) or self._has_turnstile(row):
            return 0
        if self._entries and prose.FAILURE.match(row):
            return 0
        if prose.DEFINITION.match(row) and not prose.is_sentence(row):
            return 0
        if not self._entries and _TITLE.fullmatch(row) and not prose.BOOKS.search(row):
            is_rewritten = _NAME_AND_VALUE.match(self._text, start)
            return 0 if is_rewritten else None
        if self._entries and self._entries[-1].span.text.endswith("=") and " " not in row:
            return 0
        return prose.work_in(row) if prose.is_words(row, self._names) else 0


def _end_of_titles(text: str) -> int:
    """Above the book's notation, a row with no = and no quote is a title, whatever it is like."""
    found = _TITLES.match(text)
    assert found
    titles, first = text[: found.start("next")], found["next"]
    rest, is_signed = titles, bool(prose.SIGN.match(text[found.end() :].lstrip()))
    if is_signed:
        # A step leaves less arithmetic than there was, so the first line is no step from these.
        rest = _ARITHMETIC.sub(lambda m: "(" * (m[0].count("(") > first.count("(")), titles)
    is_term = first.startswith("(") and bool(prose.BOOKS.search(first) or "(" not in rest)
    is_term |= (
        first.strip(" .,\r").isdigit() and is_signed and not _SENTENCE.sub("", titles).strip()
    )
    is_begun = is_term or (prose.DEFINITION.match(first) and prose.BOOKS.search(first))
    has_an_answer = re.search(r"(?m)^[ \t]*(?:true|false)[ \t]*$", titles)
    return len(titles) if is_begun and not has_an_answer else 0


def _across_seams(entries: Sequence[Entry]) -> tuple[list[Entry], list[Entry]]:
    """The entries without the rules that are drawn across a chain or between two, and the rules."""
    kept: list[Entry] = []
    rules: list[Entry] = []
    chain: list[str] = []
    for at, entry in enumerate(entries):
        text = entry.span.text
        if _is_rule(text):
            below = entries[at + 1 : at + 2]
            is_across = any(seams.term_goes_on(chain, one.span.text, True) for one in below)
            if is_across or _divides(entries, at):
                rules.append(entry)
                continue
        if at and rules and rules[-1] is entries[at - 1]:
            entry = entry._replace(opens=True, is_ruled=not (entry.opens or rules[-1].opens))
        if entry.opens and seams.term_goes_on(chain, text, entry.is_ruled):
            entry = entry._replace(opens=False, is_apart=False)
        is_new = entry.opens or not chain or not (chain[-1][-1:] == "=" or seams.is_work(chain[-1]))
        if not prose.DEFINITION.match(text):
            chain = [] if is_new and not entry.is_signed else chain
            chain.append(text)
        kept.append(entry)
    return kept, rules


def _is_rule(text: str) -> bool:
    is_work = prose.BOOKS.search(text) or "=" in prose.BAR.sub("", text)
    return bool(prose.BAR.search(text)) and not is_work


def _divides(entries: Sequence[Entry], index: int) -> bool:
    """Whether a rule is drawn between answers or under a title, and is no bar of a tree."""
    text = entries[index].span.text
    below = entries[index + 1 : index + _NEAR]
    if not below or below[0].opens or not any(prose.BOOKS.search(one.span.text) for one in below):
        return not any(mark in text for mark in "()") or bool(prose.BAR.match(text))
    if entries[index].opens or not prose.BAR.fullmatch(text):
        return False
    top = index - 1
    while not (entries[top].opens or entries[top].is_apart):
        top -= 1
    if not (entries[index].is_apart or below[0].is_apart or entries[index - 1].is_signed):
        return False
    quotes = [re.findall(QUOTE, one.span.text) for one in entries[top:index]]
    above = next((found[0] for found in quotes if found), "")
    parts = re.findall(QUOTE, below[0].span.text)
    is_beside = re.search(r"=.*\S  +\(\w+-of", below[0].span.text) and not below[0].is_apart
    if is_beside and any(seams.is_quoted_in(part, above) for part in parts):
        return False  # these are premises, under their conclusion
    wholes = [quote for one in below for quote in re.findall(QUOTE, one.span.text)]
    return not any(seams.is_quoted_in(above, whole) for whole in wholes)
