#!/usr/bin/env python3
"""Measures `parse_many` and `sortal-corpus` against `sortal parse`, for the best reading on all cores.

Run it with the Python in which `sortal[dask]` is installed. Each time is that of a whole process, its start included.
It prints a Markdown table, and exits with 1 if the outputs differ.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from benchmark import print_table, read_sentences, show_seconds

CORPUS_SIZE = 50_000_000
SCRIPTS = Path(sysconfig.get_path("scripts"))
# It asks for the parts that the command prints.
PARSE_MANY = """
import sortal, sys
sys.stdout.reconfigure(encoding="utf-8")
for parse in sortal.Grammar.load(sys.argv[1]).parse_many(open(sys.argv[2], encoding="utf-8"), n=1):
    for result in parse.results:
        print(result.derivation, result.mrs, result.score)
"""

Command = Sequence[str | Path]


def measure(command: Command, output: Path) -> tuple[float, float]:
    """The wall time, and the CPU time of the process and those below it."""
    began, before = time.perf_counter(), os.times()
    with output.open("wb") as file:
        subprocess.run(command, stdout=file, check=True)
    after = os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return time.perf_counter() - began, cpu


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("grammar")
    cli.add_argument("sentences", type=Path, help="one a line")
    cli.add_argument("--runs", type=int, default=3, help="repeat each measurement, and take the median")
    arguments = cli.parse_args()
    sentences = read_sentences(arguments.sentences)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        image, once, tenfold = scratch / "image", scratch / "once", scratch / "tenfold"
        subprocess.run([SCRIPTS / "sortal", "compile", arguments.grammar, "-o", image], check=True)
        for path, copies in ((once, 1), (tenfold, 10)):
            path.write_text("".join(line + "\n" for line in sentences) * copies, encoding="utf-8")
        parse: Command = [SCRIPTS / "sortal", "parse", image, "-n1", "--format=json", "--input"]
        rounds = []
        # The commands alternate, so that the machine's moods hit all alike.
        for run in range(arguments.runs):
            shards = scratch / f"shards-{run}"
            commands: list[Command] = [
                [*parse, once],
                [sys.executable, "-c", PARSE_MANY, image, once],
                [*parse, tenfold],
                [SCRIPTS / "sortal-corpus", image, tenfold, "-n1", "--quiet", "--output", shards],
            ]
            rounds.append([measure(command, scratch / str(number)) for number, command in enumerate(commands)])

        records, printed, many_records = ((scratch / number).read_bytes() for number in "012")
        results = [result for line in records.splitlines() for result in json.loads(line)["results"]]
        if printed.decode().splitlines() != [f"{own['derivation']} {own['mrs']} {own['score']}" for own in results]:
            sys.exit("parse_many and the command disagree")
        if b"".join(map(Path.read_bytes, sorted(shards.glob("part-*")))) != many_records:
            sys.exit("sortal-corpus and the command disagree")

    walls, cpus = (
        [statistics.median(own[kind] for own in runs) for runs in zip(*rounds, strict=True)] for kind in (0, 1)
    )
    rows = []
    for title, count, own in (("parse_many", len(sentences), 1), ("sortal-corpus", 10 * len(sentences), 3)):
        for kind, times in (("wall", walls), ("CPU", cpus)):
            ours, theirs = times[own], times[own - 1]
            ratio = f"{ours / theirs:.2f}" if theirs else ""
            rows.append([f"`{title}`, {kind} time", str(count), show_seconds(ours), show_seconds(theirs), ratio])
    print_table(["Best reading, all cores", "Sentences", "Time", "`sortal parse`", "Ratio"], rows)
    # The single pass sets the pace, since repeated sentences find their words' work remembered.
    hours = cpus[0] / len(sentences) * walls[3] / walls[2] * CORPUS_SIZE / 3600
    gigabytes = len(records) / len(sentences) * CORPUS_SIZE / 1e9
    print(f"An estimate for {CORPUS_SIZE:,} such sentences: {hours:.0f} core-hours, and {gigabytes:.0f} GB of JSON.")


if __name__ == "__main__":
    main()
