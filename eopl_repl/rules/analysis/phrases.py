"""The phrases and the variables of a right side, checked against its left side."""

import re

from eopl_repl.errors import RulesError
from eopl_repl.rules.analysis.known import Known
from eopl_repl.rules.analysis.vocabulary import Vocabulary
from eopl_repl.rules.runtime.form import Word
from eopl_repl.rules.syntax.patterns import (
    EXPRESSION,
    IDENTIFIER,
    METAVARIABLES,
    Item,
    Literal,
    Meta,
    Pattern,
    Repeat,
    metas,
    read_pattern,
    sort_of,
    spelled,
    written,
)
from eopl_repl.rules.syntax.reading import QUOTE, WORD, Node
from eopl_repl.rules.templates.quotes import Quote
from eopl_repl.rules.templates.template import Constant, Named, Template


def quote_of(node: Node, known: Known, book: Vocabulary) -> Quote:
    """The brackets may be left off a single word."""
    if node.kind not in (QUOTE, WORD):
        raise RulesError("Expected a phrase, such as <<exp>>", node.span)
    sort = sort_of(node.text)
    bare = Meta(node.text, sort, node.span, False) if sort else Literal(node.text, node.span, False)
    pattern = _checked(read_pattern(node.span) if node.kind == QUOTE else (bare,), known, book)
    quote = Quote(pattern, book.assemble)
    if quote.name is None:
        forms = book.forms_in(pattern)
        if not forms:
            hint = ":help syntax lists the forms."
            if any(
                isinstance(item, Literal) and re.fullmatch(r"\w\d*|expr\d*", item.text)
                for item in pattern
            ):
                hint = f"{METAVARIABLES} Any other word on a left side is a keyword."
            summary = f"<<{written(pattern)[:60]}>> is no expression of the language"
            raise RulesError(summary, node.span, hint)
        unused = known.phrases - set(quote.mentions)
        is_linear = len(set(quote.mentions)) == len(quote.mentions)
        quote.shrinks = forms == 1 and is_linear and any(not known.depths[n] for n in unused)
    return quote


def variable_of(node: Node, known: Known) -> Template:
    if node.kind == QUOTE and len(pattern := read_pattern(node.span)) == 1:
        node = Node(WORD, node.span, spelled(written(pattern)))
    if node.kind != WORD or not node.text[0].isalpha() or node.text in known.phrases:
        raise RulesError("Expected a variable, such as var", node.span)
    if node.text in known.depths or sort_of(node.text) == IDENTIFIER:
        known.use(node.text, node.span)
        return Named(node.text)
    return Constant(Word(node.text, node.span))


def _checked(pattern: Pattern, known: Known, book: Vocabulary) -> Pattern:
    """With each repetition's names narrowed to those that drive it."""
    items: list[Item] = []
    for item in pattern:
        if isinstance(item, Literal) and item.text not in book.keywords:
            if item.text not in known.depths:
                items += _marks(item, book)
                continue
            item = Meta(item.text, EXPRESSION, item.span, item.spaced)  # a helper's parameter
        if isinstance(item, Meta):
            known.use(item.name, item.span)
        elif isinstance(item, Repeat):
            used = ((meta.name, depth) for meta, depth in metas(item.items))
            names, inner = known.repeating(used, item.span)
            item = item._replace(items=_checked(item.items, inner, book), names=tuple(names))
        items.append(item)
    return tuple(items)


def _marks(run: Literal, book: Vocabulary) -> list[Literal]:
    """`=-`, as in `x=-(y,1)`, is two."""
    is_marks = run.text and not run.text[0].isalnum() and not run.text[-1].isdigit()
    for size in range(min(len(run.text), 8) if is_marks else 0, 0, -1):
        if run.text[:size] in book.keywords:
            rest = run._replace(text=run.text[size:], spaced=False)
            return [run._replace(text=run.text[:size]), *_marks(rest, book)]
    return [run] if run.text else []
