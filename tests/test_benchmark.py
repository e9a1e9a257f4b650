import os
import subprocess
import sys
from pathlib import Path

import pytest

BENCHMARK = Path(__file__).resolve().parents[1] / "benchmarks" / "benchmark.py"

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the benchmark needs Linux or macOS")


@pytest.fixture
def benchmark(sortal_ace, english):
    def run(*options):
        command = [sys.executable, BENCHMARK, "config.tdl", "sentences.txt", "--in", english, english]
        return subprocess.run([*command, "--sortal", sortal_ace, *options], capture_output=True, text=True)

    return run


def test_every_row_is_printed(benchmark, sortal_ace):
    done = benchmark("--ace", sortal_ace, "--rows", "compile", "best", "all", "start", "threads", "tenfold", "length")
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("58 of 58 equal") == 3
    for row in ("Compiling, CPU", "First result, wall", "The slowest sentence, wall", "Ten times", "6 to 10"):
        assert row in done.stdout


def test_a_peer_that_finds_other_readings_fails_the_run(benchmark, sortal_ace, tmp_path):
    peer = tmp_path / "peer"
    peer.write_text(f'#!/bin/sh\nexec "{sortal_ace}" -n 3 "$@"\n')
    peer.chmod(0o755)
    done = benchmark("--ace", peer, "--rows", "all")
    assert done.returncode == 1
    assert "54 of 58 equal" in done.stdout
    assert "with a telescope.: 5 readings against 3" in done.stderr


def test_generation_is_compared_by_its_sentences(sortal_ace, english, tmp_path):
    config, meanings, peer = english / "config.tdl", tmp_path / "meanings.txt", tmp_path / "peer"
    parsed = subprocess.run([sortal_ace, "-g", config, "-Tq"], input="Dogs bark\n", capture_output=True, text=True)
    meanings.write_text(parsed.stdout.splitlines()[0])
    peer.write_text(f'#!/bin/sh\n"{sortal_ace}" "$@" | sed "s/Dogs bark/Dogs Bark/"\n')
    peer.chmod(0o755)
    command = [
        sys.executable,
        BENCHMARK,
        config,
        meanings,
        "--generate",
        "--sortal",
        sortal_ace,
        "--rows",
        "all",
        "length",
    ]
    same, other = (
        subprocess.run([*command, "--ace", ace], capture_output=True, text=True) for ace in (sortal_ace, peer)
    )
    assert same.returncode == 0 and "1 of 1 equal" in same.stdout and "Relations" in same.stdout, same.stderr
    assert other.returncode == 1 and "different sentences" in other.stderr


@pytest.mark.parametrize(
    ("program", "options"), [("plant_faults.py", ["--english"]), ("plant_edits.py", ["--decoys=2"])]
)
def test_what_is_planted_in_the_example_is_found(sortal_ace, english, program, options):
    command = [sys.executable, BENCHMARK.with_name(program), english, english / "sentences.txt", *options, "--count=4"]
    done = subprocess.run([*command, "--sortal", sortal_ace.with_stem("sortal")], capture_output=True, text=True)
    assert "| all | 4 | 4 |" in done.stdout, done.stdout + done.stderr
