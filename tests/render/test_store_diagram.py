import json
import re

import pytest

ALIAS = ("--lang", "implicit-refs", "--call", "reference", "--env", "[]")
ALIAS += ("-e", "let a = 3 in (proc (y) set y = 4 a)")


def record(eopl, *words):
    return json.loads(eopl("diagram", "--format", "json", *words).out)


def test_aliases_name_one_cell(eopl):
    drawn = record(eopl, *ALIAS)
    assert [frame["bindings"] for frame in drawn["frames"][1:]] == [
        {"a": {"location": 0}},
        {"y": {"location": 0}},
    ]
    assert drawn["store"] == [{"location": 0, "content": {"value": "4"}, "live": False}]


def test_an_earlier_line_has_the_store_of_its_time(eopl):
    assert record(eopl, *ALIAS, "--at", "1")["store"] == []
    assert record(eopl, *ALIAS, "--at", "2")["store"][0]["content"] == {"value": "3"}


def test_both_names_have_an_arrow_to_the_cell(eopl):
    text = eopl("diagram", *ALIAS).out
    assert re.search(r"a: L0 ┼─+╮", text) and re.search(r"y: L0 ┼─+┤", text)
    assert re.search(r"│ L0 +│ 4 │ dead◀─+╯", text)
    dot = eopl("diagram", "--format", "dot", *ALIAS).out
    assert '"ρ1" -> "L0"' in dot and '"ρ2" -> "L0"' in dot


def test_a_pair_points_at_its_two_cells(eopl):
    drawn = record(eopl, "--lang", "mutable-pairs", "-e", "let p = pair(1,2) in let q = p in 0")
    halves = [{"location": 3}, {"location": 4}]
    assert [cell["content"]["holds"] for cell in drawn["store"][5:]] == [halves, halves]


def test_of_a_long_array_only_the_start_is_drawn(eopl):
    text = eopl("diagram", "--lang", "implicit-refs+", "-e", "let a = newarray(500,0) in a").out
    assert "│ L503 │ array L3 L4" in text and "│ L19 " not in text
    assert "Not drawn: 484 locations" in text


@pytest.mark.parametrize("width", [30, 45, 80])
def test_it_fits_the_page_in_ascii(eopl, width):
    program = "let p = pair(proc (z) z, list(1)) in (proc (t) 0 let long = 1 in -(long,long))"
    flags = "--lang", "mutable-pairs+", "--call", "name", "--ascii", "--width", width
    text = eopl("diagram", *flags, "-e", program).out
    assert text.isascii() and "thunk" in text
    assert max(map(len, text.splitlines())) <= width
