"""Whether a line of JSON still says what it said, although it may be reworded or have new keys."""

import json

from eopl_repl.errors import UserError
from eopl_repl.transcripts.paths import slashed

_PROSE = ("message", "reasons")
_BY_NAME = ("where", "bindings", "store")  # their keys are a program's, so each one counts


def same_record(old: str, new: str) -> bool:
    try:
        records = [json.loads(line) for line in (old, new)]
        return isinstance(records[1], dict) and _holds(records[0], records[1])
    except (ValueError, RecursionError):
        return False


def _holds(old: object, new: object, by_name: bool = False) -> bool:
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_holds, old, new))
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return type(old) is type(new) and old == new
    if by_name:
        return old.keys() == new.keys() and all(_holds(old[name], new[name]) for name in old)
    prose = () if old.get("kind") == UserError.kind else _PROSE
    if isinstance(old.get("file"), str) and isinstance(new.get("file"), str):
        old, new = ({**record, "file": slashed(record["file"])} for record in (old, new))
    return all(
        key in new and (key in prose or _holds(old[key], new[key], key in _BY_NAME)) for key in old
    )
