"""On real Dask clusters, whose workers are processes on this machine."""

import gzip
import json
import os
import shutil
import signal
import socket
import subprocess
import tarfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest
from distributed import Client, LocalCluster

import sortal
from sortal.corpus import CorpusError, _cluster, parse_corpus

SHARD_SIZE = 60


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        yield client


@pytest.fixture(scope="module")
def corpus(english, tmp_path_factory):
    """No two lines are alike, so a line that is lost, repeated or moved shows."""
    sentences = (english / "sentences.txt").read_text().replace("*", "").splitlines()
    path = tmp_path_factory.mktemp("corpus") / "corpus.txt"
    path.write_text("".join(f"Robin{'n' * number} thinks that {line}\n" for number in range(200) for line in sentences))
    return path


@pytest.fixture(scope="module")
def expected(command, corpus):
    return command("parse", "example:english", "--format=json", "--input", corpus)


@pytest.fixture
def small(tmp_path):
    path = tmp_path / "small.txt"
    path.write_text("Dogs bark.\nDogs barks.\nKim slept.\n")
    return path


@pytest.fixture
def corpus_command(executables):
    return lambda *arguments: [executables / "sortal-corpus", "example:english", *map(str, arguments)]


def shards(folder):
    return sorted(folder.glob("part-*"))


def joined(paths):
    return b"".join(path.read_bytes() for path in paths)


def wait_for_shards(folder, is_running):
    while len(shards(folder)) < 3:
        assert is_running()
        time.sleep(0.005)


def test_a_worker_is_killed_in_mid_run(grammar, client, corpus, expected, tmp_path):
    victim = psutil.Process(min(client.run(os.getpid).values()))
    with ThreadPoolExecutor() as pool:
        run = pool.submit(parse_corpus, grammar, corpus, tmp_path, scheduler=client, shard_size=SHARD_SIZE)
        wait_for_shards(tmp_path, lambda: not run.done())
        victim.kill()
        done_by_then = len(shards(tmp_path))
        assert done_by_then < len(run.result())
    assert run.result() == shards(tmp_path) and joined(run.result()) == expected


@pytest.mark.parametrize("gently", [False, True])
def test_the_whole_run_is_stopped_and_resumed(corpus_command, corpus, expected, tmp_path, gently):
    if gently and os.name == "nt":
        pytest.skip("Windows cannot send this signal")
    arguments = corpus_command(corpus, "-o", tmp_path, "--workers=2", "--shard-size", SHARD_SIZE)
    run = psutil.Popen([*arguments, "--quiet"], stderr=subprocess.PIPE, start_new_session=True)
    wait_for_shards(tmp_path, lambda: run.poll() is None)
    processes = [run, *run.children(recursive=True)]
    if gently:
        # A terminal sends Ctrl-C to the whole group.
        os.killpg(run.pid, signal.SIGINT)
        assert (run.communicate()[1], run.returncode) == (b"Stopped. The same command does the rest.\n", 130)
    else:
        for process in processes:
            process.kill()
        run.communicate()

    kept = {path: path.stat().st_mtime_ns for path in shards(tmp_path)}
    (tmp_path / ".half.unfinished").write_text("{")
    assert b"100%" in subprocess.run(arguments, check=True, capture_output=True).stderr
    assert joined(shards(tmp_path)) == expected
    assert len(kept) < len(shards(tmp_path)) and all(path.stat().st_mtime_ns == kept[path] for path in kept)
    assert set(tmp_path.iterdir()) == {tmp_path / "manifest.json", *shards(tmp_path)}


def test_losing_the_scheduler_is_an_error_and_keeps_the_shards(grammar, corpus, expected, tmp_path):
    with ThreadPoolExecutor() as pool, LocalCluster(n_workers=1, dashboard_address="127.0.0.1:0") as cluster:
        address = cluster.scheduler_address
        run = pool.submit(parse_corpus, grammar, corpus, tmp_path, scheduler=address, shard_size=SHARD_SIZE)
        wait_for_shards(tmp_path, lambda: not run.done())
    with pytest.raises(ConnectionError, match="the scheduler is gone"):
        run.result()
    assert all(path.read_bytes() in expected for path in shards(tmp_path))


def test_limits_and_bad_lines_are_records_as_they_are_for_the_command(grammar, client, command, small, tmp_path):
    zipped = tmp_path / "more.gz"
    zipped.write_bytes(gzip.compress(b"\xef\xbb\xbfKim saw the dog in the park.\r\n\r\nKim \xff\r\nRobin slept."))
    options = {"max_words": 5, "show": ["tree"], "shard_size": 2, "gzip": True}
    paths = parse_corpus(grammar, [small, zipped], tmp_path / "out", scheduler=client.scheduler.address, **options)
    output = gzip.decompress(joined(paths))
    arguments = ["parse", "example:english", "--format=json", "--max-words=5", "--show=tree", "--input"]
    assert output == command(*arguments, small) + command(*arguments, zipped)
    assert [json.loads(line)["status"] for line in output.splitlines()[3:]] == ["limit", "empty", "error", "parsed"]


def test_the_grammar_is_sent_once_and_taken_back(grammar, client, corpus, tmp_path, monkeypatch):
    sent, reduce = [], sortal.Grammar.__reduce__
    monkeypatch.setattr(sortal.Grammar, "__reduce__", lambda self: sent.append(self) or reduce(self))
    parse_corpus(grammar, corpus, tmp_path, scheduler=client, n=1)
    assert len(sent) == 1
    assert not any("sortal" in names for names in client.run(lambda dask_worker: str(dask_worker.plugins)).values())


def test_a_sentence_that_kills_every_worker_costs_only_itself(grammar, client, small, tmp_path, monkeypatch):
    class Fragile(_cluster.Job):
        def records(self, lines):
            if ("Dogs barks.", None) in lines:
                os._exit(1)
            return super().records(lines)

    monkeypatch.setattr(_cluster, "Job", Fragile)

    def allow(count):
        client.run_on_scheduler(lambda dask_scheduler: setattr(dask_scheduler, "allowed_failures", count))

    allow(0)
    try:
        output = joined(parse_corpus(grammar, small, tmp_path / "out", scheduler=client))
    finally:
        allow(3)
    assert [json.loads(line)["status"] for line in output.splitlines()] == ["parsed", "error", "parsed"]


def test_results_of_another_run_are_never_mixed_in(grammar, client, small, tmp_path):
    output, other = tmp_path / "out", tmp_path / "other.txt"
    other.write_text("Dogs bark.\nDogs barks.\nKim walks.\n")
    before = joined(parse_corpus(grammar, small, output, scheduler=client, n=1))
    for arguments, options, message in [
        (("example:cooking", small), {"n": 1}, "another grammar"),
        ((grammar, other), {"n": 1}, "other input"),
        ((grammar, [small, small]), {"n": 1}, "other input"),
        ((grammar, small), {}, "n was 1, and is not set"),
        ((grammar, small), {"n": 1, "shard_size": 2}, "shard_size was 1000, and is 2"),
        ((grammar, small), {"n": 1, "show": ["tree"]}, "tree was not set"),
    ]:
        with pytest.raises(CorpusError, match=message):
            parse_corpus(*arguments, output, scheduler=client, **options)
    assert joined(parse_corpus("example:english", small.rename(tmp_path / "moved.txt"), output, n=1)) == before
    with pytest.raises(CorpusError, match="is not empty"):
        parse_corpus(grammar, other, tmp_path)
    (output / "manifest.json").write_text("[]")
    with pytest.raises(CorpusError, match="damaged"):
        parse_corpus(grammar, other, output)


@pytest.mark.parametrize(
    ("file", "old", "new"), [("Version.lsp", "example (1)", "example (2)"), ("lexicon.tdl", '"dog"', '"hound"')]
)
def test_a_folder_of_the_first_release_refuses_another_grammar(tmp_path, file, old, new):
    stored = Path(__file__).parents[1] / "released" / "0.1.0" / "stored"
    (tmp_path / "english").mkdir()
    with tarfile.open(stored / "sources.tar.gz") as sources:
        for member in filter(tarfile.TarInfo.isfile, sources):
            (tmp_path / member.name).write_bytes(sources.extractfile(member).read())
    changed = tmp_path / "english" / file
    changed.write_bytes(changed.read_bytes().replace(old.encode(), new.encode()))
    folder = shutil.copytree(stored / "corpus-from-sources", tmp_path / "parsed")
    options = {"n": 5, "timeout": 60.0, "max_memory": 1500, "max_words": 1000, "show": ["tree"], "encoding": "latin-1"}
    with pytest.raises(CorpusError, match="another grammar"):
        parse_corpus(tmp_path / "english", stored / "corpus.txt", folder, **options, shard_size=2, gzip=True)
    assert sorted(os.listdir(folder)) == ["manifest.json", "part-00000000.jsonl.gz"]


def test_the_command_reports_faults_without_a_traceback(corpus_command, small, tmp_path):
    cut = tmp_path / "cut.gz"
    cut.write_bytes(gzip.compress(small.read_bytes())[:-5])
    for arguments, status, message in [
        ([tmp_path / "missing"], 1, "missing"),
        ([cut], 1, "cut short"),
        ([small, "-n", 0], 2, "n must be positive"),
        ([small, "-n", 10**30], 2, "too big"),
        ([small, "--show=forest"], 2, "cannot show 'forest'"),
    ]:
        run = subprocess.run(corpus_command(*arguments, "-o", tmp_path / "out"), capture_output=True, text=True)
        assert run.returncode == status and message in run.stderr and "Traceback" not in run.stderr
    assert not (tmp_path / "out").exists()


def test_the_command_expands_a_pattern_that_the_shell_did_not(corpus_command, small, tmp_path):
    (tmp_path / "a.txt").write_text("Robin slept.\n")
    subprocess.run(corpus_command(tmp_path / "*.txt", "-o", tmp_path / "out", "--quiet", "--jobs=1"), check=True)
    inputs = [json.loads(line)["input"] for line in joined(shards(tmp_path / "out")).splitlines()]
    assert inputs == ["Robin slept.", *small.read_text().splitlines()]


@pytest.mark.parametrize("address", ["tcp://127.0.0.1", "127.0.0.1:port", "pigeon://loft"])
def test_the_command_ends_after_a_faulty_address(corpus_command, small, tmp_path, address):
    arguments = corpus_command(small, "-o", tmp_path / "out", "--scheduler", address)
    run = subprocess.run(arguments, capture_output=True, text=True, timeout=120)
    assert run.returncode == 2 and f"cannot use the scheduler {address!r}" in run.stderr


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send this signal")
def test_ctrl_c_ends_the_wait_for_a_silent_scheduler(corpus_command, small, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(120)
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        arguments = corpus_command(small, "-o", tmp_path / "out", "--quiet", "--scheduler", address)
        run = subprocess.Popen(arguments, stderr=subprocess.PIPE)
        with silent.accept()[0]:
            run.send_signal(signal.SIGINT)
            assert (run.communicate(timeout=120)[1], run.returncode) == (
                b"Stopped. The same command does the rest.\n",
                130,
            )


def test_an_adaptive_cluster_grows(grammar, slow_sentence, tmp_path):
    """Each task takes a tenth of a second, so a few of them are too little work to call for a second worker."""
    (tmp_path / "slow.txt").write_text(f"{slow_sentence}\n" * 5000)
    with LocalCluster(n_workers=1, threads_per_worker=1, dashboard_address="127.0.0.1:0") as cluster:
        adaptive = cluster.adapt(minimum=1, maximum=2)
        parse_corpus(grammar, tmp_path / "slow.txt", tmp_path / "out", scheduler=cluster, timeout=0.002)
        assert any(step["status"] == "up" for _, step in adaptive.log)
