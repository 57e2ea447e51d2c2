"""Paths in a transcript that was saved on Windows, read on any system."""

from eopl_repl.syntax.source import MAX_SIZE, Source
from eopl_repl.transcripts.confinement import ConfinedFiles


class PortableFiles(ConfinedFiles):
    """Confined files in whose paths a backslash separates folders, as on Windows."""

    def read(self, path: str, limit: int = MAX_SIZE) -> Source:
        return super().read(self._meant(path), limit)

    def exists(self, path: str) -> bool:
        return super().exists(self._meant(path))

    def is_same(self, one: str, other: str) -> bool:
        return super().is_same(slashed(one), slashed(other))

    def _has_below(self, folder: str, path: str) -> bool:
        return super()._has_below(slashed(folder), slashed(path))

    def _meant(self, path: str) -> str:
        """The path with slashes, unless a file really has a backslash in its name."""
        return path if super().exists(path) and not super().exists(slashed(path)) else slashed(path)


def slashed(path: str) -> str:
    return path.replace("\\", "/")
