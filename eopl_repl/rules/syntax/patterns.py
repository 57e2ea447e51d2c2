"""What stands between << and >> in an equation: words, marks, metavariables and repetitions."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias
from unicodedata import normalize

from eopl_repl.errors import RulesError
from eopl_repl.rules.runtime.form import EXPRESSION
from eopl_repl.syntax.source import Span

# A sort is the nonterminal of the grammar that a metavariable stands for. These are built in, and
# `::=` declares others.
BOOL_EXPRESSION, PROGRAM = "bool_expression", "program"
IDENTIFIER, NUMBER, ANNOTATION = "identifier", "number", "annotation"
ANY_SORT = "any sort"  # of a name such as K, which only the run gives a phrase
SORTS = {
    **dict.fromkeys(("exp", "body", "rator", "rand"), EXPRESSION),
    "bool-exp": BOOL_EXPRESSION,
    "var": IDENTIFIER,
    "num": NUMBER,
    "ty": ANNOTATION,
}
METAVARIABLES = (
    "The metavariables are exp, body, rator, rand, var and num, each with optional digits."
)

Sorts: TypeAlias = frozenset[str]  # those that `::=` has declared

_TOKEN = re.compile(
    r"""(?P<space>\s*)
        (?: (?P<close> \}(?P<times>[*+])
              (?:\((?P<between>[,;]|"[^"\s]+"|[^\s\w(){}?]+)(?P<optional>\?)?\))? )
          | "(?P<quoted>[^"\s]+)"
          | (?P<word> %?[^\W\d_][\w?-]* | -?[0-9]+ ) (?P<suffix>[*!])?
          | (?P<mark> [(){}\[\],;] | (?:(?!-[0-9])[^\s\w(){}\[\],;"])+ | \S ) )""",
    re.VERBOSE,
)
_CONNECTIVE = re.compile(
    "and|as|at|be|by|catch|do|done|during|else|end.*|fi|finally|for|from|in|into|is|od|of|on|or"
    "|otherwise|then|times|to|until|when|where|while|with"
)
_DEEPEST = 10  # repetitions inside one another


class Literal(NamedTuple):
    text: str
    span: Span
    spaced: bool  # from what is before it
    quoted: bool = False  # in double quotes, so that it is no metavariable and opens no repetition


class Meta(NamedTuple):
    name: str
    sort: str
    span: Span
    spaced: bool

    @property
    def is_phrase(self) -> bool:
        return self.sort not in (IDENTIFIER, NUMBER, ANNOTATION)


class Repeat(NamedTuple):
    items: "Pattern"
    least: int
    separator: Literal | None
    optional: bool  # the separator may be left out
    names: tuple[str, ...]  # of the metavariables inside, at any depth
    span: Span
    spaced: bool


Item: TypeAlias = Literal | Meta | Repeat
Pattern: TypeAlias = tuple[Item, ...]


def spelled(name: str) -> str:
    """One spelling for exp1, exp₁ and exp_1, and for ρ, rho and \\rho."""
    if not name.isalnum() or not name.isascii():
        name = re.sub(r"_\{?([0-9]+)\}?$", r"\1", normalize("NFKC", name).strip("$"))
    return re.sub(r"^\\?rho(?=[0-9']*$)", "ρ", name) if "rho" in name else name


def sort_of(name: str, declared: Sorts = frozenset()) -> str | None:
    stem = name.rstrip("0123456789")
    return stem if stem in declared else SORTS.get(stem)


def inside(quote: Span) -> Span:
    """Without its brackets."""
    source, start, end = quote
    width = 2 if source.text[start] == source.text[start + 1] else 1
    return Span(source, start + width, end - width)


@lru_cache(maxsize=512)  # Every language of the family reads the same left sides.
def read_pattern(quote: Span, declared: Sorts, calls: tuple[Meta, ...] = ()) -> Pattern:
    """Each of `calls` is a metavariable that takes the place of the text of its span."""
    source, at, end = inside(quote)
    replaced = {meta.span.start: meta for meta in calls}
    items: list[Item] = []
    while token := _TOKEN.match(source.text, at, end):
        spaced, first, at = bool(token["space"]), token.end("space"), token.end()
        name = spelled(token["word"] or "")
        if first in replaced:
            at = replaced[first].span.end
            items.append(replaced[first]._replace(spaced=spaced))
        elif sort := sort_of(name, declared):
            at = token.end("word")
            items.append(Meta(name, sort, Span(source, first, at), spaced))
        elif token["close"]:
            _close(items, token, Span(source, first, at))
        else:
            span = Span(source, first, at)
            items.append(Literal(token["quoted"] or span.text, span, spaced, bool(token["quoted"])))
    return tuple(items)


def _close(items: list[Item], token: re.Match[str], closer: Span) -> None:
    """Gather what follows the last { that is still open. Any other brace is only a mark."""
    at = _opener(items)
    if at is None:
        raise RulesError("This repetition never began", closer, "Write it as {exp}*.")
    opener, *repeated = items[at:]
    span = opener.span.to(closer)
    depths = dict(metas(tuple(repeated)))
    if not depths or max(depths.values()) >= _DEEPEST or may_be_empty(repeated):
        hint = "Repeat something with a metavariable in it, as in {exp}* or {var = exp}+."
        words = [word.text for word in literals(tuple(repeated)) if word.text[0].isalpha()]
        if words and not depths:
            hint += f" {undeclared(words[-1])}"
        raise RulesError("This cannot be repeated", span, hint)
    separator = None
    if between := token["between"]:
        separator = Literal(between.strip('"') or between, closer, False, between[0] == '"')
    names = tuple(dict.fromkeys(meta.name for meta in depths))
    least, optional = int(token["times"] == "+"), bool(token["optional"])
    items[at:] = [Repeat(tuple(repeated), least, separator, optional, names, span, opener.spaced)]


def _opener(items: Sequence[Item]) -> int | None:
    """The index of the last { that no } has closed."""
    closed = 0
    for at in reversed(range(len(items))):
        item = items[at]
        if isinstance(item, Literal) and not item.quoted:
            if item.text == "{" and not closed:
                return at
            closed += {"}": 1, "{": -1}.get(item.text, 0)
    return None


def may_be_metavariable(word: Literal) -> bool:
    return word.text[0].isalpha() and not word.quoted and not _CONNECTIVE.fullmatch(word.text)


def undeclared(word: str) -> str:
    """The hint for a keyword that may have been meant as a metavariable."""
    sort = word.rstrip("0123456789")
    return f"`{word}` is a keyword, since no sort {sort} is declared, as by {sort} ::= <<...>>."


def is_text(item: object, *texts: str) -> bool:
    return isinstance(item, Literal) and item.text in texts


def may_be_empty(items: Sequence[Item]) -> bool:
    return all(isinstance(item, Repeat) and not item.least for item in items)


def metas(pattern: Pattern, depth: int = 0) -> Iterator[tuple[Meta, int]]:
    """Each metavariable, and how many repetitions are around it."""
    for item in pattern:
        if isinstance(item, Meta):
            yield item, depth
        elif isinstance(item, Repeat):
            yield from metas(item.items, depth + 1)


def literals(pattern: Pattern) -> Iterator[Literal]:
    for item in pattern:
        if isinstance(item, Literal):
            yield item
        elif isinstance(item, Repeat):
            yield from literals(item.items)
            yield from [item.separator] if item.separator else ()


def skeleton(pattern: Pattern) -> tuple[object, ...]:
    """The same for patterns that differ only in the names of their metavariables."""
    return tuple(
        item.text
        if isinstance(item, Literal)
        else [item.sort.removeprefix("bool_")]
        if isinstance(item, Meta)
        else (skeleton(item.items), item.least, item.separator and item.separator.text)
        for item in pattern
    )


def leading_words(pattern: Pattern) -> tuple[str, ...]:
    """The words and marks before its first metavariable or repetition."""
    words = []
    for item in pattern:
        if not isinstance(item, Literal):
            break
        words.append(item.text)
    return tuple(words)


def first_keyword(pattern: Pattern) -> str:
    """Or else its first mark that is no punctuation. It may have neither."""
    words = [word.text for word in literals(pattern) if word.text not in "()[]{},;"]
    return next((word for word in words if word[0].isalpha()), words[0] if words else "")


def lone_phrase(pattern: Pattern) -> Meta | None:
    """The metavariable, if the pattern is only one for a phrase, as `<<exp>>` is."""
    first = pattern[0] if len(pattern) == 1 else None
    return first if isinstance(first, Meta) and first.is_phrase else None


def written(pattern: Pattern, by_sort: bool = False, singular: bool = False) -> str:
    """As in its equation, or `by_sort` as the book writes a production."""
    texts = []
    for item in pattern:
        if isinstance(item, Literal):
            text = item.text if by_sort else _as_typed(item)
        elif isinstance(item, Meta):
            text = nonterminal_name(item.sort) if by_sort else item.name
        elif singular:
            text = written(item.items, by_sort, singular)
        else:
            text = f"{{{written(item.items, by_sort)}}}{'+' if item.least else '*'}"
            if item.separator and by_sort:
                text += f"({item.separator.text})"
            elif item.separator:
                text += f"({_as_typed(item.separator)}{'?' if item.optional else ''})"
        texts.append(f" {text}" if item.spaced else text)
    return "".join(texts).strip()


def nonterminal_name(sort: str) -> str:
    return "Type" if sort == ANNOTATION else sort.capitalize().replace("_", "-")


def _as_typed(literal: Literal) -> str:
    return f'"{literal.text}"' if literal.quoted else literal.text
