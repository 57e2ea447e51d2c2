"""What a newcomer tries at the prompt, and what the session says to it."""

import pytest


@pytest.fixture
def said(eopl):
    """All the errors and notes of a session, on one line."""
    return lambda *entries: " ".join(eopl(stdin="\n".join(entries)).err.split())


@pytest.mark.parametrize(
    ("entries", "advice"),
    [
        (["help"], "colon: :help"),
        (["exit"], "colon: :quit"),
        (["trace -(x,1)"], "colon: :trace"),
        ([":lang scheme", "quit"], "colon: :quit"),
        (["y = 5"], "write :let y ="),
        (["let y = 5"], "write :let y ="),
        (["letrec f(n) = n in (f 1)", "(f 2)"], "write :let f ="),
        ([":let y = 5 in y"], "leave out the colon"),
        ([":let list = 5"], "keyword of letrec+"),
        ([":let f(n) = n"], ":let f = letrec f(x) = ... in f"),
        ([":let f = proc (n) (f n)", "(f 1)"], "use letrec"),
        ([":let f = proc (n) n", "(f 1 2)"], "the procedure f takes 1"),
        ([":let first = proc (n) n", "first(1)"], "(first ...)"),
        ([":tr"], "Did you mean :trace?"),
        ([":proc"], ":lang proc"),
        ([":scope dynamic"], ":set scope"),
        ([":set dynamic"], ":set scope dynamic"),
        ([":set view tree"], ":trace --view tree"),
        ([":trace --tree x"], "--view tree"),
        ([":env [x=1]"], ":set env"),
        ([":help then"], ":help syntax"),
        ([":lang explicit-refs", "-(newref(1),1)"], "use deref"),
        ([":lang explicit-refs", "setref(x,1)"], "Only newref"),
        ([":lang exceptions+", "letcc k in (k 1)"], "throw"),
        ([":free (lambda (x) x)"], ":lang lc"),
        ([":parse (lambda (x) x)"], ":lang lc"),
    ],
)
def test_a_newcomers_slip_gets_advice(said, entries, advice):
    assert advice in said(*entries)


@pytest.mark.parametrize(
    ("entries", "untrue"),
    [
        ([":let step = 1", "step 2"], "colon"),
        (["let y = -(1 2)"], ":let"),
        (["let y = 5 in"], ":let"),
        ([":let y = 5", ":reset", "y"], "earlier entry"),
        ([":free x % (lambda (x) x)"], "lambda"),
        ([":free --lang lc (lambda (x) x)"], "lambda"),
        ([":let make = proc (a) proc (b) a", ":let one = (make 1)", "((make 2))"], "procedure one"),
    ],
)
def test_advice_stays_away_where_it_would_be_untrue(said, entries, untrue):
    assert untrue not in said(*entries)


def test_a_files_name_alone_points_to_load(said, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert ":load" not in said("hw.let")
    (tmp_path / "hw.let").write_text("1")
    assert ":load hw.let" in said("hw.let")


def test_reset_with_a_word_after_it_forgets_nothing(eopl):
    status, out, _ = eopl(stdin=":let y = 4\n:reset scope\ny")
    assert (status, out.splitlines()[-1]) == (1, "4")
