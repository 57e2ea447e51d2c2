"""What other books and programs write for a judgement or a definition, as the book's."""

import re
from collections import Counter

from eopl_repl.checker.document.markup import OPEN_QUOTE, QUOTE
from eopl_repl.checker.terms.names import spelled
from eopl_repl.syntax.source import Source
from eopl_repl.syntax.typography import Edit

_RHO = r"(?:ρ|rho)_?[0-9₀-₉]*'*"
_LOOKUP = re.compile(rf"(?<!\S)({_RHO})\(([^\W\d][\w?-]*)\)(?! [A-Za-z]{{2}}|[,.:])")
_FRAME = r"\[(?:[^\[\]\n]|\[[^\[\]\n]*+\])*+\]"
_TURNSTILE = re.compile(
    rf"(?<!\S)(?P<env>(?:{_FRAME}){{1,20}}+[\w']*+|[^\W\d][\w']*+) ?(?:⊢|\|-) ?"
    r"(?P<exp>[^\n⊢|]{1,500}?) ?(?:[⇓⇒→↓]|(?<!=)=>|->)"
)
_RUN = re.compile(r'\((?:run|value-of-program\s+(\()scan&parse)\s+"(?P<exp>[^"]*+)"(?(1)\s*\))')
_EVAL = re.compile(rf"{QUOTE}|(?<![\w-])(eval)(?=\(| (?:{OPEN_QUOTE}))")
_NOT_ZERO = re.compile(r"(?<!\S)(-?[0-9]+|⌊[^⌊⌋\n]*⌋|\(expval->num [^=\n]{1,30}\)) ?(?:≠|!=) ?0\b")
_MARKS = {
    r"(?<=\s)[∧&|](?= +\(value-of )": " ",  # between premises
    r"#\(struct:(?=(?:num|bool|proc)-val |procedure )": "(",
    r"(?<=[\w⌉)]);(?= ?\w+ ?= ?[^\[\]\n]{1,100}\])": ",",  # between bindings
    r"\((?=(?:ρ|rho|env)[0-9₀-₉']* ?= ?\[)": "(where ",
    r"\b(?:[Ff]inal store:?|(?<![^\n ])store:?(?= *\(\())(?= *[(\[])": "store =",
    r"\|_(?=[(⌈0-9])": "⌊",
    r"(?<=[)⌉0-9])_\|": "⌋",
}
_MARK = re.compile("|".join(f"({mark})" for mark in _MARKS))
_RULE = r"[A-Za-z][\w?-]{2,30}"
_LABELLED = re.compile(
    rf"(?m)^[ \t]*(=[(\[]{_RULE}[)\]](?= +[^\s=])|[(\[]{_RULE}[)\]] +=|--[A-Za-z]{{3,30}}--?>)"
)
_IF = re.compile(
    r"(?m)^[ \t]*= *(?P<if>if) (?P<test>(?:\(\w+-|#[tf]|true |false )[^\n;]{0,500}?)"
    r"\s*(?P<then>then) [^\n;]{1,500}?\s*(?P<else>else) [^\n;]{1,500}?(?P<end>) *(?:;|\r?$)"
)
_IN_A_REMARK = re.compile(
    rf"(;+|//) *(?:where +)?(?=({_RHO}|env[0-9]*) ?= ?\[[^;\n]*$)", re.MULTILINE
)
_TITLED = re.compile(r"(?m)^[ \t]*([^\W\d]\w*'*)(:)(?= *\[\w+ ?=)")


def in_the_books_notation(source: Source) -> Source:
    for respell in (
        _marks,
        _lookups,
        _turnstiles,
        _runs,
        _evals,
        _side_conditions,
        _titled,
        _labelled,
        _remarks,
        _ifs,
    ):
        source = source.edited(respell(source.text))
    return source


def _marks(text: str) -> list[Edit]:
    plain = ["", *_MARKS.values()]
    return [(*one.span(), plain[one.lastindex or 0]) for one in _MARK.finditer(text)]


def _lookups(text: str) -> list[Edit]:
    """ρ(x) = 10"""
    return [(*one.span(), f"(apply-env {one[1]} {one[2]})") for one in _LOOKUP.finditer(text)]


def _turnstiles(text: str) -> list[Edit]:
    """ρ ⊢ x ⇓ 10"""
    edits = []
    for one in _TURNSTILE.finditer(text) if "⊢" in text or "|-" in text else ():
        left, right = ("", "") if re.match(OPEN_QUOTE, one["exp"]) else ("<<", ">>")
        edits += [
            (one.start(), one.start("exp"), f"(value-of {left}"),
            (one.end("exp"), one.end(), f"{right} {one['env']}) ="),
        ]
    return edits


def _runs(text: str) -> list[Edit]:
    """(run "x"), where the book's notation goes on from it."""
    edits = []
    for one in _RUN.finditer(text):
        if re.compile(r"\s*\)\s*=").match(text, one.end()):
            edits.append((one.start(), one.start("exp"), "(value-of-program <<"))
            edits.append((one.end("exp"), one.end(), ">>"))
    return edits


def _evals(text: str) -> list[Edit]:
    """eval(x, ρ), where a row begins so. Elsewhere it may be a program's procedure."""
    found = _EVAL.finditer(text) if re.search(r"(?m)^[ \t]*\(?eval[( ]", text) else ()
    return [(*one.span(), "value-of") for one in found if one[1]]


def _side_conditions(text: str) -> list[Edit]:
    """22 ≠ 0, beside the other premises of a tree."""
    found = _NOT_ZERO.finditer(text)
    return [
        (*one.span(), f"(zero? {one[1]}) = #f")
        for one in found
        if re.search(r"(?:\n *|  )\Z", text[max(one.start() - 200, 0) : one.start()])
    ]


def _ifs(text: str) -> list[Edit]:
    """if a then b else c, around terms and not in a program. Later steps may go on in that way."""
    masked = re.sub(QUOTE, lambda quote: "«" * len(quote[0]), text) if " then " in text else ""
    found = list(_IF.finditer(masked))
    if not any("«" in one["test"] for one in found):
        return []
    return [
        (*one.span(part), plain)
        for one in found
        for part, plain in (("if", "(if"), ("then", " "), ("else", " "), ("end", ")"))
    ]


def _labelled(text: str) -> list[Edit]:
    """=(diff) or --diff-->, for ="""
    return [(*one.span(1), "=") for one in _LABELLED.finditer(text)] if "-of" in text else []


def _remarks(text: str) -> list[Edit]:
    """; ρ1 = [x=1]ρ0, if the work uses that name and has no other meaning for it."""
    found = list(_IN_A_REMARK.finditer(text))
    work = re.sub(r"(?:;|//).*", "", text) if found else ""
    lacking = set(re.findall(r"\w+'*", work)) - set(re.findall(r"(?<!\w)(\w++'*)\s*+=", work))
    return [
        (*one.span(), " where ") for one in found if one[2] in lacking and spelled(one[2]) != "ρ0"
    ]


def _titled(text: str) -> list[Edit]:
    """Env1: [x=1]Env0, if that is a name which is used."""
    found = list(_TITLED.finditer(text))
    uses = Counter(re.findall(r"\w+'*", text) if found else ())
    uses.subtract(one[1] for one in found)
    return [(*one.span(2), " =") for one in found if uses[one[1]]]
