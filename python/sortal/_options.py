"""The options that parsing, generation and transfer take."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, Literal, TypedDict

from sortal import _native

Task = Literal["parse", "generate", "transfer"]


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
    prune: bool | float | None
    """Leave out the words that the grammar's supertagger finds less probable than this. True is its usual threshold."""


class TransferOptions(TypedDict, total=False):
    """Keyword arguments for transfer. None is the default."""

    n: int | None
    """Give only this many results, the first ones. By default all are given."""
    timeout: float | None
    """The seconds that one meaning may take."""
    max_memory: int | None
    """The megabytes that one meaning may take."""


class GenerationOptions(TransferOptions, total=False):
    """Keyword arguments for generation: those of `TransferOptions`, and one more."""

    start: str | Sequence[str] | None
    """What a result must unify with, in place of the grammar's start symbols."""


def positive(name: str, value: float | None) -> None:
    if value is not None and not value > 0:
        raise ValueError(f"{name} must be positive, but is {value}")


def checked(options: Mapping[str, Any], known: Collection[str] = tuple(Options.__annotations__)) -> dict[str, Any]:
    """The options that are not at their defaults, in the form that the native module takes."""
    given: dict[str, Any] = dict(options)
    for name, value in given.items():
        if name not in known:
            raise TypeError(f"there is no option {name!r}; the options are {', '.join(known)}")
        if name not in ("start", "yy", "prune"):
            positive(name, value)
    if (start := options.get("start")) is not None:
        given["start"] = [start] if isinstance(start, str) else list(start)
    return {name: value for name, value in given.items() if value}


def parser(grammar: _native.Grammar, options: Options) -> _native.Parser:
    return _native.Parser(grammar, **checked(options))


def generator(grammar: _native.Grammar, options: Mapping[str, Any]) -> _native.MeaningWorker:
    return _native.MeaningWorker.generator(grammar, **checked(options, GenerationOptions.__annotations__))


def transferer(grammar: _native.Grammar, options: Mapping[str, Any]) -> _native.MeaningWorker:
    return _native.MeaningWorker.transferer(grammar, **checked(options, TransferOptions.__annotations__))


def worker(task: Task, grammar: _native.Grammar, options: Options) -> _native.Parser | _native.MeaningWorker:
    """What does a task. An option that the task lacks may be given, but only at its default."""
    if task == "parse":
        return parser(grammar, options)
    if task not in ("generate", "transfer"):
        raise ValueError(f"there is no task {task!r}; the tasks are parse, generate and transfer")
    given = checked(options)
    known = GenerationOptions if task == "generate" else TransferOptions
    if unfit := given.keys() - known.__annotations__.keys():
        raise ValueError(f"the option {min(unfit)} does not go with the task {task}")
    return (generator if task == "generate" else transferer)(grammar, given)
