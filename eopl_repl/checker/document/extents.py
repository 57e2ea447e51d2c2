"""How far an entry runs, and the remarks that are inside it."""

import re

from eopl_repl.checker.document import plain_form, prose, sentences
from eopl_repl.checker.document.markup import CLOSE_QUOTE, OPEN_QUOTE, QUOTE, blanked
from eopl_repl.errors import EoplError, ParseError
from eopl_repl.languages.language import Language
from eopl_repl.syntax.source import Source
from eopl_repl.syntax.typography import Edit

_NEXT_ROW = re.compile(r"[^\n\r]*(?:\r\n?|\n|\Z)")
_GOES_ON = re.compile(r"[ \t]*(?:in|then|else)(?![\w?-])")
_NEW_STEP = re.compile(r"[ \t]*(?:=\s|(?i:where|let|store) \S+ = ?\[)")
_INTRODUCER = r"(?i:let|where|with|and|store)"
_SPACE = r"(?:\s|[;%][^\n\r]*+)"
_BROKEN = re.compile(rf"{_INTRODUCER}{_SPACE}++{prose.NAME}{_SPACE}*+=")
_OWES_A_SIGN = re.compile(
    rf"(?:(?:^|[\s(]){_INTRODUCER}\s+(?:ρ|rho|sigma|\w)[0-9']*|(?:^|\s)(?i:let|where))\s*$"
)
_AFTER_FAILURE = re.compile(
    r"(?i)[ \t]*(?:=|(?:let|where|store) \S+ =|store:? \["
    r"|(?:\w+[.)] )?[-⌈⌊]?\((?!\w+\):)"
    rf"|{prose.BAR.pattern}|tree [0-9]"
    rf"|{plain_form.HEADING.pattern.removeprefix('(?i)')})"
)
_DRAWN = re.compile(r"(?:<?[-─]{2,}[+.'┐┘]|[|│])(?=[ \t]*(?![^\n\r]))")
_AFTER_DATUM = re.compile(
    rf"(?!where )(?:(?:{prose.SIGN.pattern}) *+(?=[a-z]++ [a-z0-9]))?[^\W\d][^\n\r]*+"
)
_SCHEMES_CONSTANTS = {"nil", "null", "empty", "true", "false"}
_LONGEST = 5000  # characters of a program that is parsed again for each further row


class Extents:
    def __init__(self, text: str, language: Language) -> None:
        self._text = text
        self._language = language
        self.edits: list[Edit] = []  # that take the remarks out, and keep every offset
        self.passed: list[int] = []  # where words follow a term
        self.words: list[tuple[int, int]] = []  # the stretches of those, and of remarks
        self.procedures = set(re.findall(r"\(define\s+\(?([^\s()]+)", text))
        self._unclosed = 0  # up to here, it is known that a search for a closer may find none
        has_strings = language.is_parenthesized
        self._remark = re.compile(";" if has_strings else r"[;%]|(?<!\S)#+[ \t]|(?<!\S)//")
        whole = r'"(?:[^"\\]|\\.)*+"|#\\.' if has_strings else QUOTE
        opener, closer = ("", "") if has_strings else (f"|{OPEN_QUOTE}", f"|{CLOSE_QUOTE}")
        self._token = re.compile(
            rf"(?P<whole>{whole})|(?P<remark>(?:{self._remark.pattern})[^\n\r]*)"
            rf"|(?P<failure>=[ \t]*{prose.FAILURE.pattern}[^\n\r]*)|(?P<row>\r\n?|\n|\Z)"
            rf"|(?P<open>[(\[{{⌈⌊]{opener})|(?P<close>[)\]}}⌉⌋]{closer})|(?P<gap>[ \t]+)"
        )
        self._keywords = set() if has_strings else set(language.keywords()) - {"in", "then", "else"}

    def before_remark(self, row: str) -> str:
        found = self._remark.search(row)
        return row[: found.start() if found else None].strip()

    def begins_program(self, row: str) -> bool:
        """Whether a row that begins with a keyword is code, though it may be faulty."""
        word = re.match(r"[\w?*-]+", row)
        if word is None or word[0] not in self._keywords:
            return False
        if re.search(r"[\w?-]\(| = |^\w+ \(\w", row):
            return self.parses(row) is not False or not self._has_a_phrase(row)
        parses = self.parses(row)
        return bool(parses or (parses is None and re.search("[0-9(]", row)))

    def _has_a_phrase(self, row: str) -> bool:
        """Outside brackets, no program has three names in a row."""
        words = re.sub(r"\([^()]*\)", " () ", row).split()
        keywords = self._language.keywords()
        kinds = "".join("w" if word.isalpha() and word not in keywords else "." for word in words)
        return "www" in kinds

    def is_broken_definition(self, row: str, start: int) -> bool:
        """Whether a row is only the first words of one."""
        return "=" not in row and bool(_BROKEN.match(self._text, start))

    def end_of_words(self, start: int) -> int:
        """Where the row after a sentence begins. A program that it states may take more rows."""
        after = self._after(start)
        if re.search(r"=|\bif .*\(", self._text[start:after]):
            while _GOES_ON.match(self._text, after):
                row = self._text[after : self._after(after)]
                if prose.BOOKS.search(row):
                    break
                self.passed.append(after)
                after += len(row)
        return after

    def of_entry(self, start: int) -> tuple[int, int]:
        """Where it ends, and where the next row begins."""
        text, first = self._text, len(self.edits)
        if not prose.BAR.match(text, start) and (sign := prose.SIGN.match(text, start)):
            self.edits.append((*sign.span(), "=".ljust(len(sign[0]))))
        if prose.FAILURE.match(text, start):
            end, after = self._after(start), self._after_failure(start)
        else:
            end, after = self._balanced(start)
        while self._goes_on(self._kept(start, end, first), after) and after < len(text):
            end, after = self._balanced(after)
        return start + len(self._kept(start, end, first).rstrip()), after

    def _kept(self, start: int, end: int, first: int) -> str:
        edits = [(a - start, b - start, plain) for a, b, plain in self.edits[first:]]
        return Source(self._text[start:end]).edited(edits).text

    def _goes_on(self, entry: str, after: int) -> bool:
        """Whether the next row is more of the program or the definition that an entry is."""
        if _OWES_A_SIGN.search(entry[-200:]):
            return True
        if not self._keywords or len(entry) > _LONGEST or prose.BOOKS.search(entry):
            return False
        row = self.before_remark(self._text[after : self._after(after)])
        if not row or prose.BOOKS.search(row):
            return False
        if prose.SIGN.match(row):  # A `let` may be broken before its own =.
            program = entry.lstrip("=")
            return self.parses(program) is None and self.parses(f"{program} = 0") is not False
        word = re.match(r"=?\s*([\w?*-]+)", entry)
        if _GOES_ON.match(row) and re.search(r"\b(?:if|let)", entry):
            return True
        return bool(word and word[1] in self._keywords) and self.parses(entry.lstrip("=")) is None

    def parses(self, text: str) -> bool | None:
        """None where more text could make it a program."""
        try:
            return bool(list(self._language.parse(Source(text))))
        except EoplError as error:
            return None if isinstance(error, ParseError) and error.incomplete else False

    def _balanced(self, start: int) -> tuple[int, int]:
        """To the end of the row that closes its brackets. If none does, of the likeliest row."""
        text, at, depth = self._text, start, 0
        first_end: tuple[int, int, int] | None = None
        while found := self._token.search(text, at):
            kind, at = found.lastgroup, found.end()
            depth += (kind == "open") - (kind == "close")
            if kind == "remark":
                self.edits.append(blanked(text, *found.span()))
                self.words.append(found.span())
            elif kind == "failure" and depth <= 0:
                return at, self._after_failure(at)
            elif kind == "failure":
                at = found.start() + 1
            elif kind == "gap" and depth <= 0 and self._may_end_term(found.start(), start):
                if words := sentences.SIGN.match(text, at):
                    comma = found.start() - (text[found.start() - 1] == ",")
                    self.edits.append((comma, words.end(), " =".ljust(words.end() - comma)))
                    at = words.end()
                elif words := self._words_at(start, at):
                    self.edits.append(blanked(text, *words.span()))
                    self.words.append(words.span())
                    self.passed.append(at)
                    at = words.end()
            elif kind == "row":
                if depth <= 0:
                    return found.start(), at
                row = text[at : self._after(at)]
                if not first_end and (not row.strip() or self._is_next_term(row, start)):
                    first_end = found.start(), at, len(self.edits)
                is_hopeless = first_end and (at < self._unclosed or self._is_parted(row, start))
                if at == len(text) or _NEW_STEP.match(text, at) or is_hopeless:
                    break
        assert found
        self._unclosed = max(self._unclosed, at)
        end, after, kept = first_end or (found.start(), at, len(self.edits))
        del self.edits[kept:]
        return end, after

    def _is_next_term(self, row: str, start: int) -> bool:
        """Whether a row begins with a bracket, and no further right than the entry does."""
        column = start - self._text.rfind("\n", 0, start) - 1
        return row.lstrip().startswith("(") and len(row) - len(row.lstrip()) <= column

    def _is_parted(self, row: str, start: int) -> bool:
        """In a language of lists, a later definition must not close an earlier typo."""
        return row.lstrip().startswith("(define") and self._is_next_term(row, start)

    def _words_at(self, start: int, at: int) -> re.Match[str] | None:
        """Those that follow a term on its row."""
        found = prose.AFTERWORD.match(self._text, at) or self._bracketed(start, at)
        if found or not self._language.is_parenthesized:
            return found
        is_signed = self._text[max(start, at - 20) : at].rstrip().endswith(("=", ">"))
        return None if is_signed else _AFTER_DATUM.match(self._text, at)

    def _bracketed(self, start: int, at: int) -> re.Match[str] | None:
        """A reason in brackets, where it could be no term, or an arrow around the process."""
        if self._language.is_parenthesized and (drawn := _DRAWN.match(self._text, at)):
            return drawn
        found = prose.BRACKETED.match(self._text, at)
        if found is None or prose.BOOKS.search(found[0]):
            return None
        before = self._text[max(start, at - 200) : at].rstrip()
        if before.endswith("="):
            return found if found[0][0] == "{" and " " in found[0] else None
        if not found["head"]:
            return found
        words = re.findall(r"(?<= )[A-Za-z]+(?=[ ,)])", found[0])
        is_said = " " not in found[0] or set(words) - self.procedures - _SCHEMES_CONSTANTS
        is_call = (
            not (self._language.is_parenthesized and is_said) or found["head"] in self.procedures
        )
        return None if is_call else found

    def _may_end_term(self, at: int, start: int) -> bool:
        return at > start and bool(
            re.search(r"(?:[)\]}⌉⌋0-9,.=]|#[tf]|true|false)$", self._text[max(at - 5, start) : at])
        )

    def _after(self, at: int) -> int:
        found = _NEXT_ROW.match(self._text, at)
        assert found
        return found.end()

    def _after_failure(self, at: int) -> int:
        """What is said of an error, as `eopl` says it, is no part of the derivation."""
        after = at = self._after(at)
        while at < len(self._text) and not _AFTER_FAILURE.match(self._text, at):
            is_empty = not self._text[at : self._after(at)].strip()
            at = self._after(at)
            after = after if is_empty else at
        return after
