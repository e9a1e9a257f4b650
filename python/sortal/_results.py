"""What parsing returns."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterator
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any, Literal, NoReturn, get_args

from sortal import _native
from sortal._graphs import Graph
from sortal._printing import DRAWN, LISTED, figure, html, listing, rest, summary
from sortal._structures import FeatureStructure

if TYPE_CHECKING:
    from delphin.derivation import Derivation
    from delphin.mrs import MRS

Status = Literal[
    "parsed", "no-parse", "unknown-words", "empty", "limit", "error", "generated", "no-result", "transferred"
]
Part = Literal["tree", "derivation", "mrs", "dmrs", "eds", "structure"]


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

    def _brackets(self) -> str:
        """The words, with labelled brackets around the whole and around each phrase of several words."""
        pieces: list[str] = []
        pending: list[Tree | None] = [self]
        while pending:
            if (node := pending.pop()) is None:
                pieces[-1] += ")"
                continue
            if node is self or len(node.daughters) > 1:
                pieces.append(f"({node.label}")
                pending.append(None)
            if node is self:
                while len(node.daughters) == 1:
                    node = node.daughters[0]
            pieces.extend([node.form] if node.form else [])
            pending.extend(reversed(node.daughters))
        return " ".join(pieces)

    def __repr__(self) -> str:
        return f"<Tree {self._brackets()}>"


class Result:
    """One reading of a sentence. `str` gives its tree and its meaning. Each form is made when it is asked for."""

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

    @cached_property
    def dmrs(self) -> Graph | None:
        """The semantics as a DMRS, if the grammar builds an MRS. Raises `ValueError` if that cannot be converted."""
        return None if (graph := self._native.graph(False)) is None else Graph(graph)

    @cached_property
    def eds(self) -> Graph | None:
        """The semantics as an EDS, if the grammar builds an MRS. Raises `ValueError` if that cannot be converted."""
        return None if (graph := self._native.graph(True)) is None else Graph(graph)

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
        try:
            graph = figure(self.dmrs.to_svg()) if self.dmrs else ""
        except ValueError as error:
            graph = html("p", [str(error)])
        mrs = self._native.indented_mrs()
        title, text = ("MRS", mrs) if mrs else ("Feature structure", str(self.structure))
        return f"{figure(self.tree.to_svg())}{graph}<details><summary>{title}</summary>{html('pre', [text])}</details>"

    def _line(self) -> str:
        return self.tree._brackets() + (f", score {self.score:.3f}" if self.score else "")

    def __str__(self) -> str:
        return f"{self.tree}\n\n{self._native.indented_mrs() or self.structure}"

    def __repr__(self) -> str:
        return f"<Result {self._line()}>"


class Parse:
    """What became of one sentence. `str` gives the trees and meanings of its best few readings."""

    input: str
    status: Status
    """`limit` means that the parser gave up: there may be results, but there may be others too, and better ones."""
    message: str | None
    """The unknown words, the limit that was reached, or the error."""
    results: list[Result]
    """The readings, best first."""
    pruned: bool
    """Whether the option `prune` left words out, so that the sentence may have other readings."""

    def __init__(self, native: _native.Parse) -> None:
        self._native, self.pruned = native, native.is_pruned()
        self.input, self.status, self.message, readings = native.fields()
        self.results = [Result(reading) for reading in readings]

    def to_dict(self, show: Collection[Part] = ()) -> dict[str, Any]:
        """The record that `sortal parse --format json` prints. `show` adds parts to each result, as `--show` does."""
        record: dict[str, Any] = json.loads(self._native.json(extra_parts(show)))
        return record

    def _summary(self) -> str:
        return summary(self.status + " when pruned" * self.pruned, len(self.results), self.message)

    def _repr_html_(self) -> str:
        heading = f"<p><b>{escape(self.input)}</b> ({escape(self._summary())})</p>"
        drawn = [
            f"<p><code>results[{at}]</code></p>{each._repr_html_()}" for at, each in enumerate(self.results[:DRAWN])
        ]
        return heading + "".join(drawn) + html("p", rest(self.results, DRAWN))

    def __str__(self) -> str:
        drawn = [f"results[{at}]\n\n{result}" for at, result in enumerate(self.results[:DRAWN])]
        return "\n\n".join([f"{self.input}\n{self._summary()}", *drawn, *rest(self.results, DRAWN)])

    def __repr__(self) -> str:
        lines = [f"{at}: {result._line()}" for at, result in enumerate(self.results[:LISTED])]
        return listing(f"Parse {self.input!r}: {self._summary()}", lines + rest(self.results, LISTED))

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Parse points into its grammar, and cannot be pickled; pickle its to_dict()")


class Explanation:
    """Why a sentence has no parse, the likeliest cause first. `str` gives the text of `sortal why`."""

    status: Status

    def __init__(self, status: Status, text: str, record: str) -> None:
        self.status, self._text, self._record = status, text, record

    @property
    def repairs(self) -> list[str]:
        """The nearest sentences that do parse, the likeliest first."""
        return [repair["sentence"] for cause in self.to_dict()["causes"] for repair in cause["repairs"]]

    def to_dict(self) -> dict[str, Any]:
        """The object that `sortal why --format json` prints."""
        record: dict[str, Any] = json.loads(self._record)
        return record

    def _repr_html_(self) -> str:
        return html("pre", [repr(self)])

    def __repr__(self) -> str:
        return self._text.rstrip("\n")


def extra_parts(show: Collection[Part]) -> list[str]:
    """The parts that a record is to have, beyond those that it always has."""
    parts, known = {show} if isinstance(show, str) else set(show), get_args(Part)
    if unknown := parts - set(known):
        raise ValueError(f"cannot show {min(unknown)!r}; the parts are {', '.join(known)}")
    return sorted(parts - {"derivation", "mrs"})
