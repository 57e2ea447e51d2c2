"""Symbols, characters and strings."""

from collections.abc import Callable
from functools import partial
from typing import Any

from eopl_repl.languages.scheme.application import Caller
from eopl_repl.languages.scheme.data import Char, String, Symbol, affordable, char, new_list, symbol
from eopl_repl.languages.scheme.library.table import (
    LIBRARY,
    ORDERS,
    builtin,
    chained,
    define,
    index_into,
    stretch,
)
from eopl_repl.languages.scheme.numerals import read_number, write_number
from eopl_repl.languages.scheme.primitives import checked, wrong_type
from eopl_repl.languages.scheme.reader import is_code_point
from eopl_repl.languages.scheme.writing import display
from eopl_repl.machine import costs
from eopl_repl.machine.terms import Term
from eopl_repl.machine.values import Number, Value
from eopl_repl.machine.world import World, charge


def _joined(pieces: Any, between: str = "") -> str:
    affordable(sum(map(len, pieces)) + len(between) * len(pieces))
    return between.join(pieces)


def characters(text: str) -> list[Value]:
    charge(len(text))
    return list(map(char, text))


def string_of(items: list[Value]) -> str:
    charge(2 * len(items))
    return "".join([checked("char", item) for item in items])


def _or_false(found: Any) -> Value:
    return False if found is None else found


def _position(index: int) -> Value:
    return False if index < 0 else index


define("symbol?", "any", lambda v: type(v) is Symbol)
define("symbol->string", "symbol", str)
define("string->symbol intern", "string", symbol)
define("string->uninterned-symbol", "string", Symbol)
define("symbol-append", "symbol*", lambda *names: symbol(_joined(names)))


@builtin("gensym generate-uninterned-symbol", "world any?")
def _gensym(world: World, prefix: Value | None = None) -> Symbol:
    number = world.extras["symbols"] = world.extras.get("symbols", 0) + 1
    return Symbol(f"{'g' if prefix is None else display(prefix)}{number}")


def _folded(holds: Callable[..., bool], *texts: str) -> bool:
    return holds(*[text.casefold() for text in texts])


for _mark, _order in ORDERS.items():
    define(f"symbol{_mark}?", "symbol symbol*", chained(_order))
    for _type in ("char", "string"):
        define(f"{_type}{_mark}?", f"{_type} {_type}*", chained(_order))
        define(f"{_type}-ci{_mark}?", f"{_type} {_type}*", partial(_folded, chained(_order)))

define("char?", "any", lambda v: type(v) is Char)
define("char->integer", "char", ord)
define("char-upcase", "char", lambda c: char(c.upper() if len(c.upper()) == 1 else c))
define("char-downcase char-foldcase", "char", lambda c: char(c.lower()[0]))
define("char-alphabetic?", "char", str.isalpha)
define("char-numeric?", "char", str.isdecimal)
define("char-alphanumeric?", "char", str.isalnum)
define("char-whitespace?", "char", str.isspace)
define("char-upper-case?", "char", str.isupper)
define("char-lower-case?", "char", str.islower)
define("char->string", "char", str)


@builtin("integer->char", "index")
def _integer_to_char(code: int) -> Char:
    if not is_code_point(code):
        raise wrong_type("the code of a character", code)
    return char(chr(code))


def _radix(radix: int) -> int:
    if not 2 <= radix <= 36:
        raise wrong_type("a radix from 2 to 36", radix)
    return radix


@builtin("number->string", "number index?")
def _number_to_string(number: Number, radix: int = 10) -> str:
    if type(number) is float and radix != 10:
        raise wrong_type("an exact number for this radix", number)
    return write_number(number, _radix(radix))


@builtin("string->number", "string index?")
def _string_to_number(text: str, radix: int = 10) -> Value:
    return _or_false(read_number(text, _radix(radix)))


define("char->digit digit-value", "char index?", _string_to_number)
define(
    "digit->char",
    "index index?",
    lambda digit, radix=10: digit < _radix(radix) and char(write_number(digit, radix)),
)


@builtin("string-copy", "text index? index?")
@builtin("substring", "text index index?")
@builtin("string-tail", "text index")
def _substring(text: str, start: int = 0, end: int | None = None) -> str:
    return text[stretch(len(text), start, end)]


define("string?", "any", lambda v: type(v) is String)
define("string", "any*", lambda *values: _joined([display(value) for value in values]))
define("make-string", "length char?", lambda length, fill=" ": fill * length)
define("string-length", "text", len)
define("string-null?", "text", lambda text: not text)
define("string-ref", "text index", lambda text, index: char(text[index_into(len(text), index)]))
define("string-head", "text index", lambda text, end: _substring(text, 0, end))
define("string-append", "text*", lambda *texts: _joined(texts))
define("string->list", "text index? index?", lambda *part: characters(_substring(*part)))
define("list->string", "list", string_of)
define("string-upcase", "string", str.upper)
define("string-downcase string-foldcase", "string", str.lower)
define("string-reverse", "string", lambda text: text[::-1])
define("string-trim", "string", str.strip)
define("string-trim-left", "string", str.lstrip)
define("string-trim-right", "string", str.rstrip)
define("substring?", "string string", lambda part, text: part in text)
define("string-contains?", "string string", lambda text, part: part in text)
define("string-index string-find-next-char", "string char", lambda s, c: _position(s.find(c)))
define(
    "string-search-forward",
    "string string index?",
    lambda part, text, start=0: _position(text.find(part, start)),
)
# In MIT Scheme's order of arguments; dialects.py has Racket's, which is the reverse.
define("string-prefix?", "string text", lambda part, text: text.startswith(part))
define("string-suffix?", "string text", lambda part, text: text.endswith(part))
define(
    "string-pad-left",
    "string length char?",
    lambda text, size, fill=" ": text[max(0, len(text) - size) :].rjust(size, fill),
)
define(
    "string-pad-right",
    "string length char?",
    lambda text, size, fill=" ": text[:size].ljust(size, fill),
)


@builtin("string-search-all", "string string")
def _search_all(part: str, text: str) -> list[int]:
    charge(len(text) * (2 + costs.of_text(part) // 8))
    return [at for at in range(len(text) + 1) if text.startswith(part, at)]


@builtin("string-join", "list string?")
def _string_join(items: list[Value], between: str = " ") -> str:
    charge(4 * len(items))
    return _joined([checked("text", item) for item in items], between)


@builtin("string-split", "string string?")
def _string_split(text: str, between: str | None = None) -> list[Value]:
    if between:
        text = text.removeprefix(between).removesuffix(between)
    pieces = list(text) if between == "" or not text else text.split(between)
    charge(4 * len(pieces))
    return [String(piece) for piece in pieces]


@builtin("string-replace", "string string string")
def _string_replace(text: str, old: str, new: str) -> str:
    found = text.count(old)
    affordable(len(text) + found * len(new))
    charge(len(text) // 16 + found // 4)
    return text.replace(old, new)


@builtin("string-set!", "world mutable-string index char", "changes a character")
def _string_set(world: World, string: String, index: int, new: str) -> None:
    text = string.text
    # The copy is quick. Only a journal keeps the old one.
    charge(costs.of_text(text) // (32 if world.journal is None else 1))
    world.set_field(string, "text", text[: index_into(len(text), index)] + new + text[index + 1 :])


@builtin("string-fill!", "world mutable-string char", "changes every character")
def _string_fill(world: World, string: String, fill: str) -> None:
    charge(costs.of_text(string.text))
    world.set_field(string, "text", fill * len(string.text))


def _along(walk: str, caller: Caller, procedure: Value, *texts: str) -> Term:
    return caller.calls(LIBRARY[walk], procedure, *[new_list(characters(t)) for t in texts])


define("string-for-each", "caller procedure string string*", partial(_along, "for-each"))
define(
    "string-map",
    "caller procedure string string*",
    lambda caller, *rest: caller.calls(LIBRARY["list->string"], _along("map", caller, *rest)),
)
