import io
import shutil
from pathlib import Path

import pytest

from eopl_repl.commands.entries import perform
from eopl_repl.render.output import Output
from eopl_repl.session.state import Session
from eopl_repl.settings import Settings
from eopl_repl.transcripts import saving


class Screen(io.StringIO):
    """It can be told to act as if Ctrl-C came with the next output."""

    interrupts = False

    def write(self, text):
        if self.interrupts:
            self.interrupts = False
            raise KeyboardInterrupt
        return super().write(text)


class User:
    def __init__(self, eopl):
        self.screen = Screen()
        self.session = Session(Settings(env="[x=7]"), Output(self.screen))
        self.eopl = eopl

    def enters(self, *entries):
        return [perform(self.session, entry) for entry in entries]

    def interrupts(self, entry):
        self.screen.interrupts = True
        assert self.enters(entry) == [130]

    def saves(self):
        """The transcript, which must pass after its folder has moved."""
        assert self.enters(":save course/t.eopl") == [0]
        shutil.copytree("course", "far/away")
        assert self.eopl("replay", "far/away").out == "1 passed, 0 failed\n"
        return Path("course/t.eopl").read_text(encoding="utf-8")


@pytest.fixture
def user(eopl, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("course").mkdir()
    return User(eopl)


def test_a_saved_session_reads_like_the_screen(user):
    user.enters("-(x,\n  2)", ":lang let", ":save first.eopl", "zero?(x)")
    assert user.saves() == (
        "# eopl transcript 1 --lang letrec+ --env [x=7]\n\n"
        "letrec+> -(x,\n     ...   2)\n5\n\n"
        "letrec+> :lang let\nThe language is now let.\n\n"
        "let> zero?(x)\n#f\n"
    )


def test_the_locale_and_the_width_leave_no_mark(user, monkeypatch):
    monkeypatch.setattr(user.session.output, "_columns", lambda: 24)
    monkeypatch.setattr(Screen, "encoding", "ascii")
    user.enters(":trace let y = 2 in -(x,y)")
    assert "rho0" in user.screen.getvalue()
    assert "  (value-of <<let y = 2 in -(x,y)>> ρ0)\n" in user.saves()


def test_random_numbers_and_misleading_output_are_saved_as_they_were_seen(user):
    user.enters(":lang scheme", '(display "let> 1\\n# a")', "(random 1000000000)")
    number = user.screen.getvalue().split()[-1]
    assert user.saves().endswith(f"\\let> 1\n\\# a\n\nscheme> (random 1000000000)\n{number}\n")


def test_a_file_is_saved_as_it_was_at_each_load(user):
    for text in ("-(x,1)", "-(x,1)", "-(x,2)"):
        Path("a.txt").write_text(text)
        user.enters(":load a.txt")
    Path("a.txt").unlink()
    saved = user.saves()
    assert [line for line in saved.splitlines() if line.isdigit()] == ["6", "6", "5"]
    assert saved.count("[file a.txt]") == 2
    assert "a copy of a.txt" in user.screen.getvalue()


def test_a_file_beside_the_transcript_is_not_copied(user):
    for path in ("a.txt", "course/a.txt"):
        Path(path).write_text("-(x,1)\n")
    user.enters(":load a.txt")
    assert "[file" not in user.saves()


def test_saving_does_not_write_an_entrys_file_again(user):
    user.enters(":trace -o out.txt x")
    Path("out.txt").write_text("edited")
    assert "Wrote out.txt" in user.saves()
    assert Path("out.txt").read_text() == "edited"


@pytest.mark.parametrize("entry", [":step 1", ":replay course", ":load gone", ":trace -o a/b 1"])
def test_an_entry_that_cannot_be_repeated_is_marked_and_reported(user, entry):
    user.enters("1", entry)
    assert f"{entry}\n[not run: " in user.saves()
    assert f"{entry} is saved without a result" in user.screen.getvalue()


def test_a_program_that_is_not_run_is_still_the_last_one(user):
    user.interrupts("-(x,3)")
    user.enters(":parse", ":step -(x,4)", ":run -(x,5)")
    saved = user.saves()
    assert "[not run: it was stopped by Ctrl-C]" in saved
    assert "(diff-exp (var-exp x) (const-exp 3))" in saved
    assert "may differ" not in saved


def test_results_that_may_have_changed_come_with_a_warning(user):
    user.enters(":lang scheme", "(define n 0)")
    user.interrupts("(begin (set! n 1) (display n))")
    user.enters("n")
    assert "\n# The results below may differ" in user.saves().partition("Ctrl-C]")[2]
    assert "may differ" in user.screen.getvalue()


def test_spaces_that_a_transcript_cannot_keep_come_with_a_warning(user):
    user.enters(":lang scheme", "(+ 1  \n2)", '(string-length "a  \nb")')
    assert "may differ" in user.saves().partition("\n3\n")[2]


def test_an_entry_too_long_for_a_replay_is_not_saved_as_an_error(user, monkeypatch):
    monkeypatch.setattr(saving, "REPLAY_STEPS", 50)
    user.enters("1", ":let y = letrec f(n) = if zero?(n) then 0 else (f -(n,1)) in (f 99)", "y")
    saved = user.saves()
    assert "[not run: it runs too long" in saved
    assert "may differ" in saved


def test_only_the_sessions_own_unedited_file_is_overwritten_unasked(user):
    assert user.enters("1", ":save t.eopl", "2", ":save t.eopl") == [0, 0, 0, 0]
    Path("t.eopl").write_text("my notes")
    assert user.enters(":save t.eopl") == [2]
    assert Path("t.eopl").read_text() == "my notes"
    assert user.enters(":save --force t.eopl") == [0]
    assert Path("t.eopl").read_text().endswith("letrec+> 2\n2\n")


def test_an_empty_session_is_not_saved(user):
    assert user.enters(":save t.eopl") == [2]
    assert not Path("t.eopl").exists()


def test_a_name_that_a_search_would_miss_is_remarked_on(user):
    user.enters("1", ":save week5.eopl")
    assert "find only" not in user.screen.getvalue()
    user.enters(":save week5")
    assert "find only names that end in .eopl" in user.screen.getvalue()


def test_an_impossible_name_is_an_input_error(user):
    assert user.enters("1", ":save a\0b.eopl") == [0, 2]


def test_comments_typed_at_the_prompt_become_the_handouts_prose(user):
    user.enters("", "% First,", "%% x.", "x % here", "", ":lang scheme", "; let> 1")
    assert user.saves().partition("\n")[2] == (
        "\n# First,\n# x.\n\nletrec+> x % here\n7\n\n"
        "letrec+> :lang scheme\nThe language is now scheme.\n\n# let> 1\n"
    )
