import pytest

import eopl_repl
from eopl_repl.errors import EoplError
from eopl_repl.languages.scheme.library import LIBRARY

CAUGHT = "(define (f x) (+ 1 (car x))) (with-handlers ([exn? (lambda (e) 0)]) (* 2 (f 5)))"


def failure(program, **settings):
    with pytest.raises(EoplError) as caught:
        eopl_repl.run(program, "scheme", **settings)
    return caught.value


@pytest.mark.parametrize(
    "body",
    ["(let loop () (loop))", "(let loop () (+ 1 (loop)))", "(make-vector 1e12)"],
)
def test_no_handler_catches_a_limit(body):
    program = f"(with-handlers ([(lambda (e) #t) (lambda (e) 0)]) {body})"
    assert failure(program, max_steps=5000, max_depth=100).kind == "limit"


def test_no_handler_catches_ctrl_c(monkeypatch):
    def interrupt():
        raise KeyboardInterrupt

    monkeypatch.setattr(LIBRARY["void"], "function", interrupt)
    with pytest.raises(KeyboardInterrupt):
        eopl_repl.run("(with-handlers ([(lambda (e) #t) list]) (void))", "scheme")


def test_a_search_that_would_not_end_is_a_limit(monkeypatch):
    monkeypatch.setattr("eopl_repl.languages.scheme.regexps.SECONDS", 0.01)
    program = f'(regexp-match? #px"^(a|aa)+\\\\1$" "{"a" * 99}b")'
    assert failure(program).kind == "limit"
    assert failure('(pregexp "((a{999}){999}){999}")').kind == "limit"


@pytest.mark.parametrize("clauses", ["[number? list]", "[exn? raise]"])
def test_an_error_that_passes_through_a_handler_keeps_its_kind_and_place(clauses):
    error = failure(f"(with-handlers ({clauses})\n  (+ 1 (car 5)))")
    assert (error.kind, error.line, error.column) == ("type", 2, 8)
    assert error.message == "car: expected a pair, but was given 5"


def test_the_chain_shows_the_redex_that_fails_and_then_the_jump():
    terms = [line.term for line in eopl_repl.trace(CAUGHT, "scheme")]
    failing = terms.index("(with-handlers ((exn? P2)) (* 2 (+ 1 (car 5))))")
    assert terms[failing + 1].startswith("(if (exn? #<exn:fail:contract>) (P2 ")
    assert terms[-1] == "0"


@pytest.mark.parametrize(
    ("view", "said"), [("calls", "; jumps out of 1 call"), ("tree", "(f 5)|GE escapes")]
)
def test_the_other_views_show_what_was_left(eopl, view, said):
    assert said in eopl("trace", "--lang", "scheme", "--view", view, "-e", CAUGHT).out


def test_an_error_leaves_no_parameter_changed(eopl):
    entries = '(with-output-to-string (lambda () (car 1)))\n(display "seen")\n'
    assert "seen" in eopl("--lang", "scheme", stdin=entries).out


def test_sessions_do_not_share_the_current_port():
    eopl_repl.run("(current-output-port (open-output-string))", "scheme")
    assert eopl_repl.run("(display 1)", "scheme").output == "1"
