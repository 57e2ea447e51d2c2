"""The phrases and the variables of a right side, checked against its left side."""

import re
from functools import partial

from eopl_repl.errors import RulesError
from eopl_repl.rules.analysis.known import Known
from eopl_repl.rules.analysis.vocabulary import Vocabulary
from eopl_repl.rules.runtime.form import Word
from eopl_repl.rules.syntax.nodes import QUOTE, VALUE_OF, WORD, RuleNode
from eopl_repl.rules.syntax.patterns import (
    ANY_SORT,
    IDENTIFIER,
    METAVARIABLES,
    Item,
    Literal,
    Meta,
    Pattern,
    Repeat,
    metas,
    sort_of,
    spelled,
    undeclared,
    written,
)
from eopl_repl.rules.templates.quotes import QuoteTemplate
from eopl_repl.rules.templates.template import Constant, Named, Template


def quote_of(
    node: RuleNode, known: Known, book: Vocabulary, evaluator: str = VALUE_OF
) -> QuoteTemplate:
    """The brackets may be left off a single word."""
    if node.kind not in (QUOTE, WORD) or node.items:
        hint = "To use one that is worked out, name it first: (let ((exp1 term)) ...)."
        raise RulesError("Expected a phrase, such as <<exp>>", node.span, hint)
    pattern = _checked(node.pattern if node.kind == QUOTE else (_item(node, known),), known, book)
    quote = QuoteTemplate(pattern, partial(book.assemble, evaluator=evaluator))
    if quote.name is None:
        forms = book.forms_in(pattern)
        if not forms:
            summary = f"<<{written(pattern)[:60]}>> is no expression of the language"
            raise RulesError(summary, node.span, _why_no_phrase(pattern))
        unused = known.phrases - set(quote.mentions)
        is_linear = len(set(quote.mentions)) == len(quote.mentions)
        quote.shrinks = forms == 1 and is_linear and any(not known.depths[n] for n in unused)
    return quote


def _item(word: RuleNode, known: Known) -> Item:
    sort = sort_of(word.text) or (ANY_SORT if word.text in known.phrases else None)
    return Meta(word.text, sort, word.span, False) if sort else Literal(word.text, word.span, False)


def _why_no_phrase(pattern: Pattern) -> str:
    words = [item.text for item in pattern if isinstance(item, Literal)]
    if any(re.fullmatch(r"\w\d*|expr\d*", word) for word in words):
        return f"{METAVARIABLES} Any other word on a left side is a keyword."
    if len(pattern) == len(words) == 1 and words[0][0].isalpha():
        return undeclared(words[0])
    return ":help syntax lists the forms."


def variable_of(node: RuleNode, known: Known) -> Template:
    if node.kind == QUOTE and len(node.pattern) == 1:
        node = RuleNode(WORD, node.span, spelled(written(node.pattern)))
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
            if item.text not in known.depths or item.quoted:
                items += _marks(item, book)
                continue
            item = Meta(item.text, ANY_SORT, item.span, item.spaced)  # a helper's parameter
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
