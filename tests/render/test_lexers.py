import pytest
from fuzzing import rounds
from hypothesis import given, settings
from hypothesis import strategies as st
from pygments.lexers import get_lexer_by_name
from pygments.token import Comment, Error, Keyword, Literal, Name, Number, Operator, String, Token
from pygments.util import OptionError

from eopl_repl.catalog import LANGUAGES


def tokens(text, **options):
    found = get_lexer_by_name("eopl", **options).get_tokens(text)
    return [(kind, word) for kind, word in found if word.strip()]


def kind_of(word, text, **options):
    return {word: kind for kind, word in tokens(text, **options)}[word]


def test_the_plugin_follows_the_books_lexical_rules():
    assert tokens("let x-1 = -2 in -(x-1,iffy) % in") == [
        (Keyword, "let"),
        (Name, "x-1"),
        (Operator, "="),
        (Number, "-2"),
        (Keyword, "in"),
        (Operator, "-"),
        (Token.Punctuation, "("),
        (Name, "x-1"),
        (Token.Punctuation, ","),
        (Name, "iffy"),
        (Token.Punctuation, ")"),
        (Comment, "% in"),
    ]


@pytest.mark.parametrize(
    ("lang", "word", "kind"),
    [
        ("let", "proc", Name),
        ("proc", "proc", Keyword),
        ("letrec", "cons", Name),
        ("letrec+", "cons", Keyword),
        ("let", "@", Error),
        ("lc", "lambda", Keyword),
        ("lc", "; why", Comment),
        ("scheme", "define", Keyword),
        ("scheme", "set-x!", Name),
        ("scheme", '"a ; (b"', String),
        ("scheme", "#\\(", String.Char),
        ("scheme", "#t", Literal),
        ("scheme", "7/2", Number),
        ("scheme", "#| a #| b |# c |#", Comment),
    ],
)
def test_each_language_has_its_own_words(lang, word, kind):
    assert tokens(word, lang=lang) == [(kind, word)]


def test_a_lang_line_chooses_the_language():
    text = "#lang eopl\n(define x 1)"
    assert kind_of("#lang eopl", text) is Comment.Preproc
    assert kind_of("define", text, lang="let") is Keyword


def test_an_unknown_language_is_refused():
    with pytest.raises(OptionError):
        get_lexer_by_name("eopl", lang="cobol")


@settings(max_examples=rounds(50))
@given(
    st.sampled_from(list(LANGUAGES)),
    st.lists(st.sampled_from([*'()"#|\\;%-1a \n\0ρ', "let", "#lang ", "lc"])).map("".join),
)
def test_every_character_is_in_one_token_at_its_own_offset(lang, text):
    so_far = ""
    for start, _, word in get_lexer_by_name("eopl", lang=lang).get_tokens_unprocessed(text):
        assert start == len(so_far)
        so_far += word
    assert so_far == text
