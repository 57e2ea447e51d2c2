"""An entry to the programs that it holds, however their values and equals signs are spelt."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from eopl_repl.errors import ParseError
from eopl_repl.languages.language import Language
from eopl_repl.machine.terms import Expression
from eopl_repl.machine.values import Environment
from eopl_repl.syntax.source import Source, Span
from eopl_repl.syntax.typography import Edit

ELIDED = "left_out"  # the variable that `...` is read as, where it is no name already

_SIGN = r"(?:=+>|-+>|[→⇒⟶⟹↦]|==?)"
_LEADING = re.compile(rf"\s*({_SIGN}(?![^\s(\w#'⌈{{-])\s*)?")
_WHERE = re.compile(r"\s*where\s+([^\s()=]+)\s*=")
_BREAK = re.compile(rf"{_SIGN}|where\s")
_FOLDED = re.compile(r"\s*\{(\d{1,9}) more pending:")
_FAILURE = re.compile(r"\s*(?i:error)(?![\w?-])")
_DOTS = re.compile(r"\s*(?:\.{3,}|…|⋮)\s*\Z")
_FULL_STOP = re.compile(r"(?<=[\w)\]⌉])[.,](?=\s*\Z)")
_DEFINES = re.compile(r"\s*[(\[]\s*(?:define\S*|require|provide|load|struct|module\S*|\S+!)\s")
_DEFINED = re.compile(
    r"\s*\(\s*define\s+(?P<header>\(*)\s*(?P<name>[^\s()]+)(?P<lambda>\s+\(lambda\b)?"
)
_ASSIGNED = re.compile(r"\s*\(\s*set!\s+(?P<name>[^\s()]+)")
_CONSTANT = re.compile(r"""(?s)[-+.]?\d[\d./e+-]*|#\S+|\(\)|true|false|['"].*""")
_ANSWER = re.compile(
    r"[^\s()]+$|\((?:lambda|λ|cons|list|quote|vector)[\s(]|\(+[-\d)]\S*\d|\(+[\d)]|#|proc\s*\("
)
_OPERAND_NAME = re.compile(r"\s(?!nil\b)[^\W\d]|\((?!cons |list )[^\W\d]")
# What the value-of style has for a value, and what a program has.
_VALUES = re.compile(
    r"⌈\s*(?P<a>-?\d+)\s*⌉|\[\s*(?P<b>-?\d+)\s*\]|\(num-val\s+(?P<c>-?\d+)\s*\)"
    r"|\(bool-val\s+#(?P<d>[tf])\s*\)|#(?P<e>[tf])(?:rue|alse)?\b|(?P<dots>\.{3,}|…)"
)
_SCHEME_TOKEN = re.compile(r""""(?:[^"\\]|\\.)*+"|#\\.|[()\[\]{}]|[^\s()\[\]{}"]+""")


class WrittenProgram(NamedTuple):
    """One term of a chain, or what a name in it stands for."""

    source: Source  # of it alone
    is_signed: bool = False  # an equals sign or an arrow leads to it
    folded: int = 0  # pending computations that are left out around it
    name: str | None = None  # where it is `where name = ...`

    @property
    def span(self) -> Span:
        text = self.source.text
        return Span(self.source, len(text) - len(text.lstrip()), len(text.rstrip()))

    @property
    def line(self) -> int:
        return self.span.position()[0]

    @property
    def is_failure(self) -> bool:
        return bool(_FAILURE.match(self.source.text))

    @property
    def is_definition(self) -> bool:
        """Whether later derivations depend on it."""
        return bool(_DEFINES.match(self.source.text))

    @property
    def offset(self) -> int:
        return self.span.given().start

    @property
    def unspaced(self) -> str:
        return "".join(self.source.text.split())

    @property
    def defined_name(self) -> str | None:
        found = _DEFINED.match(self.source.text)
        return found["name"] if found else None

    @property
    def assigned_name(self) -> str | None:
        found = _ASSIGNED.match(self.source.text)
        return found["name"] if found else None

    @property
    def defines_procedure(self) -> bool:
        found = _DEFINED.match(self.source.text)
        return bool(found and (found["header"] or found["lambda"]))

    @property
    def is_constant(self) -> bool:
        return bool(_CONSTANT.fullmatch(self.span.text))

    @property
    def is_name(self) -> bool:
        return not self.is_constant and bool(re.fullmatch(r"[^\s()]+", self.span.text))

    @property
    def is_datum(self) -> bool:
        """Whether it is an answer that could not be a question."""
        is_built = re.match(r"\((?:cons|list|vector)\s", self.span.text)
        return self.looks_like_answer and not (is_built and _OPERAND_NAME.search(self.span.text))

    @property
    def looks_like_answer(self) -> bool:
        """By its text alone, which cannot tell whether there is work left inside it."""
        return self.is_constant or self.is_failure or bool(_ANSWER.match(self.span.text))

    @property
    def may_be_printed(self) -> bool:
        return not self.folded and self.span.text.startswith(("(", "#", "{"))

    @property
    def has_dots(self) -> bool:
        return bool(re.search(rf"\.\.\.|{ELIDED}", self.source.text))

    @property
    def is_only_dots(self) -> bool:
        """Whether it has dots, and no operand beside them."""
        operands = re.sub(rf"\.\.\.|{ELIDED}|\([^\s(),]+(?=\s)|[^\s(),]+\(", "", self.source.text)
        return self.has_dots and not re.search(r"\w", operands)

    def parse(self, language: Language, env: Environment) -> Expression:
        source = self.source
        while True:
            try:
                return _expression(source, language, env)
            except ParseError as error:
                at = error.span
                if isinstance(at, Span) and at.start >= len(source.text.rstrip()):
                    error.span = self.span._replace(start=max(self.span.end - 1, 0))
                if not (isinstance(at, Span) and at.source is source and at.text == "()"):
                    raise
                source = source.edited([(at.start, at.start, "'")])  # as it is printed


def terms_in(
    source: Source, language: Language, is_signed: bool = False
) -> Iterator[WrittenProgram]:
    """If the text ends with a sign, the last has no text."""
    if source.text.strip() == ". . .":
        return
    if stop := _FULL_STOP.search(source.text):
        source = source.edited([(*stop.span(), "")])
    if not language.is_parenthesized:
        if _DOTS.match(source.text):
            return
        source = source.edited([(*m.span(), _as_program(m)) for m in _VALUES.finditer(source.text)])
    else:
        source = source.edited(_elisions(source.text))
    text, at = source.text, 0
    while at < len(text) and not text[at:].isspace():
        leading = _LEADING.match(text, at)
        assert leading
        at, is_signed, name, folded = leading.end(), is_signed or bool(leading[1]), None, 0
        if where := _WHERE.match(text, at):
            at, name = where.end(), where[1]
        if _FAILURE.match(text, at):
            end = after = len(text)
        elif (opening := _FOLDED.match(text, at)) and "}" in text[at:]:
            at, folded, end = opening.end(), int(opening[1]), text.rindex("}")
            after = end + 1
        else:
            end = after = (_datum_end if language.is_parenthesized else _program_end)(
                text, at, language
            )
        if text[at:end].strip() != ELIDED and not _DOTS.match(text[at:end]):
            alone = source.edited([(0, at, ""), (end, len(text), "")])
            yield WrittenProgram(alone, is_signed, folded, name)
            is_signed = False
        at = after


def is_unfinished(source: Source, language: Language, env: Environment) -> bool:
    """Whether more text could make its last term a program."""
    terms = list(terms_in(source, language))
    try:
        if terms and terms[-1].span.text:
            terms[-1].parse(language, env)
    except ParseError as error:
        return error.incomplete
    return False


def _elisions(text: str) -> Iterator[Edit]:
    """Scheme's grammar has no room for dots in place of a whole list, or of a cond's clauses."""
    heads: list[int] = []  # where each open list begins
    for token in _SCHEME_TOKEN.finditer(text) if "..." in text else ():
        if token[0] in "([":
            heads.append(token.end())
        elif token[0] in ")]" and heads:
            start = heads.pop()
            if text[start : token.start()] == "...":
                yield start - 1, token.end(), "..."
            elif text.startswith("cond", start) and text.endswith(" ...", start, token.start()):
                yield token.start() - 3, token.start(), "(else ...)"


def _as_program(found: re.Match[str]) -> str:
    if found["dots"]:
        return f" {ELIDED} "
    truth = found["d"] or found["e"]
    return {"t": "true", "f": "false"}[truth] if truth else found["a"] or found["b"] or found["c"]


def _expression(source: Source, language: Language, env: Environment) -> Expression:
    if language.family == "prefix" and not source.text.lstrip().startswith("("):
        size = len(source.text)
        source = source.edited([(0, 0, "("), (size, size, ")")])
    exp = next(iter(language.parse(source, env)), None)
    if exp is None:
        raise ParseError("Expected a term", Span(source, 0, len(source.text)))
    return exp


def _datum_end(text: str, start: int, language: Language) -> int:
    depth = 0
    for token in _SCHEME_TOKEN.finditer(text, start):
        depth += (token[0] in "([") - (token[0] in ")]")
        is_mark = not token[0].strip("'`,@#")
        if depth <= 0 and not is_mark:
            return token.end()
    return len(text)


def _program_end(text: str, start: int, language: Language) -> int:
    """A program has equals signs of its own. One that it cannot go on with ends it."""
    if not _BREAK.search(text, start):
        return len(text)
    rest = Source(text[start:])
    try:
        _expression(rest, language, Environment({}, None))
    except ParseError as error:
        at = start + error.span.given().start if isinstance(error.span, Span) else start
        return (
            at
            if at > start and _BREAK.match(text, at) and _parses(text[start:at], language)
            else len(text)
        )
    return len(text)


def _parses(text: str, language: Language) -> bool:
    try:
        _expression(Source(text), language, Environment({}, None))
    except ParseError:
        return False
    return True
