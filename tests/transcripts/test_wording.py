"""frozen/ holds what commit c20e213 saved. Never refresh it: mend the product instead."""

import hashlib
import random
import re
from pathlib import Path

import pytest

from eopl_repl.errors import EoplError
from eopl_repl.render import chain
from eopl_repl.settings import SETTINGS
from eopl_repl.syntax.reading import read_source
from eopl_repl.transcripts.format import parse
from eopl_repl.transcripts.recording import PrintedLine, Recorder
from eopl_repl.transcripts.replay import REPLAY_STEPS, replayer_for
from eopl_repl.transcripts.wording import only_reworded

FROZEN = Path(__file__).parent / "frozen"
DIGESTS = {
    "prose.eopl": "d23e1f1929208eb4ac5e8a0057642683fbdb65b3627e003006076550f488925a",
    "documents.eopl": "02ec5b67d5a78a313d8030f2650e95cc8c7a5e2289cb77035bb0c7113eecef00",
    "scheme.eopl": "536872d6389a01682297fdc0e925980051b35ba1ce47803023b953b5f78ba94e",
}
TRIES = 12  # changes to each output


@pytest.fixture(scope="module")
def answers():
    """Each frozen entry, its stored output, and what it prints now."""
    found = []
    for name in DIGESTS:
        transcript = parse(read_source(FROZEN / name))
        replayer = replayer_for(transcript, REPLAY_STEPS)
        found += [(one.text, one.output, replayer.answer_to(one)) for one in transcript.entries]
    return found


def passes_with(answers, begun, old, new):
    entry, stored, fresh = next(
        one for one in answers if one[0].startswith(begun) and old in "\n".join(one[1])
    )
    text = "\n".join(stored).replace(old, new, 1).rstrip()
    return only_reworded(entry, text.split("\n") if text else [], fresh)


@pytest.mark.parametrize("name", DIGESTS)
def test_what_the_first_release_saved_is_untouched_and_still_passes(eopl, name):
    text = (FROZEN / name).read_text(encoding="utf-8")
    assert hashlib.sha256(text.encode()).hexdigest() == DIGESTS[name]
    status, out, _ = eopl("replay", FROZEN / name)
    assert status == 0, out


@pytest.mark.parametrize(
    ("entry", "old", "new"),
    [
        (":help", "print the derivation", "show it\n  :old   a command that is gone"),
        (":trace --help", "Options", "Flags"),
        (":lang", "    let      the book's LET, exactly\n", ""),
        (":set", "seed 0 ", "luck 0 "),
        (":rules diff", "<<-(a,b)>>", "<<-(exp1,exp2)>>"),
        ("let x = 5", "No binding for y", "y is not bound,\n                 here or anywhere"),
        ("let x = 5", "  ^", "  ^\nHint: Did you mean x,\n      or v?"),
        ("let count", "\nHint: Did you mean count?", ""),
        ("(lenght", "length?", "list?"),
        (":tarce", "There is no command", "Unknown command"),
        (":reset", "All bindings are forgotten.", "Done.\nNothing is bound\nany more."),
        (":reset", "All bindings are forgotten. The settings stay.", ""),
        (":lang scheme", "The language is now scheme.", "switched to scheme"),
        (":load hello", "The language is now scheme.", "Switched to scheme"),
        (":load hello", "The language is now scheme.\n", ""),
        (":trace -o", "Wrote", "Saved as"),
        (":env", "Nothing is defined yet.", "No names so far."),
        (":parse (lambda", "binds nothing. For the", "binds nothing.\nTo have the"),
        (":parse -", "(diff-exp", "This note has\nsince been dropped.\n(diff-exp"),
        (":trace let f", "  ; let", '\n   ; the rule "let\n   ; = binds (f'),
        (":trace let f", "\n" + " " * 50 + "; if", "  ; choose"),
        (":trace let f", "; const", ""),
        (":trace --max-lines", "20 lines left out", "there is more\n       ; than this"),
        (":trace --view tree", "? stands for a value that was never reached.", "? is unknown."),
        (":trace --view tree", "; at first", "; when it was made"),
        (":trace --view calls", "  ; tail call", "\n  ; in its place"),
        (":trace --view calls", "│ (f 0)", "│ (f 0)\n│   ; a call"),
        (":trace --view calls", "None of the program's", "Not one of its"),
        (":trace (begin", "Grand Evaluator: display prints it", "it prints"),
        (":diagram let", "value: 0", "value: 0\nDead frames are dashed."),
        (":check right.txt", "Both steps follow.", "Every step is sound."),
        (":check short", "line.", "line.\nNote: ρ is taken for\n      the initial one."),
        (":check wrong", "This does not follow from", "You cannot get here from"),
        (":check wrong", "Expected ⌈7⌉ here. The rule", "It is ⌈7⌉,\n(as shown) since"),
        (":check right.txt w", "Check a file alone", "Give one file"),
        (":run --json", "No binding for y", "y is unbound"),
        (":run --json", ' "output": "",', ""),
        (":trace --format jsonl", '["diff"]', '["a difference", "so subtract"]'),
        (":check --json", "Both steps follow", "Fine"),
        (":diagram --format json", "No binding for q", "Who is q?"),
        (":trace --format latex", r"\Why{; diff}", r"\Why{; take \Env{2}{1} away}"),
        (":trace --format latex", "No binding for z", "z is unbound"),
        (":trace --format latex", "It needs no package.", ""),
        (":trace --format html", "display prints it", "it prints"),
        (":trace --format html", "<style>", "<style>p { margin: 0 }"),
    ],
)
def test_other_wording_passes(answers, entry, old, new):
    assert passes_with(answers, entry, old, new)


@pytest.mark.parametrize(
    ("entry", "old", "new"),
    [
        (":help", "  :run", "Error: no\n  :run"),
        (":set detail most", "Error: detail is lecture or full, not most", ""),
        ("let x = 5", "(unbound)", "(type)"),
        ("let x = 5", "  ^", "^"),
        ("let x = 5", "  1 |", "  2 |"),
        ("let x = 5", "Error", "5\nError"),
        ("let x = 5", "Error", "It printed this.\nError"),
        ("let x = 5", "Error", "\nError"),
        ("let count", "count?", "count?\n4"),
        (":load bad", "bad.let:2", "worse.let:2"),
        ("(begin (display", "Hint: mine", "Hint: yours"),
        ("(begin (display", "Hint: mine\n", ""),
        ("(begin (display", "; also mine", "; also yours"),
        ("(begin (display", "; also mine", "; also mine\n; and more"),
        ("(begin (display", "; also mine", "; also mine\nHint: and more"),
        ('(display "The', "says", "said"),
        ('(display "{', "mine", "yours"),
        ("(define c", "", "It printed this."),
        (":load hello", "Hello from a file.", "Hello from afar."),
        (":load hello", "Hello", "It printed this.\nHello"),
        ('(error "Balance', "too low", "too high"),
        ('(error "Balance', "too low", "too  low"),
        ('(error "First', "second line", "other line"),
        (":run --json (error", "too low", "too high"),
        (":let", "⌈4⌉", "⌈5⌉"),
        (":env", "c = 1", "c = 1\nd = 2"),
        (":trace let f", "(zero? 0)", "(zero? 1)"),
        (":trace let f", "\n    where ρ2 = [x=⌈1⌉]ρ0", ""),
        (":trace let f", "[x=⌈1⌉]ρ0", "[x=⌈1⌉]ρ0\n    store σ1 = [0=⌈4⌉]σ0"),
        (":trace let f", "= ⌈10⌉ ", "; = ⌈10⌉ "),
        (":trace (begin", '"a ; b"', '"a ; c"'),
        (":trace (begin", "output: a ; b", "output: a ; c"),
        (":trace (begin", "\n    ; output: a ; b", ""),
        (":trace --view calls", "│ │     ; output: 0", "│ │     ; output: 9"),
        (":trace --view calls", "│ = 0", "= 0"),
        (":trace --view tree", "─ diff", "─ if"),
        (":trace --view tree", "\n            (value-of <<-(a,b)>> ρ1) = ?", ""),
        (":trace --view tree", "output: hi", "output: ho"),
        (":diagram let", "ρ1 ╌┐ dead", "ρ1 ╌┐ live"),
        (":diagram let", "call of P1", "call of P2"),
        (":diagram let", "x: 1 ", "x: 2 "),
        (":diagram --format json --f", "as bound", "rebound"),
        (":diagram --format json let", '"v": {"value": "5"}, ', ""),
        (":check right.txt", "Right:", "Line 3:"),
        (":check right.txt", "value ⌈7⌉", "value ⌈8⌉"),
        (":check short", "does not reach a value yet", "reaches the value ⌈7⌉"),
        (":check wrong", "Line 3", "Line 2"),
        (":check wrong", "= ⌈7⌉ ", "= ⌈6⌉ "),
        (":check --max-skip", "is right, but skips 1 line", "does not follow"),
        (":check right.txt w", "right, no value", "right"),
        (":check right.txt w", "2 of 4", "3 of 4"),
        (":check --json", '"valid": true', '"valid": 1'),
        (":run --json", '"column": 5', '"column": 4'),
        (":run --json", '"output"', '"gone": 1, "output"'),
        (":trace --format jsonl", '"rule": "diff"', '"rule": "if"'),
        (":trace --format latex", r"y=\Lceil{}2", r"y=\Lceil{}3"),
        (":trace --format latex", "(unbound)", "(type)"),
        (":trace --format latex --view", r"\Why{\Bar", r"\Lceil{}\Why{\Bar"),
        (":trace --format html", '"output">a ; b', '"output">a ; c'),
        (":trace --format html", "Error (type)", "Error (arity)"),
        (":trace --fold", "{2 more pending", "{9 more pending"),
        (":parse --view tree", "(list of 2)", "(list of 3)"),
    ],
)
def test_a_change_of_what_counts_fails(answers, entry, old, new):
    assert not passes_with(answers, entry, old, new)


def other_words(rng):
    words = rng.choices(["this", "is", "`let`", "quite", "(so)", "another", "way", "ρ0", "7"], k=30)
    return f"Put differently, {' '.join(words[: rng.choice([1, 8, 30])])} here."


@pytest.fixture(params=range(3))
def reworded(request, monkeypatch):
    """The product with other words for its errors, hints, reasons, notes and settings."""
    rng = random.Random(request.param)
    make, say, lay = EoplError.__init__, Recorder.say, chain.line_rows

    def error(self, summary, span=None, hint=None):
        if self.kind != "user":
            summary, hint = other_words(rng), rng.choice([None, other_words(rng)])
        make(self, summary, span, hint)

    def note(self, text, role=""):
        say(self, other_words(rng) if role == "note" else text, role)

    def line_rows(line, page):
        reasons = [other_words(rng) for _ in range(rng.randrange(3))]
        return lay(line._replace(reasons=reasons), page)

    monkeypatch.setattr(EoplError, "__init__", error)
    monkeypatch.setattr(Recorder, "say", note)
    monkeypatch.setattr(chain, "line_rows", line_rows)
    monkeypatch.setitem(SETTINGS, "seed", SETTINGS["seed"]._replace(help=other_words(rng)))


def test_a_reworded_product_passes_with_one_line_but_not_exactly(eopl, reworded):
    status, out, _ = eopl("replay", FROZEN)
    assert status == 0, out
    assert [line.count("--update refreshes") for line in out.splitlines()] == [1, 1, 1, 0]
    status, out, _ = eopl("replay", "--exact", FROZEN / "prose.eopl")
    assert status == 1
    assert out.count("the wording differs") > 20
    assert "the output differs" not in out


def test_update_refreshes_the_wording(eopl, tmp_path):
    path = tmp_path / "t.eopl"
    path.write_text("# eopl transcript 1\n> :reset\nAll is lost.\n> 1\n1\n")
    line = f"{path}: only wording differs, in 1 output; --update refreshes it"
    assert eopl("replay", path) == (0, f"{line}\n1 passed, 0 failed\n", "")
    assert eopl("replay", "--exact", path).status == 1
    assert eopl("replay", "--update", path).status == 0
    assert eopl("replay", "--exact", path) == (0, "1 passed, 0 failed\n", "")


def test_wording_hides_no_other_difference(eopl, tmp_path):
    path = tmp_path / "t.eopl"
    path.write_text("# eopl transcript 1\n> :reset\nAll is lost.\n> 1\n2\n> :lang\nlet>3\n3\n")
    status, out, _ = eopl("replay", path)
    assert status == 1
    assert re.findall(r"t.eopl:(\d): the output differs", out) == ["4", "6"]


@pytest.mark.parametrize("entry", [":help", ":reset", ":check -e 1"])
def test_a_fault_of_ours_is_not_wording(entry):
    bug = PrintedLine([("Bug: ", "error"), ("This is a fault in eopl.", "")], laid_out=True)
    assert not only_reworded(entry, ["Some words."], [bug])


def fresh(*rows):
    return [PrintedLine(row, laid_out=True) for row in rows]


@pytest.mark.parametrize(
    ("stored", "now", "passes"),
    [
        ("Entering the body of f:", [[("Entering the body of g:", "")]], False),
        ("It holds 3.", [[("It holds ", ""), ("4", "value"), (".", "")]], False),
        ("Line 2: ⌈1⌉", [[("Line 2: ⌈3⌉", "")]], False),
        ("need  1 ; 2", [[("need  ", "name"), ("1 ; 3", "output")]], False),
        ("need  1 ; 2  ; old", [[("need  1 ; 2", "output"), ("  ; new", "reason")]], True),
        ("  begin a; b end", [[("  begin a b end", "program")]], False),
        ("  ; output: a\n  ; output: b", [[("  ; output: ", "reason"), ("a b", "output")]], False),
        ("Error (ill-typed): Old", [[("Error (ill-typed): ", "error"), ("New", "")]], True),
        ("Error (ill-typed): Same", [[("Error (uncaught): ", "error"), ("Same", "")]], False),
        ("They part here.\n= 1", [[("No. 2 is the first", "note")], [("= 1", "")]], True),
        (
            "= 1\n  It stops here.",
            [[("= 1", "")], [("  This is as far as it goes.", "note")]],
            True,
        ),
        ("= 1", [[("= 1", "")], [("Note: ", "note"), ("something new", "")]], True),
    ],
)
def test_a_view_yet_to_be_written_is_judged_by_its_roles(stored, now, passes):
    assert only_reworded(":trace", stored.split("\n"), fresh(*now)) is passes


def places_that_count(line):
    """Letters and digits of values, of a program's output, and of terms."""
    at = 0
    for text, roles in line.row:
        if {"program", "env", "value", "output"} & set(roles.split()) or not (
            line.laid_out or roles
        ):
            yield from (at + n for n, char in enumerate(text) if char.isalnum())
        at += len(text)


def test_no_change_to_a_term_a_value_or_a_programs_output_passes(answers):
    rng, tried = random.Random(11), 0
    for entry, _, printed in answers:
        if re.search(r"^:(rules|help)|json|latex|html|format dot", entry):
            continue
        lines = [line.text for line in printed]
        places = [(n, at) for n, line in enumerate(printed) for at in places_that_count(line)]
        for n, at in rng.sample(places, min(len(places), TRIES)):
            other = "8" if lines[n][at] != "8" else "9"
            changed = lines[n][:at] + other + lines[n][at + 1 :]
            for rows in ([changed], [changed, lines[n]]):
                stored = [*lines[:n], *rows, *lines[n + 1 :]]
                assert not only_reworded(entry, stored, printed), (entry, rows)
                tried += 1
    assert tried > 300


@pytest.mark.parametrize(
    ("old", "new", "status"),
    [
        ('pos="16,-16"', 'pos="32,-16"', 0),
        ('"GE" -> "P2"', '"GE" => "P2"', 0),
        ('"E1" -> "GE"', '"E1" -> "E2"', 1),
        ("b: 40", "b: 50", 1),
        ("leaf: V1 ", "leaf: V2 ", 1),
    ],
)
def test_a_diagram_counts_by_what_it_shows(eopl, tmp_path, old, new, status):
    text = (FROZEN / "scheme.eopl").read_text(encoding="utf-8")
    assert old in text
    (tmp_path / "changed.eopl").write_text(text.replace(old, new, 1), encoding="utf-8")
    assert eopl("replay", tmp_path / "changed.eopl").status == status


SHOWN = """# eopl transcript 1

[file a.txt]
| (value-of <<x>> rho0)
| = 11

letrec+> :check --show a.txt
1 given  | (value-of <<x>> rho0)
2 {mark} | = 11
         | Some other words,
         | on two rows.
Verdict: wrong

letrec+> :check a.txt b.txt
file   verdict      steps  skip  line
a.txt  wrong                        2
b.txt  input error
Right: 0 of 2. Check a file alone to see what is wrong.
"""


@pytest.mark.parametrize(("mark", "status"), [("wrong ", 0), ("unread", 1)])
def test_marks_count_but_not_their_messages_or_older_words(eopl, tmp_path, mark, status):
    (path := tmp_path / "shown.eopl").write_text(SHOWN.format(mark=mark), encoding="utf-8")
    finished = eopl("replay", path)
    assert finished.status == status, finished.out
