"""A REPL and tracer for the languages of Essentials of Programming Languages."""

from typing import TYPE_CHECKING

from eopl_repl.errors import (
    ArityError,
    DivisionByZeroError,
    EoplError,
    IllTypedError,
    InputError,
    LimitError,
    NoMatchError,
    ParseError,
    UnboundError,
    UncaughtError,
    UsageError,
    UserError,
    WrongTypeError,
)

__all__ = [
    "ArityError",
    "DivisionByZeroError",
    "EoplError",
    "IllTypedError",
    "InputError",
    "LimitError",
    "Line",
    "NoMatchError",
    "ParseError",
    "Result",
    "Trace",
    "UnboundError",
    "UncaughtError",
    "UsageError",
    "UserError",
    "WrongTypeError",
    "check",
    "run",
    "trace",
]

if TYPE_CHECKING:
    from eopl_repl.api import Line, Result, Trace, check, run, trace
else:
    # Every pytest run imports this package for its plugin, so the API loads on first use.
    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from eopl_repl import api

        return getattr(api, name)

    def __dir__():
        return sorted({*globals(), *__all__})
