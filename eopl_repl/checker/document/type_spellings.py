"""Other ways to write a type or a typing judgement, as the tracer's."""

import re

from eopl_repl.checker.document import prose
from eopl_repl.checker.document.markup import ARROW, QUOTE
from eopl_repl.checker.document.turnstiles import GAMMA, has_turnstiles, without_turnstiles
from eopl_repl.checker.types.type_grammar import type_grammar
from eopl_repl.languages.language import Language
from eopl_repl.syntax.source import Source
from eopl_repl.syntax.typography import Edit

_TYPE_OF = re.compile(r"(?i)(?<![\w-])type[-_ ]?of(?![\w-])\s*(?:<<|.{0,500}(?:tenv|Γ))")
_A_TYPE = r"(?=[( ]*(?:int|bool|listof|t[0-9]*)\b)"
_LOOKUP = rf"(?P<tenv>(?:\[[^][]{{0,200}}\]){{0,20}}{GAMMA})\((?P<var>[\w?-]+)\)"
# Any arrow between two types is a procedure's, and never the = of another step.
_ARROW = rf"\b(?:int|bool|t(?!env)[\w']*)\)*+\s*+(?P<arrow>{ARROW}|\\(?:to|rightarrow)\b|\bto\b)"
# As x : int above a bar. It is made a term, so that it is refused and not passed over as words.
_TERSE = rf"(?:^ *|  )(?P<terse>[\w?-]++) *(?::|is\b) *{_A_TYPE}(?=.*\n *(?:{prose.BAR.pattern}))"
# Those, and words that say what = says.
_RESPELLED = re.compile(
    rf"(?m){QUOTE}|(?P<sign>(?<=\)) *(?:is|has type|:) +|^[\w ,]*\b(?:type|answer) is:? +){_A_TYPE}"
    rf"|(?<![\w\]-]){_LOOKUP}|{_ARROW}(?= *{_A_TYPE})|{_TERSE}"
)
_SIGN = re.compile(rf"{QUOTE}|(=)[ \t]*")
_PREFIXES = re.compile(r"(?:(?:listof|refto)\b[ \t]*)*")
_WORD = re.compile(r"(?i)(?:int|bool|void|t(?!env)[\w']*|[^\W\d]\d*)(?!\w)")
_ANY_WORD = re.compile(r"[\w']+")
# ML's `int list`, or a second type. It is refused, and not taken for a remark.
_POSTFIX = re.compile(r" (?:list|ref)\b|(?:,| or)? *\b(?:int|bool)\b(?! *=)")
_INFIX = re.compile(r"(?:\s*+->|[ \t]*[→*×])\s*")
_BRACKET = re.compile(r"[()]|[=\[<]")


def with_plain_types(source: Source, language: Language) -> Source:
    """`= int -> bool` is made `= (int -> bool)`, so that every type is one term."""
    if not re.search(r"(?i)type|⊢|\|-", source.text):
        return source
    # The quotes are left out, since a program may have a type-of of its own.
    if not (_TYPE_OF.search(re.sub(QUOTE, "<<", source.text)) or has_turnstiles(source.text)):
        return source
    source, grammar = without_turnstiles(source), type_grammar(language)
    spellings = [
        one for one in _RESPELLED.finditer(source.text) if one["arrow"] not in grammar.words
    ]
    source = source.edited(filter(None, map(_respelled, spellings)))
    text, edits = source.text, []
    for sign in _SIGN.finditer(text):
        start = sign.end()
        if not sign[1]:
            continue
        if end := grammar.end_of_declared(text, start):
            # It may have any words and marks, so quotes keep it from being read as anything else.
            edits += [(start, start + 1, f"«{text[start]}"), (end, end, "»")]
        elif end := _end_of_bare_type(text, start):
            edits += [(start, start + 1, f"({text[start]}"), (end, end, ")")]
    return source.edited(edits)


def _respelled(found: re.Match[str]) -> Edit | None:
    if found["var"]:
        return *found.span(), f"(apply-tenv {found['tenv']} {found['var']})"
    if found["arrow"]:
        return *found.span("arrow"), "->"
    if found["terse"]:
        return found.start("terse"), found.end(), f"(type-of {found['terse']}) = "
    return (*found.span(), " = ") if found["sign"] else None


def _end_of_bare_type(text: str, start: int) -> int | None:
    end, at, is_bare = None, start, False
    while True:
        prefixes = _PREFIXES.match(text, at)
        assert prefixes
        if (after := _end_of_atom(text, prefixes.end(), _ANY_WORD if end else _WORD)) is None:
            break
        end, is_bare = after, at > start or bool(prefixes[0])
        if postfix := _POSTFIX.match(text, end):
            return postfix.end()
        if (infix := _INFIX.match(text, end)) is None:
            break
        at = infix.end()
    return end if is_bare else None


def _end_of_atom(text: str, start: int, words: re.Pattern[str]) -> int | None:
    if not text.startswith("(", start):
        word = words.match(text, start)
        return word.end() if word else None
    depth = 0
    for bracket in _BRACKET.finditer(text, start):
        if bracket[0] not in "()":
            break
        depth += 1 if bracket[0] == "(" else -1
        if not depth:
            return bracket.end()
    return None
