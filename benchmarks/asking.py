"""Runs `sortal parse` and `sortal why`, for the programs that measure explanations."""

import argparse
import json
import resource
import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = dict[str, Any]


@dataclass(frozen=True)
class Sortal:
    executable: Path
    grammar: str

    def parse(self, sentences: Sequence[str]) -> list[Json]:
        """A record for each sentence, with its best tree. There are none if the grammar does not load."""
        options = ["-n", "1", "--jobs", "1", "--timeout", "10", "--format", "json", "--show", "tree"]
        command = [str(self.executable), "parse", self.grammar, *options]
        text = "".join(f"{sentence}\n" for sentence in sentences)
        output = subprocess.run(command, input=text, capture_output=True, encoding="utf-8").stdout if text else ""
        return [json.loads(line) for line in output.splitlines()]

    def why(self, sentence: str, *options: str) -> tuple[Json, float]:
        """The report, and the CPU seconds of the whole process."""
        command = [str(self.executable), "why", "--format", "json", *options, "--", self.grammar, sentence]
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        output = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
        return json.loads(output), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def nodes(tree: Json) -> Iterator[Json]:
    yield tree
    for daughter in tree["daughters"]:
        yield from nodes(daughter)


def read_sentences(path: str) -> list[str]:
    """The lines of a suite, without its comments and its starred sentences."""
    lines = (line.strip() for line in Path(path).read_text(encoding="utf-8").splitlines())
    return [line for line in lines if line and not line.startswith(("*", "#", ";"))]


def add_options(options: argparse.ArgumentParser) -> None:
    release = Path(__file__).resolve().parents[1] / "target/release/sortal"
    options.add_argument("inputs", nargs="+", metavar="GRAMMAR SENTENCES", help="one or more pairs")
    options.add_argument("--count", type=int, default=20, help="how many cases to draw for each grammar")
    options.add_argument("--seed", type=int, default=1)
    options.add_argument("--sortal", type=Path, default=release, help="the executable")
