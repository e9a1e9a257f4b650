#!/usr/bin/env python3
"""Compares Sortal's DMRS and EDS with those that pyDelphin derives from the same MRSs.

The exit status is 1 if any differ.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from delphin import dmrs, eds
from delphin.codecs import dmrsjson, edsjson, simplemrs
from delphin.exceptions import PyDelphinException

KINDS: dict[str, tuple[Callable[..., Any], Callable[..., Any]]] = {
    "dmrs": (dmrs.from_mrs, dmrsjson.to_dict),
    "eds": (eds.from_mrs, edsjson.to_dict),
}


def results(sortal: str, folder: Path, best: int) -> Iterator[dict[str, Any]]:
    """The best readings of the `input` of each line in the folder's `.jsonl` files."""
    lines = [line for suite in sorted(folder.glob("*.jsonl")) for line in suite.read_bytes().splitlines()]
    sentences = "".join(json.loads(line)["input"] + "\n" for line in lines)
    grammar = folder / json.loads((folder / "about.json").read_bytes())["grammar"]
    command = [sortal, "parse", str(grammar), "--format=json", "--show=dmrs,eds", f"--best={best}", "--jobs=1"]
    for line in subprocess.check_output(command, input=sentences.encode()).splitlines():
        yield from json.loads(line)["results"]


def by_position(graph: dict[str, Any]) -> object:
    """An EDS without the names of its nodes."""
    place = {name: at for at, name in enumerate(graph["nodes"])}
    nodes = graph["nodes"].values()
    edges = [{role: place[target] for role, target in node["edges"].items()} for node in nodes]
    return place.get(graph["top"]), edges, [{**node, "edges": None} for node in nodes]


def verdicts(result: dict[str, Any]) -> Iterator[tuple[str, str]]:
    try:
        mrs = simplemrs.decode(result["mrs"])
    except (PyDelphinException, ValueError):
        yield "mrs", "pyDelphin cannot read it"
        return
    own = [relation.iv for relation in mrs.rels if not relation.is_quantifier()]
    for kind, (convert, to_dict) in KINDS.items():
        try:
            theirs = to_dict(convert(mrs))
        except (PyDelphinException, LookupError, ValueError):
            yield kind, "neither converts it" if result[kind] is None else "only Sortal converts it"
            continue
        # Which of two nodes with one ARG0 keeps that name depends on the order of a Python set.
        may_rename = kind == "eds" and result[kind] and len(set(own)) < len(own)
        if result[kind] == theirs:
            yield kind, "equal"
        elif may_rename and by_position(result[kind]) == by_position(theirs):
            yield kind, "equal but for the names of nodes that share an ARG0"
        else:
            print(f"The {kind} differs for {result['mrs']}", file=sys.stderr)
            yield kind, "different"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="grammars of the conformance sets")
    parser.add_argument("--sortal", default="target/release/sortal", help="the executable")
    parser.add_argument("-n", "--best", type=int, default=5, help="the readings to take of each sentence")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    counts: Counter[tuple[str, str]] = Counter()
    for folder in arguments.folders:
        distinct = {result["mrs"]: result for result in results(arguments.sortal, folder, arguments.best)}
        counts.update(verdict for text, result in distinct.items() if text for verdict in verdicts(result))
    for (kind, verdict), count in sorted(counts.items()):
        print(f"{kind:5}{count:7}  {verdict}")
    return int(not counts or any(verdict == "different" for _, verdict in counts))


if __name__ == "__main__":
    sys.exit(main())
