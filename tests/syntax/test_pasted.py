"""Pasted text is made plain and unwrapped, and places still point into it as it was given."""

import random

import pytest

from eopl_repl.errors import ParseError
from eopl_repl.syntax.pasted import cleaned, unwrapped
from eopl_repl.syntax.source import Source, Span

HEADER = (
    ";; Written by the editor,\n;; not by hand.\n"
    '#reader(lib "htdp-beginner-reader.ss" "lang")((modname |hw 1)|) (teachpacks ()))\n'
)


def read(text, scheme=False):
    return cleaned(unwrapped(Source(text))[0], scheme)


@pytest.mark.parametrize(
    "text",
    [
        "\u2212(x, 1)",
        "\uf02d(x, 1)",
        "\u2013(x,\xa01)",
        "\u2014(x,\u202f1)",
        "\ufeff-(\u200bx\xad, 1)\u200e",
        "－（ｘ，\u3000１）",
        "-(\U0001d465, 1)",
        "-(x, 1)\r\n\x1a",
        "```\n-(x, 1)\n```",
        "\n  ```scheme\r\n-(x, 1)\r\n  ```\r\n",
        "~~~~ text\r-(x, 1)\r~~~~",
        "```-(x, 1)```",
        "```\n-(x, 1)",
        "`-(x, 1)`",
        "Here's my program (it fails):\n\n```\n-(x, 1)\n```\nAny idea?",
        '"-(x, 1)"',
        '(run "-(x, 1)")',
        '(run\n  "-(x,\xa01)\\n")',
        "> (run “\u2212(x, 1)”)",
        ';; a "test"\n(run "-(x, 1)") ; gives "9"\n',
        '```racket\n#lang let\n(run "-(x, 1)")\n```',
    ],
)
def test_each_way_to_paste_gives_the_program(text):
    assert read(text).text.strip() == "-(x, 1)"


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("\ufb01rst di\ufb00 \u2217 \u2026", "first diff * ..."),
        ("% note\vx", "% note\nx"),
        ('(run "% the "x"\nx")', '% the "x"\nx'),
        ('(run "x % ten")', "x % ten"),
    ],
)
def test_odd_text_becomes_plain(text, plain):
    assert read(text).text == plain


@pytest.mark.parametrize(
    "text",
    [
        "(run x)",
        "let run = proc (a) a in (run 1)",
        '% (run "x")\nx % `x`',
        "(value-of «x» [y=⌈2⌉]ρ₀) = ⌊ρ′⌋ ─ çé",
        "Let ρ = [x=1].\n```\n(value-of <<x>> ρ)\n```",
        "x\n#lang let",
    ],
)
def test_text_with_nothing_to_mend_is_the_same_source(text):
    source = Source(text)
    assert unwrapped(source) == (source, None)
    assert cleaned(source) is source


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("(list ‘a ’(\u22121))", "(list 'a '(-1))"),
        ("(display “it’s 1\u22122”)", '(display "it’s 1\u22122")'),
        ('(display “a") \u22121', '(display "a") -1'),
        ('; 5" or “\n\u22121', '; 5" or “\n-1'),
        ('；5"\n\u22121', ';5"\n-1'),
        ('#| " #| “ |# ; |# \u22121', '#| " #| “ |# ; |# -1'),
        ('#\\" \u22121 #\\; \u22121', '#\\" -1 #\\; -1'),
        ('"\\\\" \u22121', '"\\\\" -1'),
    ],
)
def test_scheme_is_made_plain_outside_its_literals(text, plain):
    assert read(text, scheme=True).text == plain


@pytest.mark.parametrize(
    "text",
    [
        '"“a”\xa0\\" \ufb01\u200b"',
        "(list #\\\u2212 #\\“ #\\’)",
        '(run "x")',
        '(display "\n```\na\n```\n")',
        "`(a #\\`",
        "`(a) ; not `",
    ],
)
def test_scheme_literals_stay_as_typed(text):
    assert read(text, scheme=True).text == text


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("#lang let+\n1", "let+"),
        ("#lang racket/base 1", "racket/base"),
        ("\ufeff\n; mine\r% too\n#| and\nthis |#\n#lang\xa0eopl\r\n1", "eopl"),
        ("#lang planet neil/sicp\n1", "sicp"),
        ("```scheme\n#lang sicp\n1\n```", "sicp"),
        (HEADER + "1", "racket"),
    ],
)
def test_a_header_names_the_language(text, name):
    source, declared = unwrapped(Source(text))
    assert (source.text.strip(), declared.text) == ("1", name)


def test_code_after_a_fence_is_not_dropped():
    assert read("```\n(f 1)\n```\n(g 2)", scheme=True).text.split() == ["(f", "1)", "(g", "2)"]


@pytest.mark.parametrize(
    ("text", "cause", "line", "incomplete"),
    [
        ("\n#lang\n1", "needs the name", 2, False),
        ("```\n1\n```\ngives\n```\n2\n```", "second Markdown code block", 5, False),
        (HEADER[:-3], "cut short", 3, False),
        ('(run "let a = 1\n', "quote is never closed", 1, True),
        ('(run "x"', "parenthesis is never closed", 1, True),
    ],
)
def test_a_broken_wrapper_is_a_syntax_error(text, cause, line, incomplete):
    with pytest.raises(ParseError, match=cause) as raised:
        read(text)
    assert (raised.value.line, raised.value.incomplete) == (line, incomplete)


def test_a_place_points_into_the_text_as_given():
    line = "(run “\u2212(\u200b\ufb01x,\xa0bee)”)"
    source = read(f"```\r\n#lang let\r\n{line}\r\n```")
    start = source.text.index("bee")
    assert Span(source, start, start + 3).place() == (None, 3, 14, 3, line)


@pytest.mark.parametrize("scheme", [False, True])
def test_whatever_surrounds_a_character_its_place_is_kept(scheme):
    pieces = [
        *'"“”’\u2212\u200b\ufb03\u2026\xa0\n\r;%()\\` ',
        "```",
        "#|",
        "|#",
        "(run ",
        "#lang a ",
    ]
    chance, checked = random.Random(0), 0
    for _ in range(2000):
        before, after = ("".join(chance.choices(pieces, k=chance.randrange(6))) for _ in "ab")
        try:
            source = read(f"{before}@{after}", scheme)
        except ParseError:
            continue
        if "@" in source.text:
            assert source.given_offset(source.text.index("@")) == len(before)
            checked += 1
    assert checked > 1000
