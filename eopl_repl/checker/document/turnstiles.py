"""Γ, x : int ⊢ e : t, as most other books write it, put in the book's notation."""

import re
from collections.abc import Iterator

from eopl_repl.checker.document.markup import OPEN_QUOTE
from eopl_repl.syntax.source import Source
from eopl_repl.syntax.typography import Edit

GAMMA = r"(?:Γ|Gamma|tenv)[\w']*+"
_EMPTY = r"∅|·|\{ ?\}|\[ ?\]"
_VAR = r"[^\W\d][\w?-]*+"
_ATOM = r"(?:(?:\w+of|refto) )*+(?:[\w']++|\((?:[^()\n]|\((?:[^()\n]|\([^()\n]*+\))*+\))*+\))"
_TYPE = rf"{_ATOM}(?: ?(?:->|[→*×]) ?{_ATOM}){{0,30}}+"
_BINDING = rf"(?P<var>{_VAR}) ?[:=↦] ?(?P<type>{_TYPE})"
_TYPED = rf"{_VAR} ?: ?{_TYPE}"
_ANY = rf"{_VAR} ?[:=↦] ?{_TYPE}"
_FRAME = rf"[\[{{] ?{_ANY}(?:, ?{_ANY}){{0,30}}+ ?[\]}}]"
_NAME = rf"(?:[^\W\d][\w']*+(?! ?:)|{_EMPTY})"
# Later bindings shadow, unless they are in frames before the name, as in the book.
_CONTEXT = (
    rf"(?P<before>(?:{_FRAME}){{1,30}}+(?={_NAME}))?"
    rf"(?P<name>{_NAME})?(?P<after>(?:(?:[,;] ?| [∪+] )?(?:{_FRAME}|{_TYPED})){{0,30}}+)"
)
_TURNSTILE = re.compile(rf"(?<!\S)(?=\S){_CONTEXT} *(?:⊢|\|-(?!-)) *")
# Past any but a bracket or a colon, there is some other kind of judgement, or a remark.
_MARK = re.compile(r"[():⊢⇓⇒↓;]|\|-|(?<!=)=>|(?P<arrow>->|→)|\n\s*\n|-{3}|─")
_LONGEST = 2000  # characters of an expression
_DEFINITION = re.compile(
    rf"(?m)(?<!\S){GAMMA} *= *(?=\S)(?P<context>{_CONTEXT})(?=[.,]?[ \t]*(?:\r?$|;| and ))"
)
_MEMBER = re.compile(rf"(?<!\S)\(?(?P<var>{_VAR}) ?: ?(?P<type>{_TYPE})\)? ∈ {_CONTEXT}")
_LOOKUP = re.compile(rf"(?<!\S)\({_CONTEXT}\)\((?P<var>{_VAR})\)")


def has_turnstiles(text: str) -> bool:
    return next(_judgements(text), None) is not None


def without_turnstiles(source: Source) -> Source:
    if not has_turnstiles(source.text):
        return source
    source = source.edited(_judgements(source.text))
    source = source.edited(
        (*one.span(), f"(apply-tenv {_tenv(one)} {one['var']}) = {one['type']}")
        for one in _MEMBER.finditer(source.text)
    )
    source = source.edited(
        (*one.span(), f"(apply-tenv {_tenv(one)} {one['var']})")
        for one in _LOOKUP.finditer(source.text)
    )
    return source.edited(
        (*one.span("context"), _tenv(one)) for one in _DEFINITION.finditer(source.text)
    )


def _judgements(text: str) -> Iterator[Edit]:
    at = 0
    for row in re.finditer(r"(?m)^.*(?:⊢|\|-).*", text) if ":" in text else ():
        at = max(at, row.start())
        while one := _TURNSTILE.search(text, at, row.end()):
            at = one.end()
            if (end := _end_of_expression(text, at)) is None:
                continue
            left, right = ("", "") if re.match(OPEN_QUOTE, text[at:end]) else ("<<", ">>")
            yield one.start(), at, f"(type-of {left}"
            at = text.index(":", end) + 1
            yield end, at, f"{right} {_tenv(one)}) = "


def _end_of_expression(text: str, start: int) -> int | None:
    """At the first colon that is outside brackets: those inside are annotations."""
    depth = 0
    for mark in _MARK.finditer(text, start, start + _LONGEST):
        depth += (mark[0] == "(") - (mark[0] == ")")
        if mark[0] == ":" and depth <= 0:
            return start + len(text[start : mark.start()].rstrip())
        if mark[0] not in "():" and not (depth and mark["arrow"]):
            break
    return None


def _tenv(context: re.Match[str]) -> str:
    name, after = context["name"] or "", context["after"]
    if re.fullmatch(_EMPTY, name):
        name = ""
    frames = [_bindings(one) for one in re.findall(_FRAME, context["before"] or "")]
    frames[:0] = [[one] for one in reversed(_bindings(after))]
    return "".join(f"[{','.join(frame)}]" for frame in frames) + name or "[]"


def _bindings(text: str) -> list[str]:
    return [f"{one['var']}=({one['type']})" for one in re.finditer(_BINDING, text)]
