"""What generation and transfer take and return."""

from __future__ import annotations

import json
from collections.abc import Collection
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn

from sortal import _native
from sortal._graphs import Graph
from sortal._printing import DRAWN, LISTED, html, listing, rest, summary
from sortal._results import Part, Result, Status, Tree, extra_parts
from sortal._structures import FeatureStructure

if TYPE_CHECKING:
    from delphin.mrs import MRS

    Meaning = str | Result | MRS


def meaning_text(meaning: Meaning) -> str:
    if isinstance(meaning, str):
        return meaning
    if isinstance(meaning, Result):
        return meaning._native.meaning()
    if type(meaning).__module__.startswith("delphin.mrs"):
        from sortal.delphin import _write_mrs

        return _write_mrs(meaning)
    raise TypeError(f"a meaning must be a str, a Result or pyDelphin's MRS, not {type(meaning).__name__}")


class Realisation:
    """One way to express a meaning. `str` gives the sentence, and each other form is made when it is asked for."""

    sentence: str

    def __init__(self, native: _native.Generation, position: int, sentence: str) -> None:
        self._native, self._position, self.sentence = native, position, sentence

    @cached_property
    def _reading(self) -> Result:
        return Result(self._native.reading(self._position))

    @property
    def score(self) -> float:
        """The score that the grammar's ranking model gives it, or zero if there is no model."""
        return self._reading.score

    @property
    def tree(self) -> Tree:
        """The tree, with a label and a feature structure at each node."""
        return self._reading.tree

    @property
    def derivation(self) -> str:
        """The derivation in the format of [incr tsdb()] and ACE. Its positions count words."""
        return self._reading.derivation

    @property
    def mrs(self) -> str | None:
        """What the sentence means, if the grammar builds an MRS. It may be more specific than the input."""
        return self._native.mrs(self._position)

    @property
    def dmrs(self) -> Graph | None:
        """What the sentence means, as a DMRS. See `Result.dmrs`."""
        return self._reading.dmrs

    @property
    def eds(self) -> Graph | None:
        """What the sentence means, as an EDS. See `Result.eds`."""
        return self._reading.eds

    @property
    def structure(self) -> FeatureStructure:
        """The feature structure of the whole sentence."""
        return self._reading.structure

    def _repr_html_(self) -> str:
        return html("p", [self.sentence]) + self._reading._repr_html_()

    def __str__(self) -> str:
        return self.sentence

    def __repr__(self) -> str:
        return f"<Realisation {self.sentence!r}>"


class Generation:
    """What became of one meaning. `str` gives its sentences, one a line, or else says why there are none."""

    input: str
    status: Status
    """`generated`, `no-result`, `empty`, `limit` (the generator gave up, and any results are partial) or `error`."""
    message: str | None
    """Why nothing was generated, the limit that was reached, the error, or a remark on the input."""
    results: list[Realisation]
    """Best first. Each derivation is a result, so a sentence may come more than once."""

    def __init__(self, native: _native.Generation) -> None:
        self._native = native
        self.input, self.status, self.message, sentences = native.fields()
        self.results = [Realisation(native, position, sentence) for position, sentence in enumerate(sentences)]

    @property
    def sentences(self) -> list[str]:
        """Each different sentence, best first."""
        return list(dict.fromkeys(result.sentence for result in self.results))

    def to_dict(self, show: Collection[Part] = ()) -> dict[str, Any]:
        """The record that `sortal generate --format json` prints. `show` adds parts, as `--show` does."""
        record: dict[str, Any] = json.loads(self._native.json(extra_parts(show)))
        return record

    def _summary(self) -> str:
        return summary(self.status, len(self.results), self.message)

    def _repr_html_(self) -> str:
        sentences = f"<ol>{html('li', self.sentences[:LISTED])}</ol>"
        return html("p", [self._summary()]) + sentences + html("p", rest(self.sentences, LISTED, "sentences"))

    def __str__(self) -> str:
        is_plain = self.status == "generated" and not self.message
        return "\n".join(self.sentences if is_plain else [*self.sentences, f"({self._summary()})"])

    def __repr__(self) -> str:
        sentences = self.sentences
        return listing(f"Generation: {self._summary()}", sentences[:LISTED] + rest(sentences, LISTED, "sentences"))

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Generation points into its grammar, and cannot be pickled; pickle its to_dict()")


class Transfer:
    """What a transfer grammar made of one MRS."""

    input: str
    status: Status
    """`transferred`, `empty`, `limit` or `error`."""
    message: str | None
    """The limit that was reached, or the error."""
    notes: list[str]
    """The input's properties and values that the grammar does not take."""
    results: list[str]
    """The rewritten MRSs, in the SimpleMRS format. There are none after a limit or an error."""

    def __init__(self, native: _native.Transfer) -> None:
        self._record, self._indented = native.json(), native.indented(DRAWN)
        record = self.to_dict()
        self.input, self.status, self.message = record["input"], record["status"], record.get("message")
        self.notes, self.results = record["notes"], [result["mrs"] for result in record["results"]]

    def to_dict(self) -> dict[str, Any]:
        """The record that `sortal transfer --format json` prints."""
        record: dict[str, Any] = json.loads(self._record)
        return record

    def _paragraphs(self) -> list[str]:
        # One that an earlier release pickled has only its results.
        shown = getattr(self, "_indented", self.results[:DRAWN])
        return [summary(self.status, len(self.results), self.message), *self.notes, *shown, *rest(self.results, DRAWN)]

    def _repr_html_(self) -> str:
        return html("pre", self._paragraphs())

    def __str__(self) -> str:
        return "\n\n".join(self._paragraphs())

    def __repr__(self) -> str:
        heading, *paragraphs = self._paragraphs()
        return listing(f"Transfer: {heading}", "\n".join(paragraphs).splitlines())
