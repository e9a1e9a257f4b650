"""What can be wrong with a grammar."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sortal import _native


class Diagnostic:
    """An error or a warning about a grammar. `str` shows it with its source lines."""

    message: str
    file: Path | None
    """None if the fault lies in no source line, as when the grammar cannot be found."""
    line: int | None
    column: int | None

    def __init__(self, fields: _native._Diagnostic) -> None:
        self.message, place, self._report = fields
        self.file, self.line, self.column = place or (None, None, None)

    @property
    def is_error(self) -> bool:
        """Whether it is an error, and no mere warning."""
        return self._report.startswith("error")

    def __str__(self) -> str:
        return self._report

    def __repr__(self) -> str:
        place = f"{self.file}:{self.line}:{self.column}: " if self.file else ""
        return f"<Diagnostic {place}{self.message}>"


class GrammarError(Exception):
    """A grammar could not be loaded. `message`, `file`, `line` and `column` are those of the first of its `errors`."""

    errors: list[Diagnostic]

    def __init__(self, errors: list[_native._Diagnostic]) -> None:
        super().__init__(errors)
        self.errors = [Diagnostic(fields) for fields in errors]
        first = self.errors[0]
        self.message, self.file, self.line, self.column = first.message, first.file, first.line, first.column

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.errors)).removeprefix("error: ")
