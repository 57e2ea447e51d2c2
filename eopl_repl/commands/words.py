"""A REPL line cut into words, where a file's name may be typed, quoted or dragged in."""

import os
import re
from collections.abc import Iterator

from eopl_repl.machine.files import Files

# Where \ parts folders it escapes nothing, and a name that is dragged in comes quoted.
_ESCAPE = r"\\[ ()'&;\[\]]" if os.sep == "/" else "(?!)"
_QUOTED = r""""[^"]*"|'[^']*'"""
_NUMBERED = r" \(\d+\)\.[A-Za-z]"  # how a browser names a second download: hw (1).scm
WORD = re.compile(rf"\s*((?:{_ESCAPE}|{_QUOTED}|\[[^\]]*\]|{_NUMBERED}|\S)+)")

_MOST_WORDS = 16  # in a name that is not quoted
_LONGEST = 4096  # characters in a path


def words_of(line: str, files: Files | None = None) -> list[str]:
    """Split as a shell would, but keep Windows paths whole, and the names of `files` too."""
    if files is None:
        return [plain(word) for word in WORD.findall(line)]
    words, at = [], 0
    while found := WORD.match(line, at):
        word, at = next(_names_at(line, found.start(1), files), (plain(found[1]), found.end()))
        words.append(word)
    return words


def plain(word: str) -> str:
    """A word without its quotes or a shell's escapes."""
    if (inner := _unquoted(word)) != word:
        return inner
    return re.sub(_ESCAPE, lambda escape: escape[0][1], word)


def file_named(text: str, files: Files) -> str | None:
    """The path or wildcard that all of the text spells, if it leads to a file."""
    if "\n" in text or len(text) > _LONGEST:
        return None
    inner = _unquoted(text)
    dragged = (inner.replace("'\\''", "'"), re.sub(r"\\(\W)", r"\1", text))
    spellings = dict.fromkeys((inner, text, *dragged))
    return next((path for path in spellings if files.matching(path)), None)


def has_brackets(line: str) -> bool:
    """Whether it has a parenthesis that is no part of a quoted, escaped or numbered name."""
    names = rf"(?<![^\s=])(?:{_QUOTED})(?!\S)|(?<!#){_ESCAPE}|{_NUMBERED}"
    return bool(re.search(r"[()]", re.sub(names, "", line)))


def _names_at(line: str, start: int, files: Files) -> Iterator[tuple[str, int]]:
    """Each file whose name begins here, and where the name ends. The longest comes first."""
    pieces = list(re.compile(r"\S+").finditer(line, start, start + _LONGEST))[:_MOST_WORDS]
    for last in reversed(range(len(pieces))):
        end = pieces[last].end()
        if (path := file_named(line[start:end], files)) is not None:
            are_several = last and all(files.matching(one[0]) for one in pieces[: last + 1])
            if not are_several:
                yield path, end


def _unquoted(word: str) -> str:
    return word[1:-1] if len(word) > 1 and word[0] == word[-1] and word[0] in "\"'" else word
