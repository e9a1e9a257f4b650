"""The options that every way of parsing takes."""

from collections.abc import Sequence
from typing import Any, TypedDict

from sortal import _native


class Options(TypedDict, total=False):
    """Keyword arguments for parsing. They mean what the options of `sortal parse` do, and None is the default."""

    n: int | None
    """Find only this many readings, the best ones. By default all are found."""
    start: str | Sequence[str] | None
    """What a reading must unify with, in place of the grammar's start symbols: descriptions or names of instances."""
    timeout: float | None
    """The seconds that one sentence may take."""
    max_memory: int | None
    """The megabytes that one sentence may take."""
    max_words: int | None
    """The tokens that one sentence may have."""
    yy: bool
    """Whether each input is a lattice of tokens in the YY format."""


def positive(name: str, value: float | None) -> None:
    if value is not None and not value > 0:
        raise ValueError(f"{name} must be positive, but is {value}")


def checked(options: Options) -> dict[str, Any]:
    """The options that are not at their defaults, in the form that `_native.Parser` takes."""
    given: dict[str, Any] = dict(options)
    for name, value in given.items():
        if name not in Options.__annotations__:
            raise TypeError(f"there is no option {name!r}; the options are {', '.join(Options.__annotations__)}")
        if name not in ("start", "yy"):
            positive(name, value)
    if (start := options.get("start")) is not None:
        given["start"] = [start] if isinstance(start, str) else list(start)
    return {name: value for name, value in given.items() if value}


def parser(grammar: _native.Grammar, options: Options) -> _native.Parser:
    return _native.Parser(grammar, **checked(options))
