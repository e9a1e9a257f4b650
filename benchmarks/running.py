"""Runs a parser that speaks ACE's protocol, and reads what it cost and what it found."""

import os
import re
import subprocess
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

STRING = r'"([^"\\]*(?:\\.[^"\\]*)*)"'
DERIVATION = re.compile(r"\(:derivation \. ?" + STRING)
SURFACE = re.compile(r"\(:surface \. ?" + STRING)
ERROR = re.compile(r"\(:error \. ?" + STRING)
SCORE = re.compile(r"\(:ascore \. (\S+?)\)")
MILLISECONDS = re.compile(r"\(:tcpu \. (\d+)\)")
NODE = re.compile(r"\(\d+ (\S+) \S+ (\d+) (\d+)")


@dataclass(frozen=True)
class Cost:
    cpu: float
    wall: float
    peak: float

    @staticmethod
    def total(costs: Iterable["Cost"]) -> "Cost":
        """The cost of some runs, one after another."""
        cpu, wall, peak = zip(*((cost.cpu, cost.wall, cost.peak) for cost in costs), strict=True)
        return Cost(sum(cpu), sum(wall), max(peak))


@dataclass(frozen=True)
class Answer:
    """What a parser made of one sentence."""

    derivations: tuple[int, ...]
    """A hash for each reading, of its rules, entries and spans; sorted."""
    surfaces: tuple[str, ...]
    """The sentences that were generated; sorted."""
    best_score: float | None
    gave_up: bool
    seconds: float

    @staticmethod
    def read(record: str) -> "Answer":
        score, error, time = SCORE.search(record), ERROR.search(record), MILLISECONDS.search(record)
        return Answer(
            derivations=tuple(sorted(hash(tuple(NODE.findall(text))) for text in DERIVATION.findall(record))),
            surfaces=tuple(sorted(SURFACE.findall(record))),
            best_score=float(score[1]) if score else None,
            gave_up=error is not None and "lexical gap" not in error[1],
            seconds=int(time[1]) / 1000 if time else 0,
        )

    def difference(self, other: "Answer", only_best: bool) -> str | None:
        if len(self.derivations) != len(other.derivations):
            return f"{len(self.derivations)} readings against {len(other.derivations)}"
        if self.surfaces != other.surfaces:
            return "different sentences"
        if not self.surfaces and abs((self.best_score or 0) - (other.best_score or 0)) > 1e-3:
            return f"best score {self.best_score} against {other.best_score}"
        # Where scores tie, either reading may come out as the best.
        return None if only_best or self.derivations == other.derivations else "different derivations"


@dataclass(frozen=True)
class Program:
    executable: Path
    folder: Path
    """For its images and its output."""

    def compile(self, grammar: Path, number: int) -> Cost:
        self._image(number).unlink(missing_ok=True)
        return self._measure(["-g", str(grammar), "-G", str(self._image(number))], [], threads=1, statuses=[0])

    def parse(
        self, number: int, sentences: Sequence[str], options: Sequence[str], threads: int = 1
    ) -> tuple[Cost, list[Answer]]:
        """Parses with the image that `compile` made under that number."""
        arguments = ["-g", str(self._image(number)), "--tsdb-stdout", *options]
        # The status is 255 when nothing parsed, too.
        cost = self._measure(arguments, sentences, threads, statuses=[0, 255])
        with open(self.folder / "output", encoding="utf-8", errors="replace") as output:
            answers = [Answer.read(line) for line in output if line.lstrip().startswith("(:")]
        if len(answers) != len(sentences):
            self._fail(f"gave {len(answers)} records for {len(sentences)} sentences")
        return cost, answers

    def _image(self, number: int) -> Path:
        return self.folder / f"{number}.dat"

    def _measure(self, arguments: list[str], lines: Sequence[str], threads: int, statuses: list[int]) -> Cost:
        streams = [self.folder / name for name in ("input", "output", "errors")]
        streams[0].write_text("".join(line + "\n" for line in lines), encoding="utf-8")
        launcher = [sys.executable, "-IS", str(Path(__file__).with_name("measure.py"))]
        environment = {**os.environ, "LC_ALL": "C.UTF-8", "SORTAL_JOBS": str(threads), "SORTAL_CACHE": "off"}
        command = [*launcher, *map(str, streams), str(self.executable), *arguments]
        status, *figures = subprocess.check_output(command, env=environment).split()
        if int(status) not in statuses:
            self._fail(f"{' '.join(arguments)} ended with status {int(status)}")
        return Cost(*map(float, figures))

    def _fail(self, what: str) -> None:
        errors = (self.folder / "errors").read_text(encoding="utf-8", errors="replace")
        sys.exit(f"{self.executable} {what}\n{errors[-2000:]}")
