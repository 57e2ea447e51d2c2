import json

import pytest

import eopl_repl
from eopl_repl.errors import ParseError, UnboundError
from eopl_repl.session.state import Session
from eopl_repl.syntax.source import Source

SHOP = "#lang racket\n(provide with-tax) (define rate 2) (define (with-tax n) (+ n rate))"


@pytest.fixture
def files(tmp_path):
    def write(**texts):
        for name, text in texts.items():
            (tmp_path / f"{name}.rkt").write_text(text)
        return tmp_path / "main.rkt"

    return write


def test_a_required_file_keeps_its_names_and_a_loaded_one_shares_them(files):
    program = '({} "shop.rkt") (define rate 100) (with-tax 10)'
    assert eopl_repl.run(files(shop=SHOP, main=program.format("require"))).value == "12"
    assert eopl_repl.run(files(main=program.format("load"))).value == "110"


def test_a_private_name_is_unbound_and_the_hint_says_where_it_is(files):
    with pytest.raises(UnboundError, match=r"shop\.rkt defines it"):
        eopl_repl.run(files(shop=SHOP, main='(require "shop.rkt") rate'))


def test_a_module_runs_once_and_before_the_forms_of_those_that_require_it(files):
    main = files(
        base='(module base (lib "eopl.ss" "eopl") (display "base ") \'unprinted)',
        left='#lang racket\n(display "left ") (require "base.rkt") \'printed',
        main='#lang racket\n(display "main") (require "left.rkt" "./base.rkt")',
    )
    assert eopl_repl.run(main).output == "base left 'printed\nmain"


def test_a_cycle_is_refused_by_name(files):
    main = files(
        a='#lang eopl\n(require "b.rkt")',
        b='#lang eopl\n(require "a.rkt")',
        main='(require "a.rkt")',
    )
    with pytest.raises(ParseError, match=r"a\.rkt requires b\.rkt requires a\.rkt"):
        eopl_repl.run(main)


def test_a_file_that_is_no_module_is_loaded_once(files):
    main = files(
        old="(display x) (define y 2)", main='(define x 1) (require "old.rkt" "old.rkt") y'
    )
    result = eopl_repl.run(main)
    assert (result.value, result.output) == ("2", "1")


def test_test_and_main_run_afterwards_but_only_in_the_program_itself(files):
    text = '#lang racket\n(module+ main (display x)) (module+ test (display "t")) (define x 1) x'
    result = eopl_repl.run(files(main=text))
    assert (result.value, result.output) == ("1", "t1")
    assert eopl_repl.run(files(other=text, main='(require "other.rkt")')).output == "1\n"


def test_exit_in_a_module_ends_the_program(files):
    main = files(a="#lang racket\n(exit)", main='(require "a.rkt") (display 1)')
    assert eopl_repl.run(main).output == ""


def test_a_session_runs_a_module_again_when_what_it_needs_has_been_edited(files):
    main = files(
        shop=SHOP, till='#lang racket\n(require "shop.rkt") (provide n) (define n (with-tax 0))'
    )
    session, source = Session(), Source('(require "till.rkt") n', str(main))
    assert list(session.program(source).values())[-1] == 2
    files(shop=SHOP.replace("rate 2", "rate 3"))
    assert list(session.program(source).values())[-1] == 3


def test_a_modules_frame_has_no_parent_and_its_procedures_point_to_it(files, eopl):
    main = str(files(shop=SHOP, main='(require "shop.rkt") (define rate 100) (with-tax 10)'))
    frames = json.loads(eopl("diagram", "--format", "json", main).out)["frames"]
    assert [(frame["name"], frame["parent"]) for frame in frames] == [
        ("GE", None),
        ("E1", None),
        ("E2", "E1"),
    ]
    assert "rate is 2, in E1" in eopl("trace", main).out
