"""Parses corpora with Dask, on one machine or on a cluster. It needs the extra `sortal[dask]`."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from sortal import Grammar, Options
from sortal._options import Task, checked, positive, worker
from sortal._results import Part, extra_parts
from sortal.corpus._folder import CorpusError, Folder
from sortal.corpus._inputs import Corpus

if TYPE_CHECKING:
    from distributed import Client
    from distributed.deploy.cluster import Cluster
    from typing_extensions import Unpack

__all__ = ["CorpusError", "parse_corpus"]

SHARD_SIZE = 1000


def parse_corpus(
    grammar: Grammar | str | os.PathLike[str],
    inputs: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    output: str | os.PathLike[str],
    *,
    task: Task = "parse",
    scheduler: str | Client | Cluster | None = None,
    jobs: int | None = None,
    workers: int | None = None,
    show: Collection[Part] = (),
    encoding: str | None = None,
    shard_size: int = SHARD_SIZE,
    gzip: bool = False,
    progress: bool = True,
    **options: Unpack[Options],
) -> list[Path]:
    """Parses each line of the input files, and returns the shards: the files of JSON lines in `output`, in order.

    Joined together, the shards are what `sortal parse --format json` prints. A second call does only the shards that
    are missing. It raises `CorpusError` if the folder has results of another grammar, input or set of options.

    Args:
        grammar: A grammar, or what `Grammar.load` takes.
        inputs: Text files with one sentence a line, gzipped or not.
        output: A folder that is new or empty, or that an earlier call left.
        task: With `generate` or `transfer`, each line is a meaning, and the records are those of that command.
        scheduler: A scheduler's address, or a Dask client or cluster. Without it, a local cluster is started.
        jobs: The threads of that local cluster. By default there is one for each core.
        workers: The processes that those threads are divided among. By default there is one.
        show: The parts to add to each result: any of `tree`, `dmrs`, `eds` and `structure`.
        encoding: The encoding of lines that are not UTF-8.
        shard_size: The lines in a shard.
        gzip: Whether to compress the shards.
        progress: Whether to show progress on standard error.
        options: As for `Grammar.parse`.
    """
    try:
        from tqdm.auto import tqdm

        from sortal.corpus._cluster import Job, connect, run
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError("corpora need Dask: pip install 'dask[distributed]' tqdm", name=error.name) from error

    for name, value in {"jobs": jobs, "workers": workers, "shard_size": shard_size}.items():
        positive(name, value)
    if scheduler is not None and (jobs or workers):
        raise ValueError("jobs and workers are for a local cluster, so they cannot go with a scheduler")
    if not isinstance(grammar, Grammar):
        grammar = Grammar.load(grammar)
    # Faulty options fail here, and not on each worker.
    cores = worker(task, grammar._native, options).cores()
    job = Job(task, grammar, options, extra_parts(show), gzip)
    corpus = Corpus([inputs] if isinstance(inputs, str | os.PathLike) else inputs, encoding)
    settings = {**dict.fromkeys(job.show, True), "encoding": encoding, "shard_size": shard_size}
    settings["task"] = None if task == "parse" else task
    folder = Folder(Path(output).expanduser(), grammar, corpus, {**checked(options), **settings, "gzip": gzip})

    shards = [folder.shard(number) for number in range(-(-corpus.lines // shard_size))]
    missing = {number for number, shard in enumerate(shards) if not shard.exists()}
    done = corpus.lines - sum(min(shard_size, corpus.lines - number * shard_size) for number in missing)
    with tqdm(total=corpus.lines, initial=done, unit=" sentences", smoothing=0, disable=not progress) as bar:
        if missing:
            wanted = ((number, lines) for number, lines in enumerate(corpus.shards(shard_size)) if number in missing)
            with (
                connect(scheduler, jobs or cores, workers or 1) as client,
                closing(run(client, job, wanted, bar.update)) as made,
            ):
                for number, parts in made:
                    folder.write(shards[number], parts)
    folder.tidy()
    return shards
