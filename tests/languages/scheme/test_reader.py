import pytest
from hypothesis import given
from hypothesis import strategies as st

import eopl_repl
from eopl_repl.errors import LimitError, ParseError
from eopl_repl.languages.scheme.reader import grammar, read
from eopl_repl.syntax.phrases import unparse
from eopl_repl.syntax.source import MAX_NESTING, Source

TEXTS = st.text("()[]'`,@#|;\\\". \nabtfex0129+-/{", max_size=30)


def fault(text):
    with pytest.raises(ParseError) as caught:
        read(Source(text))
    return caught.value


@pytest.mark.parametrize(
    ("text", "column", "said"),
    [
        ("(f (g 1)", 1, "This `(` is never closed"),
        ("(f [g 1", 4, "expected `]`"),
        ("#(1 2", 1, "This `#(` is never closed"),
        ('(f "abc', 4, "This string is never closed"),
        ("1 #| a #| b |# c", 3, "This comment is never closed"),
        ("'", 2, "Expected an expression after '"),
        ("1 #;", 5, "Expected an expression after #;"),
        ("(a .", 1, "never closed"),
    ],
)
def test_a_text_that_ends_early_is_incomplete(text, column, said):
    error = fault(text)
    assert (error.incomplete, error.column) == (True, column)
    assert said in error.message


@pytest.mark.parametrize(
    ("text", "column", "said"),
    [
        ("(f 1))", 6, "This `)` closes nothing"),
        ("(f [g 1))", 8, "The `[` at line 1, column 4 is still open"),
        ("(f ')", 5, "Expected an expression after '"),
        ("(a . b c)", 1, "misplaced `.`"),
        ("( . b)", 1, "misplaced `.`"),
        ("(a . )", 6, "Expected an expression"),
        ("{f 1}", 1, "brackets are ( ) and [ ]"),
        ("#\\spaec", 1, "Did you mean #\\space?"),
        ('"a\\qb"', 3, "escape \\q"),
        ("1/0", 1, "denominator is zero"),
        ("#b102", 1, "not a number"),
        ("#what", 1, "A # begins"),
    ],
)
def test_any_other_fault_is_placed_and_explained(text, column, said):
    error = fault(text)
    assert (error.incomplete, error.column) == (False, column)
    assert said in error.message


def test_an_unclosed_definition_points_to_where_the_next_one_begins():
    error = fault("(define (f x)\n  (+ x 1)\n(define y 2)\n")
    assert error.line == 1
    assert "missing before line 3" in error.message


@pytest.mark.parametrize(
    ("opening", "middle", "closing", "value"),
    [
        ("(+ 1 ", "0", ")", str(MAX_NESTING)),
        ("(if #t ", "7", " 0)", "7"),
        ("(list ", "1", ")", "(" * MAX_NESTING + "1" + ")" * MAX_NESTING),
    ],
    ids=["sums", "ifs", "lists"],
)
def test_a_source_may_nest_to_the_limit(opening, middle, closing, value):
    text = opening * MAX_NESTING + middle + closing * MAX_NESTING
    assert eopl_repl.run(text, "scheme").value == value


def test_deeper_nesting_is_a_limit_error():
    with pytest.raises(LimitError, match="nests"):
        read(Source("(" * (MAX_NESTING + 2)))


@given(TEXTS)
def test_the_scanner_gives_every_character_a_token(text):
    assert "".join(text[token.start : token.end] for token in grammar().scanner.scan(text)) == text


@given(TEXTS)
def test_what_is_read_is_written_so_that_it_reads_back(text):
    try:
        written = [unparse(datum) for datum in read(Source(text))]
    except ParseError:
        return
    assert [unparse(datum) for datum in read(Source(" ".join(written)))] == written
