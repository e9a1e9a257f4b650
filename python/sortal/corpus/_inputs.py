"""The input files, as one run of lines."""

import hashlib
import os
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from sortal import _native

Line = tuple[str, str | None]
"""A line's text, and why it could not be read if it could not."""


class Input:
    """A file, which is read once for its digest and its length, and again to parse it."""

    def __init__(self, path: Path, encoding: str | None) -> None:
        self.path, self._encoding = path, encoding
        self._stamp = self._current_stamp()
        if not path.is_file():
            raise OSError(f"cannot read {path}: it is not a regular file, and a corpus is read more than once")
        digest = hashlib.sha256()
        with path.open("rb") as file:
            while block := file.read(1 << 20):
                digest.update(block)
        self.digest = digest.hexdigest()
        self.lines = sum(map(len, self.blocks()))

    def blocks(self) -> Iterator[list[Line]]:
        # To the reader, `-` alone means standard input.
        lines = _native.Lines(self.path.absolute() if str(self.path) == "-" else self.path, self._encoding)
        while True:
            block = lines.take(1000)
            if self._current_stamp() != self._stamp:
                raise OSError(f"{self.path} changed during the run")
            if not block:
                return
            yield block

    def _current_stamp(self) -> tuple[int, int]:
        status = self.path.stat()
        return status.st_size, status.st_mtime_ns


class Corpus:
    def __init__(self, paths: Iterable[str | os.PathLike[str]], encoding: str | None) -> None:
        self.inputs = [Input(Path(path).expanduser(), encoding) for path in paths]
        if not self.inputs:
            raise ValueError("there are no input files")
        self.lines = sum(file.lines for file in self.inputs)

    def shards(self, size: int) -> Iterator[list[Line]]:
        lines = (line for file in self.inputs for block in file.blocks() for line in block)
        while shard := list(islice(lines, size)):
            yield shard
