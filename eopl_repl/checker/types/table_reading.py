"""Finds the tables of section 7.4 in a file, and cuts them into cells."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, NamedTuple

from eopl_repl.checker.terms.nodes import Quote
from eopl_repl.checker.terms.quotes import Quotes
from eopl_repl.checker.types.type_grammar import TypeGrammar, type_grammar
from eopl_repl.errors import EoplError, UsageError
from eopl_repl.languages.language import Language
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Source, Span

CHOPPED = "\n"  # in a cell, where a full row may have ended in the middle of a word

_NAME = r"(?:[tTτ][\w'{}?-]*+|[α-ω][\w'{}]*+)"
_SHORT_NAME = r"[tTτα-ω](?:_.+|[0-9₀-₉]*|.)'*"  # unlike `true`
_HAS_TABLES = re.compile(rf"(?m)[Tt]ype [Vv]|TYPE V|= *+[$`]?{_NAME}[$`]? *+(?:[;%]|\r?$)")
_TITLES = re.compile(
    r"(?i)\W*(?:(?P<expression>(?:sub-?)?expr\w*)|(?P<variable>type v\w*)"
    r"|(?P<equations>equa\w*|constraints?)|(?P<substitution>subst\w*))\W*"
)
_LATER_TITLES = (["expression", "equations"], ["equations", "substitution"])
_BAR = re.compile(r"(?=.*(?:--|──|==))[\s|+:=─-]+")
_STEP = re.compile(r"(?i)\W*+(?:start|step [0-9]+|last step)(?:[^=;]*+(?:;.*)?|  .*)$")
_PROGRAM = re.compile(r"[\s;]*The program is\b")
_NAMING = re.compile(rf"= *+({_NAME})\s*+(?:[;%].*)?$")
NO_TYPE = re.compile(
    r"(?i)(?<!not )(?<!no )\b(?:no (?:such type(?: exists)?|type(?: exists)?|solution)|ill-typed"
    r"|type error|check fails|no substitution can make .*)[.!]?\s*$"
)
_SUPPOSING = re.compile(r"(?i)=|\b(?:if|when|whether|would)\b")
_OTHER_WORK = re.compile(r"-of\b|<<|⊢|\|-|^\W*(?:where\b|=)")
_ERROR = re.compile(r"\s*Error \(ill-typed\)")
_MARKUP = re.compile(r"[$`]|(?<=_)\{(\w+)\}|(\\to|\\rightarrow)\b")
_SIDE_ENDS = re.compile(r"=|, *that\s+is,")


class VariableRow(NamedTuple):
    """A row that gives an expression or a bound variable its type variable."""

    expression: Span
    type: Span


class WrittenEquation(NamedTuple):
    sides: list[Span]  # a = b = c has three
    beside: Span | None = None  # the expression whose rule is to give it


class Part(NamedTuple):
    """`rules` is the table of each expression's equations, and `loose` ones are in no table."""

    kind: Literal["rules", "step", "loose", "type", "no type"]
    span: Span  # its first row
    equations: Sequence[WrittenEquation] = ()
    substitution: Sequence[WrittenEquation] = ()


@dataclass
class WrittenTables:
    """The tables of one program."""

    spans: list[Span] = field(default_factory=list)  # the rows that they take up
    program: Span | None = None  # where it is written above them
    namings: list[VariableRow] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)


def find_tables(source: Source, language: Language) -> list[WrittenTables]:
    if not _HAS_TABLES.search(source.text):
        return []
    try:
        language.typist(Settings())
    except UsageError:  # it has no types
        return []
    return _Finder(source, language).all_tables()


def equations_in(cell: Span, beside: Span | None = None) -> list[WrittenEquation]:
    """Commas outside brackets part them. A number in front and a remark behind are left out."""
    source, start, end = cell
    if remark := re.search(r"[;%](?![^;%]*=)", cell.text) or NO_TYPE.search(cell.text):
        end = start + remark.start()
    if number := re.match(r"\s*(?:\(?[0-9]+[.)]|[-*] |none$)", cell.text):
        start += number.end()
    pieces: list[Span] = []
    for piece in _split(Span(source, start, end), r"[,;]"):
        if pieces and _is_unclosed(pieces[-1].text):
            pieces[-1] = pieces[-1].to(piece)
        else:
            pieces.append(piece)
    return [WrittenEquation(_split(piece, "="), beside) for piece in pieces if piece.text]


def cell_of(pieces: Sequence[Span], full: int = 0) -> Span:
    """The pieces as one text without markup. `full` is the width of their column, if known."""
    source = pieces[0].source
    edits = [(0, pieces[0].start, "")]
    for above, below in pairwise(pieces):
        is_chopped = 0 < full == len(above.text) and not below.text[:1].isspace()
        edits.append((above.end, below.start, CHOPPED if is_chopped else " "))
    cell = source.edited([*edits, (pieces[-1].end, len(source.text), "")])
    marks = _MARKUP.finditer(cell.text)
    cell = cell.edited((*mark.span(), "->" if mark[2] else mark[1] or "") for mark in marks)
    return _stripped(Span(cell, 0, len(cell.text)))


def is_expression(cell: Span, quotes: Quotes) -> bool:
    try:
        quotes.expression(Quote(cell, cell))
    except EoplError:
        return False
    return True


def _is_unclosed(text: str) -> bool:
    return sum(map(text.count, "([{")) > sum(map(text.count, ")]}"))


def _stripped(span: Span) -> Span:
    start = span.end - len(span.text.lstrip())
    return Span(span.source, start, start + len(span.text.strip()))


def _split(span: Span, separator: str | re.Pattern[str]) -> list[Span]:
    found = re.compile(separator).finditer(span.source.text, span.start, span.end)
    ends = [span.start, *(at for one in found for at in one.span()), span.end]
    pairs = zip(ends[::2], ends[1::2], strict=True)
    return [_stripped(Span(span.source, start, end)) for start, end in pairs]


class _Columns:
    """Those of one table. Each holds, for every row, its piece of that row or None."""

    def __init__(self, header: Span) -> None:
        self.separator = r"\|" if "|" in header.text else r"\t+" if "\t" in header.text else ""
        cells = _split(header, self.separator or r"\s{2,}")
        self._places = [place for place, cell in enumerate(cells) if cell.text]
        titles = [_TITLES.fullmatch(cells[place].text) for place in self._places]
        self.titles = [title.lastgroup or "" for title in titles if title] if all(titles) else []
        self._starts = [cells[place].start - header.start for place in self._places]
        self.widths: dict[str, int] = {}
        self.pieces: dict[str, list[Span | None]] = {title: [] for title in self.titles}

    def measure(self, bar: Span) -> None:
        if not self.separator:
            self.widths = dict(zip(self.titles, map(len, bar.text.split()), strict=False))

    def cut(self, row: Span) -> dict[str, Span]:
        """In plain columns, a piece keeps its indentation."""
        if self.separator:
            cells = dict(enumerate(_split(row, self.separator)))
            places = zip(self.titles, self._places, strict=True)
            return {title: cells[at] for title, at in places if at in cells and cells[at].text}
        chunks = [chunk for chunk in _split(row, r"\s{2,}") if chunk.text]
        pieces: dict[str, Span] = {}
        for chunk in chunks:
            column = sum(start <= chunk.start - row.start + 2 for start in self._starts[1:])
            start = min(chunk.start, row.start + self._starts[column])
            first = pieces.get(self.titles[column], chunk._replace(start=start))
            pieces[self.titles[column]] = first.to(chunk)
        is_misaligned = len(pieces) < len(chunks) == len(self.titles)
        if is_misaligned and chunks[-1].text[0] not in "=;%":
            return dict(zip(self.titles, chunks, strict=True))
        return pieces

    def cells(self, title: str) -> Iterator[tuple[int, Span]]:
        """Each with the number of the row where it begins, since a cell may take several."""
        rows = {at: piece for at, piece in enumerate(self.pieces.get(title, ())) if piece}
        if not rows:
            return
        numbers, pieces = list(rows), list(rows.values())
        texts, full = [piece.text for piece in pieces], self.widths.get(title, 0)
        if title == "variable":
            starts = [n for n in range(1, len(texts)) if _is_new_name(texts[n - 1 : n + 1], full)]
        elif title == "expression":  # it begins where the cell beside it does
            beside = {at for at, _ in self.cells(self.titles[1])}
            starts = [n for n, at in enumerate(numbers) if n and (at in beside or self.separator)]
        else:
            starts = list(_new_equations(texts))
        for start, end in pairwise([0, *starts, len(pieces)]):
            yield numbers[start], cell_of(pieces[start:end], full)


def _is_new_name(texts: Sequence[str], full: int) -> bool:
    """It is not, where a narrow column has chopped a long name or `int, in tenv0`."""
    above, text = texts
    is_chopped = len(above) == full and not re.match(rf"{_NAME}|int", text)
    return not (is_chopped or text.strip() == "tenv0")


def _new_equations(texts: Sequence[str]) -> Iterator[int]:
    """Each after the first begins at the margin, between the last = sign and its own."""
    signs = [n for n, text in enumerate(texts) if "=" in text]
    for last, sign in pairwise(signs):
        rows = range(last + 1, sign + 1)
        if at_margin := [n for n in rows if re.match(r"[^\s=]|\s*[0-9]+\.", texts[n])]:
            yield at_margin[-1]
        elif not texts[sign].lstrip().startswith("="):
            yield sign


def _conclusion(grammar: TypeGrammar) -> re.Pattern[str]:
    """The words that lead up to the program's type, where a type follows them."""
    words = "|".join(map(re.escape, grammar.words))
    connectives = "|".join(map(re.escape, grammar.connectives))
    return re.compile(
        r"(?i)\s*(?:(?:so|thus|hence|therefore),? )?"
        r"(?:(?:the |its )?(?:final )?(?:type(?: of (?:the|this)(?: whole)? \w+)?|answer|result)"
        r"(?: is:?|:)|(?:the (?:whole )?(?:program|expression)|it) has (?:the )?type)"
        rf"(?=[ (\[]*(?:$|->|(?:{words}|[tτ]_?\w[0-9]*|\w)\b(?! [a-z]{{2}})))"
        rf"|\s*The type is(?=[ (]*(?:{connectives}) )"
    )


class _Finder:
    def __init__(self, source: Source, language: Language) -> None:
        self._grammar = type_grammar(language)
        self._conclusion = _conclusion(self._grammar)
        ends = pairwise([*source.line_starts, len(source.text)])
        self._rows = [Span(source, a, a + len(source.text[a:b].rstrip())) for a, b in ends]
        self._at = 0
        self._quotes = Quotes(language)
        self._keywords = {*language.keywords(), "("}
        self._found: list[WrittenTables] = []
        self._tables = WrittenTables()
        self._names: set[str] = set()
        self._is_near = False  # only words stand between the last claimed row and this one
        self._above: list[Span] = []  # rows that may begin an expression which ends further down
        self._was_near = False  # the first of those rows

    def all_tables(self) -> list[WrittenTables]:
        while self._at < len(self._rows):
            start, row = self._at, self._rows[self._at]
            self._at += 1
            if not row.text:
                self._above = []
            elif self._take(row):
                self._tables.spans += [one for one in self._rows[start : self._at] if one.text]
                self._is_near, self._above = True, []
            else:
                if not self._above:
                    self._was_near = self._is_near
                if self._above or self._keywords.intersection(self._quotes.scan(row.text)[:1]):
                    self._above.append(row)
                self._is_near = self._is_near and not re.search(r"[0-9=(]", row.text)
        return [tables for tables in self._found if tables.parts]

    @property
    def _is_open(self) -> bool:
        """Whether the latest rows have named a real expression, so that equations may follow."""
        return bool(self._found) and self._found[-1] is self._tables

    def _take(self, row: Span) -> bool:
        """Whether the row belongs to the tables. It may take the rows below it too."""
        cell, columns, parts = cell_of([row]), _Columns(row), self._tables.parts
        goes_on = self._is_open and self._is_near
        if columns.titles[:2] == ["expression", "variable"]:
            self._variables(row, columns)
        elif self._is_open and columns.titles in _LATER_TITLES:
            self._fill(columns)
            self._equations(row, columns)
        elif self._program(row):
            return True
        elif goes_on and _STEP.match(row.text):
            reason = cell_of([row, *self._next_rows(r"\s*;|\s{8}")])
            if NO_TYPE.search(" ".join(reason.text.replace(";", " ").split())):
                parts.append(Part("no type", row))
        elif goes_on and _ERROR.match(row.text):
            self._next_rows(r"\s*\S")
            parts.append(Part("no type", row))
        elif goes_on and (found := self._conclusion.match(cell.text)):
            cell = cell_of([row, *self._next_rows(r"\s+\S")])
            end = cell.start + len(cell.text.removesuffix("."))
            sides = _split(Span(cell.source, cell.start + found.end(), end), _SIDE_ENDS)
            parts.append(Part("type", row, [WrittenEquation(sides)]))
        elif goes_on and self._is_equation(cell):
            cell = cell_of([row, *self._next_rows(r"\s*[$`]?=")])
            parts.append(Part("loose", row, equations_in(cell)))
            if NO_TYPE.search(cell.text):
                parts.append(Part("no type", row))
        elif goes_on and NO_TYPE.search(cell.text) and not _SUPPOSING.search(cell.text):
            parts.append(Part("no type", row))
        else:
            return self._naming(row, cell)
        return True

    def _begin(self) -> None:
        self._tables, self._names = WrittenTables(), set()

    def _program(self, row: Span) -> bool:
        """Our own tables begin with it, where they cut it short."""
        found, start = _PROGRAM.match(row.text), self._at
        if not found or NO_TYPE.search(row.text):
            return False
        below = self._next_rows(rf"(?!{_PROGRAM.pattern})\s*\S")
        below = [one._replace(start=one.end - len(one.text.lstrip("; "))) for one in below]
        cell = cell_of([row._replace(start=row.start + found.end()), *below])
        if not is_expression(cell, self._quotes):
            self._at = start
            return False
        self._begin()
        self._tables.program = cell
        return True

    def _next_rows(self, beginning: str) -> list[Span]:
        """It takes the rows that begin so, as far as a table."""
        start = self._at
        while self._at < len(self._rows):
            row = self._rows[self._at]
            if not re.match(beginning, row.text) or len(_Columns(row).titles) > 1:
                break
            self._at += 1
        return self._rows[start : self._at]

    def _is_equation(self, cell: Span) -> bool:
        """Whether one side is a type. A name at the end may be that of a new expression."""
        sides = re.split(r"[;%]", cell.text)[0].split("=")
        if len(sides) < 2 or _OTHER_WORK.search(cell.text):
            return False
        for side in sides[:1] if _NAMING.search(cell.text) else sides:
            words = re.findall(r"[^\W\d][\w']*", side.replace("_", ""))
            has_connective = any(word in self._grammar.connectives for word in words)
            is_call = re.search(r"\w\s+\w", side) and not has_connective
            if words and not is_call and all(map(self._is_type_word, words)):
                return True
        return False

    def _is_type_word(self, word: str) -> bool:
        is_known = word in self._names or word in self._grammar.words
        return is_known or bool(re.fullmatch(_SHORT_NAME, word))

    def _naming(self, row: Span, cell: Span) -> bool:
        """A row like `(f x) = t3`."""
        found = _NAMING.search(cell.source.text)
        if not found or _OTHER_WORK.search(cell.text):
            return False
        above, expression = [], _stripped(Span(cell.source, 0, found.start()))
        if self._above:
            whole = cell_of([*self._above, row])
            joined = whole._replace(end=whole.end - (cell.end - expression.end))
            if is_expression(joined, self._quotes) or not is_expression(expression, self._quotes):
                above, expression = self._above, joined
        if self._tables.parts or not (self._was_near if above else self._is_near):
            self._begin()
        self._tables.spans += above
        self._name(VariableRow(expression, Span(cell.source, *found.span(1))))
        is_telling = re.fullmatch(_SHORT_NAME, found[1]) and re.search(r"[ (]", expression.text)
        if is_telling and not self._is_open and is_expression(expression, self._quotes):
            self._found.append(self._tables)
        return True

    def _name(self, naming: VariableRow) -> None:
        self._tables.namings.append(naming)
        self._names.add(naming.type.text.replace("_", ""))

    def _variables(self, header: Span, columns: _Columns) -> None:
        if self._tables.namings or self._tables.parts or not self._is_near:
            self._begin()
        if not self._is_open:
            self._found.append(self._tables)
        self._fill(columns)
        expressions = dict(columns.cells("expression"))
        for at, name in columns.cells("variable"):
            self._name(VariableRow(expressions.get(at, name), name))
        if "equations" in columns.titles:
            self._equations(header, columns)

    def _equations(self, header: Span, columns: _Columns) -> None:
        expressions = dict(columns.cells("expression"))
        left, right = list(columns.cells("equations")), list(columns.cells("substitution"))
        equations, beside = [], None
        for at, cell in left:
            beside = expressions.get(at, beside)
            equations += equations_in(cell, beside)
        substitution = [equation for _, cell in right for equation in equations_in(cell)]
        parts = self._tables.parts
        is_step = "substitution" in columns.titles
        parts.append(Part("step" if is_step else "rules", header, equations, substitution))
        parts += [Part("no type", cell) for _, cell in left + right if NO_TYPE.search(cell.text)]

    def _fill(self, columns: _Columns) -> None:
        """After an empty row, the table goes on only if its last column does."""
        below = [row.text for row in self._rows[self._at : self._at + 2]]
        if len(below) == 2 and re.fullmatch(r"[a-z ]+", below[0]) and _BAR.fullmatch(below[1]):
            self._at += 1  # the titles of narrow columns take two rows
        after_gap = False
        for at in range(self._at, len(self._rows)):
            row = self._rows[at]
            if not row.text:
                after_gap = True
                continue
            pieces = columns.cut(row)
            is_in_table = re.search(columns.separator, row.text) or _BAR.fullmatch(row.text)
            if self._ends_table(row) or not is_in_table:
                break
            if after_gap and (columns.separator or columns.titles[-1] not in pieces):
                break
            if _BAR.fullmatch(row.text):
                columns.measure(row)
            else:
                for title in columns.titles:
                    columns.pieces[title].append(pieces.get(title))
            self._at, after_gap = at + 1, False

    def _ends_table(self, row: Span) -> bool:
        beginnings = (_STEP, self._conclusion, _ERROR, _PROGRAM)
        return any(one.match(row.text) for one in beginnings) or len(_Columns(row).titles) > 1
