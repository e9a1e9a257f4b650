"""What parsing returns."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterator
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any, Literal, NoReturn

from sortal import _native
from sortal._structures import FeatureStructure

if TYPE_CHECKING:
    from delphin.derivation import Derivation
    from delphin.mrs import MRS

Status = Literal[
    "parsed", "no-parse", "unknown-words", "empty", "limit", "error", "generated", "no-result", "transferred"
]
Part = Literal["tree", "derivation", "mrs", "structure"]

_DRAWN_RESULTS = 5


class Tree:
    """A word or a phrase of a reading. `str` draws it, and iterating visits it and every node below, in preorder."""

    label: str
    """What the grammar calls such a node, such as `NP`; or else `name`."""
    name: str
    """The rule or the lexical entry."""
    span: tuple[int, int]
    """Its start and end, counted in tokens from zero."""
    form: str | None
    """For a lexical entry, its words as they occur in the sentence."""

    def __init__(self, native: _native.Tree) -> None:
        self._native = native
        self.label, self.name, self.span, self.form = native.fields()

    @cached_property
    def daughters(self) -> list[Tree]:
        """From left to right."""
        return [Tree(daughter) for daughter in self._native.daughters()]

    @property
    def structure(self) -> FeatureStructure:
        """The node's feature structure, as it was built from below."""
        return FeatureStructure(self._native.structure())

    def to_svg(self) -> str:
        """The tree as a drawing."""
        return self._native.svg()

    _repr_svg_ = to_svg

    def __iter__(self) -> Iterator[Tree]:
        pending = [self]
        while pending:
            yield (node := pending.pop())
            pending.extend(reversed(node.daughters))

    def __str__(self) -> str:
        return self._native.text()

    def __repr__(self) -> str:
        return f"<Tree {self.label} {self.span[0]}-{self.span[1]}>"


class Result:
    """One reading of a sentence. Each of its forms is made when it is asked for."""

    def __init__(self, native: _native.Reading) -> None:
        self._native = native

    @property
    def score(self) -> float:
        """The score that the grammar's ranking model gives it, or zero if there is no model."""
        return self._native.score()

    @property
    def probability(self) -> float:
        """Its probability among the sentence's readings, under the ranking model."""
        return self._native.probability()

    @cached_property
    def tree(self) -> Tree:
        """The tree, with a label and a feature structure at each node."""
        return Tree(self._native.tree())

    @property
    def derivation(self) -> str:
        """The derivation in the format of [incr tsdb()] and ACE."""
        return self._native.derivation()

    @property
    def mrs(self) -> str | None:
        """The semantics in the SimpleMRS format, if the grammar builds an MRS."""
        return self._native.mrs()

    @property
    def structure(self) -> FeatureStructure:
        """The feature structure of the whole sentence."""
        return FeatureStructure(self._native.structure())

    def delphin_mrs(self) -> MRS | None:
        """The semantics as pyDelphin's object. It needs pyDelphin."""
        from sortal.delphin import _read_mrs

        return None if (text := self.mrs) is None else _read_mrs(text)

    def delphin_derivation(self) -> Derivation:
        """The derivation as pyDelphin's object. It needs pyDelphin."""
        from sortal.delphin import _read_derivation

        return _read_derivation(self.derivation)

    def _repr_html_(self) -> str:
        mrs = self._native.indented_mrs()
        return f'<div style="overflow-x: auto">{self.tree.to_svg()}</div>' + (
            f"<pre>{escape(mrs)}</pre>" if mrs else ""
        )

    def __repr__(self) -> str:
        return f"<Result with score {self.score}>"


class Parse:
    """What became of one sentence."""

    input: str
    status: Status
    """`limit` means that the parser gave up: there may be results, but there may be others too, and better ones."""
    message: str | None
    """The unknown words, the limit that was reached, or the error."""
    results: list[Result]
    """The readings, best first."""

    def __init__(self, native: _native.Parse) -> None:
        self._native = native
        self.input, self.status, self.message, readings = native.fields()
        self.results = [Result(reading) for reading in readings]

    def to_dict(self, show: Collection[Part] = ()) -> dict[str, Any]:
        """The record that `sortal parse --format json` prints. `show` may add `tree` and `structure` to each result."""
        record: dict[str, Any] = json.loads(self._native.json(*extra_parts(show)))
        return record

    def _summary(self) -> str:
        return summary(self.status, len(self.results), self.message)

    def _repr_html_(self) -> str:
        drawn = self.results[:_DRAWN_RESULTS]
        rest = f"<p>The other {len(self.results) - len(drawn)} are in <code>results</code>.</p>"
        heading = f"<p><b>{escape(self.input)}</b> ({escape(self._summary())})</p>"
        return heading + "".join(result._repr_html_() for result in drawn) + rest * (drawn != self.results)

    def __repr__(self) -> str:
        return f"<Parse {self.input!r}: {self._summary()}>"

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Parse points into its grammar, and cannot be pickled; pickle its to_dict()")


class Explanation:
    """Why a sentence has no parse, the likeliest cause first. `str` gives the text of `sortal why`."""

    status: Status

    def __init__(self, status: Status, text: str, record: str) -> None:
        self.status, self._text, self._record = status, text, record

    def to_dict(self) -> dict[str, Any]:
        """The object that `sortal why --format json` prints."""
        record: dict[str, Any] = json.loads(self._record)
        return record

    def __repr__(self) -> str:
        return self._text.rstrip("\n")


def summary(status: Status, count: int, message: str | None) -> str:
    results = f", {count} result{'s' * (count > 1)}" if count else ""
    return f"{status}{results}" + (f": {message}" if message else "")


def extra_parts(show: Collection[Part]) -> tuple[bool, bool]:
    """Whether a record is to have trees, and whether structures. It always has the other parts."""
    parts = {show} if isinstance(show, str) else set(show)
    if unknown := parts - {"tree", "derivation", "mrs", "structure"}:
        raise ValueError(f"cannot show {min(unknown)!r}; the parts are tree, derivation, mrs and structure")
    return "tree" in parts, "structure" in parts
