"""Lines written by hand that the format reads as output, so that `--update` would delete them."""

import re
from collections.abc import Iterator, Sequence

from eopl_repl.catalog import LANGUAGES
from eopl_repl.transcripts.format import TranscriptEntry

_ENTRY = re.compile(rf"\s*(?:{'|'.join(map(re.escape, LANGUAGES))})>", re.IGNORECASE)
_COMMENT = re.compile(r"#+[^\W\d]{2,}(?![\w(])|\s+#+\s|%(?!le\w+ )|;|//")  # %let is output
_SENTENCE = re.compile(r"[^\W\d]+,? [^\W\d]+\b")


def misread_line_hint(
    entry: TranscriptEntry, actual: Sequence[str], unfinished: bool
) -> str | None:
    """A hint about the first misread line. `unfinished` says the entry's program ends early."""
    # Where the output has remarks of its own, one that changed is not the author's comment.
    own_marks = {found[0] for line in actual if (found := _COMMENT.match(line))}
    for number, line, opens_paragraph in _lost(entry, actual):
        mark = _COMMENT.match(line)
        if _ENTRY.match(line):
            advice = "an entry, begin it at the margin with a prompt in lower case and a space"
        elif (mark and mark[0] not in own_marks) or (opens_paragraph and _SENTENCE.match(line)):
            advice = "a comment, begin it with # and a space"
        elif unfinished and line.startswith((" ", "\t")) and entry.output[0] == line:
            advice = "more of the entry, begin it with ... and a space"
        else:
            continue
        return f"Line {number} reads as output. If it is {advice}. If not, delete it."
    return None


def hides_entry(entry: TranscriptEntry, actual: Sequence[str]) -> bool:
    """Whether a lost line looks like a mistyped entry, which must not pass for old wording."""
    return any(_ENTRY.match(line) for _, line, _ in _lost(entry, actual))


def _lost(entry: TranscriptEntry, actual: Sequence[str]) -> Iterator[tuple[int, str, bool]]:
    """The recorded lines that are not printed now."""
    printed = set(actual)
    # Where the output has paragraphs of its own, one that changed is no sign of prose.
    has_paragraphs = "" in printed
    for index, line in enumerate(entry.output):
        if line not in printed:
            opens_paragraph = index > 0 and not entry.output[index - 1] and not has_paragraphs
            yield entry.start + len(entry.typed) + index + 1, line, opens_paragraph
