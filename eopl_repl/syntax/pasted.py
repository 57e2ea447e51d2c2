"""Text as people bring it, made into what a parser expects. Places still point into the original.

`unwrapped` comes first, since it finds the language, which `cleaned` needs to know.
"""

import re

from eopl_repl.errors import ParseError
from eopl_repl.syntax import typography
from eopl_repl.syntax.source import Source, Span

# The patterns are compiled when first needed, and never backtrack far, so all this is linear.
_BREAKS = "\n\r\v\x85\u2028\u2029"
_REST_OF_LINE = f"[^{_BREAKS}]*+"
_LINE_START = f"(?<![^{_BREAKS}])"
_SPACE = rf"[\s\x1a{typography.INVISIBLE}]"
_INDENT = f"(?:(?![{_BREAKS}]){_SPACE})*+"
_GAP = rf"(?:{_SPACE}++|[;%]{_REST_OF_LINE}|#\|(?s:.*?)\|#)*+"  # spaces and comments

_OPENING_FENCE = (
    rf"{_LINE_START}{_INDENT}(?P<fence>`{{3,}}+|~{{3,}}+)"
    rf"(?:{_INDENT}[A-Za-z][\w+#.-]*+{_INDENT}(?=[{_BREAKS}]))?"  # the tag, as in ```scheme
)
_INLINE_CODE = rf"{_SPACE}*+`(?P<code>[^`;]++)(?<!#\\)`{_SPACE}*+"
_CODE = rf"=|{_LINE_START}{_INDENT}(?:[(;%]|#\||#lang|['`\-]\()"  # what prose would not have
_LANG_LINE = rf"{_GAP}(?P<mark>#lang)(?![\w-]){_INDENT}(?:planet neil/)?(?P<name>[\w+/.-]*+)"
_DRRACKET_HEADER = rf"{_GAP}#reader\s*+\(lib[^()]*+\)\s*+(?=\(\(modname)"
_RUN = rf'{_GAP}(?:>\s*+)?(?P<call>\(\s*+run\s*+)?"'
_ESCAPES = {"\\n": "\n", "\\t": "\t", "\\r": "\r"}


def unwrapped(source: Source) -> tuple[Source, Span | None]:
    """The text without a Markdown fence or a header, and the language that the header names."""
    source = _unfenced(source)
    text = source.text
    if "#lang" in text and (line := re.match(_LANG_LINE, text)):
        if not line["name"]:
            place = Span(source, *line.span("mark"))
            raise ParseError("#lang needs the name of a language, as in #lang letrec", place)
        return _between(source, line.end(), len(text)), Span(source, *line.span("name"))
    if "#reader" in text and (header := re.match(_DRRACKET_HEADER, text)):
        implied = Source("racket")
        end = _end_of_list(source, header.end())
        return _between(source, end, len(text)), Span(implied, 0, len(implied.text))
    return source, None


def cleaned(source: Source, scheme: bool = False) -> Source:
    """The text in plain characters and, unless it is Scheme, without the book's (run "...")."""
    if "\x1a" in source.text:  # DOS's end-of-file mark
        source = _between(source, 0, len(source.text.rstrip("\x1a \t\r\n")))
    text = source.text
    if not typography.is_plain(text):
        source = source.edited(
            typography.scheme_edits(text) if scheme else typography.plain_edits(text, 0, len(text))
        )
    return source if scheme else _unquoted(source)


def _between(source: Source, start: int, end: int) -> Source:
    cuts = ((0, start), (end, len(source.text)))
    return source.edited((first, last, "") for first, last in cuts if first < last)


def _unfenced(source: Source) -> Source:
    """The code in a fence. Words around the fence go too, unless they may be code themselves."""
    text = source.text
    if "`" not in text and "~~~" not in text:
        return source
    opening = re.search(_OPENING_FENCE, text)
    if opening is None:
        inline = re.fullmatch(_INLINE_CODE, text)
        return _between(source, *inline.span("code")) if inline else source
    if re.search(_CODE, text[: opening.start()]):
        return source
    fence = opening["fence"]
    closing = re.compile(f"(?<!{fence[0]}){fence}{fence[0]}*+(?={_INDENT}(?![^{_BREAKS}]))").search(
        text, opening.end()
    )
    if closing is None:
        return _between(source, opening.end(), len(text))
    if another := re.compile(_OPENING_FENCE).search(text, closing.end()):
        place = Span(source, *another.span("fence"))
        raise ParseError("This is a second Markdown code block", place, "Give one at a time.")
    if re.compile(_CODE).search(text, closing.end()):
        return source.edited([(0, opening.end(), ""), (*closing.span(), "")])
    return _between(source, opening.end(), closing.start())


def _end_of_list(source: Source, start: int) -> int:
    depth = 0
    for bracket in re.compile(r'[()]|"[^"]*+"|\|[^|]*+\|').finditer(source.text, start):
        depth += {"(": 1, ")": -1}.get(bracket[0], 0)
        if depth == 0:
            return bracket.end()
    place = Span(source, start, start + 1)
    raise ParseError("DrRacket's header is cut short", place, "Delete the #reader line.")


def _unquoted(source: Source) -> Source:
    """The program in (run "...") or in "...", as the book and its test files write it."""
    text = source.text
    opening = re.match(_RUN, text) if '"' in text else None
    if opening is None:
        return source
    start = opening.end()
    first, last = text.find('"', start), text.rfind('"', start)  # a comment may hold others
    if first < 0:
        raise _unclosed("This quote is never closed", Span(source, start - 1, start))
    nothing_more = re.compile(rf"{_GAP}\Z").match
    closing = re.compile(rf"{_GAP}\){_GAP}\Z").match if opening["call"] else nothing_more
    for end in (first, last):
        if closing(text, end + 1):
            program = _between(source, start, end)
            escapes = re.finditer(r"\\[ntr]", program.text)
            return program.edited((*escape.span(), _ESCAPES[escape[0]]) for escape in escapes)
    if nothing_more(text, last + 1):
        raise _unclosed("This parenthesis is never closed", Span(source, *opening.span("call")))
    return source


def _unclosed(summary: str, place: Span) -> ParseError:
    error = ParseError(summary, place)
    error.incomplete = True
    return error
