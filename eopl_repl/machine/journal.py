"""A record of mutations, so that an earlier step can show the values of its own time."""

from collections.abc import Callable
from typing import Any, Final

ABSENT: Final = object()  # the old value of a binding that `define` adds

Setter = Callable[[Any, Any, Any], None]


def set_item(container: Any, key: Any, value: Any) -> None:
    if value is ABSENT:
        del container[key]
    else:
        container[key] = value


class Journal:
    def __init__(self) -> None:
        # Each is (setter, target, key, old value, new value).
        self.changes: list[tuple[Setter, Any, Any, Any, Any]] = []
        self._time = 0

    def record(self, setter: Setter, target: Any, key: Any, old: Any, new: Any) -> None:
        self.changes.append((setter, target, key, old, new))
        self._time += 1

    def travel(self, time: int) -> None:
        """Undo or redo until exactly the first `time` changes are made."""
        while self._time > time:
            self._time -= 1
            setter, target, key, old, _ = self.changes[self._time]
            setter(target, key, old)
        while self._time < time:
            setter, target, key, _, new = self.changes[self._time]
            setter(target, key, new)
            self._time += 1

    def take_back(self, kept: int = 0) -> None:
        """Undo every change but the first `kept`, for good."""
        self.travel(kept)
        del self.changes[kept:]
