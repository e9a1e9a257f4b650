"""Many inputs on many threads, with the answers in order."""

from collections.abc import Callable, Generator, Iterator
from typing import Any, TypeVar

from sortal import _native
from sortal._options import positive

# Inputs for each thread. One can take a hundred times as long as the next, and the others should not wait for it.
_LOOK_AHEAD = 128

_Answer = TypeVar("_Answer")
_Worker = _native.Parser | _native.MeaningWorker


def refuse_one(inputs: object, method: str) -> None:
    """A string would pass for an iterable of letters."""
    if isinstance(inputs, str):
        raise TypeError(f"{method}_many takes several inputs; use {method} for one")


def in_order(
    worker: _Worker, inputs: Iterator[str], jobs: int | None, wrap: Callable[[Any], _Answer]
) -> Generator[_Answer, None, None]:
    positive("jobs", jobs)
    return _answers(worker, inputs, jobs or worker.cores(), wrap)


def _answers(
    worker: _Worker, inputs: Iterator[str], jobs: int, wrap: Callable[[Any], _Answer]
) -> Generator[_Answer, None, None]:
    stream, pending, failure = worker.stream(jobs), 0, None
    try:
        while True:
            try:
                text = next(inputs)
            except StopIteration:
                break
            except Exception as error:
                # The inputs before it still get their answers.
                failure = error
                break
            stream.put(text.rstrip("\r\n"))
            # One out for each one in, so the threads have work while the caller is busy.
            if answer := stream.take() if pending >= _LOOK_AHEAD * jobs else stream.poll():
                yield wrap(answer)
            else:
                pending += 1
        for _ in range(pending):
            yield wrap(stream.take())
    finally:
        stream.close()
    if failure is not None:
        raise failure
