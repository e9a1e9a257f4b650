#!/usr/bin/env python3
"""Measures Sortal on a grammar and a file of sentences, side by side with ACE if one is given.

Prints Markdown tables, and exits with 1 if the two, or two runs of Sortal, disagree on a sentence.
It needs Linux or macOS.
"""

import argparse
import json
import shutil
import statistics
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from running import Answer, Cost, Program

ROWS = {
    "compile": "compiling the grammar",
    "best": "the best reading of each sentence",
    "all": "all readings of each sentence",
    "start": "from the start to the first result, on the shortest sentence",
    "threads": "two threads against one, on all sentences and on the slowest (Sortal alone)",
    "tenfold": "the sentences ten times over against once (Sortal alone)",
    "length": "time by the number of words, or of relations",
}
WORDS_IN_A_GROUP = 5

Run = tuple[Cost, list[Answer]]
Batches = Sequence[Sequence[str]]
"""Sentences for each grammar."""


@dataclass
class Benchmark:
    programs: list[Program]
    """Sortal, and then ACE if there is one."""
    grammars: list[Path]
    sentences: Batches
    options: list[str]
    runs: int
    generates: bool
    """Whether the sentences are MRSs to generate from."""
    disagreements: int = 0
    known_runs: dict[bool, list[Run]] = field(default_factory=dict)

    def in_turn(self, jobs: Sequence[Callable[[], Run]], runs: int | None = None) -> list[Run]:
        """Each job's run of median CPU time. The jobs alternate, so that the machine's moods hit all alike."""
        rounds = [[job() for job in jobs] for _ in range(runs or self.runs)]
        return [sorted(own, key=lambda run: run[0].cpu)[len(own) // 2] for own in zip(*rounds, strict=True)]

    def compile(self, program: Program) -> Run:
        return Cost.total(program.compile(grammar, number) for number, grammar in enumerate(self.grammars)), []

    def parse(self, program: Program, batches: Batches, only_best: bool = True, threads: int = 1) -> Run:
        options = [*self.options, "-1"] if only_best else self.options
        runs = [program.parse(number, batch, options, threads) for number, batch in enumerate(batches) if batch]
        return Cost.total(cost for cost, _ in runs), [answer for _, answers in runs for answer in answers]

    def on_everything(self, only_best: bool) -> list[Run]:
        if only_best not in self.known_runs:
            jobs = [partial(self.parse, program, self.sentences, only_best) for program in self.programs]
            self.known_runs[only_best] = self.in_turn(jobs)
        return self.known_runs[only_best]

    def best(self) -> list[Run]:
        return self.on_everything(True)

    def agreement(self, runs: list[Run], batches: Batches, only_best: bool) -> str:
        """Compares the answers of two runs. A sentence on which either gave up is counted apart."""
        sentences = [sentence for batch in batches for sentence in batch]
        equal = 0
        for sentence, ours, *others in zip(sentences, *(answers for _, answers in runs), strict=True):
            if not others or ours.gave_up or others[0].gave_up:
                continue
            if difference := ours.difference(others[0], only_best):
                print(f"{sentence}: {difference}", file=sys.stderr)
                self.disagreements += 1
            else:
                equal += 1
        gave_up = [sum(answer.gave_up for answer in answers) for _, answers in runs]
        verdict = f"{equal} of {len(sentences)} equal" if len(runs) > 1 else f"{len(sentences)} sentences"
        return verdict + (f"; gave up on {' and '.join(map(str, gave_up))}" if any(gave_up) else "")

    def against_ace(self, rows: Sequence[str]) -> list[list[str]]:
        compiled = self.in_turn(
            [partial(self.compile, program) for program in self.programs], None if "compile" in rows else 1
        )
        table = figures("Compiling", compiled, ["cpu", "peak"]) if "compile" in rows else []
        if "best" in rows:
            table += figures(
                "Best reading", self.best(), ["cpu", "peak"], self.agreement(self.best(), self.sentences, True)
            )
        if "all" in rows:
            runs = self.on_everything(False)
            table += figures("All readings", runs, ["cpu", "peak"], self.agreement(runs, self.sentences, False))
        if "start" in rows:
            shortest = [sorted(batch, key=len)[:1] for batch in self.sentences]
            runs = self.in_turn([partial(self.parse, program, shortest) for program in self.programs], 5 * self.runs)
            table += figures("First result", runs, ["cpu", "wall", "peak"], self.agreement(runs, shortest, True))
        return table

    def threads(self) -> list[list[str]]:
        answers = iter(self.best()[0][1])
        slowest = [[max(batch, key=lambda _: next(answers).seconds)] if batch else [] for batch in self.sentences]
        table = []
        for title, batches in (("All sentences", self.sentences), ("The slowest sentence", slowest)):
            runs = self.in_turn([partial(self.parse, self.programs[0], batches, threads=count) for count in (2, 1)])
            table += figures(title, runs, ["wall", "cpu"], self.agreement(runs, batches, False))
        return table

    def tenfold(self) -> list[list[str]]:
        (many,) = self.in_turn(
            [partial(self.parse, self.programs[0], [list(batch) * 10 for batch in self.sentences])], 1
        )
        return figures("Best reading", [self.best()[0], many], ["cpu", "peak"])

    def by_length(self) -> list[list[str]]:
        sentences = [sentence for batch in self.sentences for sentence in batch]
        # Under `--tsdb-stdout`, ACE counts the results of `-1` over the whole run when it generates.
        groups, runs = defaultdict(list), self.on_everything(not self.generates)
        for number, sentence in enumerate(sentences):
            length = sentence.count("LBL:") if self.generates else len(sentence.split())
            groups[(length - 1) // WORDS_IN_A_GROUP].append(number)
        table = []
        for group, numbers in sorted(groups.items()):
            means = [statistics.mean(answers[number].seconds for number in numbers) for _, answers in runs]
            words = f"{group * WORDS_IN_A_GROUP + 1} to {(group + 1) * WORDS_IN_A_GROUP}"
            table.append([words, str(len(numbers)), *compared(means, show_seconds)])
        return table


def show_seconds(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.1f} ms"


def compared(values: Sequence[float], show: Callable[[float], str]) -> list[str]:
    """The values, and how many times the first the second is."""
    ratios = [f"{value / values[0]:.2f}" if values[0] else "" for value in values[1:]]
    return [*map(show, values), *ratios]


def figures(title: str, runs: list[Run], measures: list[str], agreement: str = "") -> list[list[str]]:
    names = {"cpu": "CPU time", "wall": "wall time", "peak": "peak memory"}
    rows: list[list[str]] = []
    for measure in measures:
        show = (lambda size: f"{size / 2**20:.0f} MB") if measure == "peak" else show_seconds
        values = compared([getattr(cost, measure) for cost, _ in runs], show)
        rows.append([f"{title}, {names[measure]}", *values, "" if rows else agreement])
    return rows


def print_table(heading: list[str], rows: list[list[str]]) -> None:
    if not rows:
        return
    widths = [max(map(len, column)) for column in zip(heading, *rows, strict=True)]
    for row in (heading, ["-" * width for width in widths], *rows):
        print("| " + " | ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)) + " |")
    print(flush=True)


def read_sentences(path: Path) -> list[str]:
    lines = [line for line in path.read_text(encoding="utf-8-sig").split("\n") if line.strip()]
    # Stripped, as pyDelphin would send them.
    return [(json.loads(line)["input"] if path.suffix == ".jsonl" else line).strip() for line in lines]


def executable(name: str) -> Path:
    found = shutil.which(name)
    if found is None:
        raise argparse.ArgumentTypeError(f"there is no executable {name}")
    return Path(found).absolute()


def read_arguments() -> argparse.Namespace:
    epilog = "rows:\n" + "\n".join(f"  {name:9}{meaning}" for name, meaning in ROWS.items())
    cli = argparse.ArgumentParser(description=__doc__, epilog=epilog, formatter_class=argparse.RawTextHelpFormatter)
    built = Path(__file__).resolve().parents[1] / "target/release/sortal-ace"
    cli.add_argument("grammar", type=Path, help="a config.tdl; without --ace, any grammar")
    cli.add_argument("sentences", type=Path, help='one a line, or a .jsonl file with an "input" on each line')
    cli.add_argument("--ace", type=executable, help="ACE's executable, or another build of sortal-ace")
    cli.add_argument("--sortal", type=executable, default=str(built), help="sortal-ace (default: the release build)")
    cli.add_argument("--rows", nargs="+", choices=ROWS, default=["compile", "best"], metavar="ROW", help="see below")
    cli.add_argument("--generate", action="store_true", help="the sentences are MRSs; for the rows all and length")
    cli.add_argument("--runs", type=int, default=1, help="repeat each measurement, and take the median")
    cli.add_argument("--timeout", type=int, default=600, help="seconds for one sentence")
    cli.add_argument(
        "--in",
        dest="folders",
        nargs="+",
        type=Path,
        default=[Path()],
        metavar="FOLDER",
        help="take the grammar and the sentences from each of these folders, and add up the times",
    )
    return cli.parse_args()


def main() -> None:
    arguments = read_arguments()
    with tempfile.TemporaryDirectory() as scratch:
        paths = [path for path in (arguments.sortal, arguments.ace) if path]
        benchmark = Benchmark(
            programs=[Program(path, Path(tempfile.mkdtemp(dir=scratch))) for path in paths],
            grammars=[folder / arguments.grammar for folder in arguments.folders],
            sentences=[read_sentences(folder / arguments.sentences) for folder in arguments.folders],
            options=[f"--timeout={arguments.timeout}", *["-e"] * arguments.generate],
            generates=arguments.generate,
            runs=arguments.runs,
        )
        if not any(benchmark.sentences):
            sys.exit("there are no sentences")
        programs = ["Sortal", "ACE", "ACE / Sortal"] if arguments.ace else ["Sortal"]
        print_table(["One thread", *programs, "Readings"], benchmark.against_ace(arguments.rows))
        if "threads" in arguments.rows:
            print_table(["Best reading", "Two threads", "One thread", "One / two", "Readings"], benchmark.threads())
        if "tenfold" in arguments.rows:
            print_table(["The same sentences", "Once", "Ten times", "Ratio", ""], benchmark.tenfold())
        if "length" in arguments.rows:
            unit = "Relations" if arguments.generate else "Words"
            print_table([f"{unit} (mean CPU time)", "Inputs", *programs], benchmark.by_length())
    sys.exit(1 if benchmark.disagreements else 0)


if __name__ == "__main__":
    main()
