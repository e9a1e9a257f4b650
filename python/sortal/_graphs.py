"""DMRS and EDS."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NoReturn

from sortal import _native
from sortal._printing import listing

if TYPE_CHECKING:
    from delphin.dmrs import DMRS
    from delphin.eds import EDS


@dataclass(frozen=True, eq=False, repr=False)
class GraphNode:
    """A predication, as a node of a DMRS or an EDS."""

    id: str
    """What the written formats call it, such as `10000` in a DMRS and `x3` in an EDS."""
    predicate: str
    span: tuple[int, int] | None
    """The characters of the sentence that it came from, if they are known."""
    sort: str | None
    """The sort of its own variable, such as `e` or `x`. A quantifier has none."""
    properties: dict[str, str]
    """The properties of that variable, such as `TENSE`."""
    constant: str | None
    """The value of `CARG`, such as a person's name."""

    def __str__(self) -> str:
        return self.predicate if self.constant is None else f"{self.predicate}({self.constant!r})"

    def __repr__(self) -> str:
        properties = "".join(f" {name}={value}" for name, value in self.properties.items())
        return f"<GraphNode {self.id} {self}{properties}>"


@dataclass(frozen=True, repr=False)
class Link:
    """An arrow from a node to one of its arguments."""

    source: GraphNode
    target: GraphNode
    role: str
    post: str | None
    """In a DMRS, how the scopes of the two nodes are related: `EQ`, `NEQ`, `H` or `HEQ`."""

    def __str__(self) -> str:
        return f"{self.source} -{self.role}{f'/{self.post}' if self.post else ''}-> {self.target}"

    def __repr__(self) -> str:
        return f"<Link {self}>"


class Graph:
    """A DMRS or an EDS. `str` gives SimpleDMRS, or the native format of EDS."""

    kind: Literal["dmrs", "eds"]
    nodes: list[GraphNode]
    """In the order of the MRS's predications."""
    links: list[Link]
    top: GraphNode | None
    index: GraphNode | None
    """In a DMRS, the node whose variable is the MRS's index."""
    warnings: list[str]
    """What the graph lacks because the MRS is ill-formed."""

    def __init__(self, native: _native.Graph) -> None:
        self._native = native
        self.kind, top, index, self.warnings = native.fields()
        self.nodes = nodes = [
            GraphNode(name, predicate, span, sort, dict(properties), constant)
            for name, predicate, span, sort, properties, constant in native.nodes()
        ]
        self.links = [Link(nodes[source], nodes[target], role, post) for source, target, role, post in native.links()]
        self.top, self.index = (None if at is None else nodes[at] for at in (top, index))

    def to_dict(self) -> dict[str, Any]:
        """The object that pyDelphin's `dmrsjson` or `edsjson` reads."""
        record: dict[str, Any] = json.loads(self._native.json())
        return record

    def to_delphin(self) -> DMRS | EDS:
        """The graph as pyDelphin's object. It needs pyDelphin."""
        from sortal.delphin import _read_graph

        return _read_graph(self.kind, self.to_dict())

    def to_svg(self) -> str:
        """The graph as a drawing."""
        return self._native.svg()

    _repr_svg_ = to_svg

    def __str__(self) -> str:
        return self._native.text()

    def __repr__(self) -> str:
        linked = {node for link in self.links for node in (link.source, link.target)}
        lines = [*self.links, *(node for node in self.nodes if node not in linked)]
        return listing(f"{self.kind.upper()} with top {self.top}", [*map(str, lines), *self.warnings])

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Graph cannot be pickled; pickle its to_dict()")
