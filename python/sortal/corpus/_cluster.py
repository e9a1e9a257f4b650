"""Hands batches of lines to Dask, and puts their records together again.

Only the client touches the input and the output, so the workers need no shared file system.
"""

from __future__ import annotations

import gzip
import logging
import time
import uuid
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple, cast

import dask.config
from distributed import Client, Future, KilledWorker, LocalCluster, WorkerPlugin, as_completed, get_worker

from sortal import Grammar, Options
from sortal._options import Task, worker
from sortal.corpus._inputs import Line

if TYPE_CHECKING:
    from distributed.deploy.cluster import Cluster

# Lines in a task: enough to hide Dask's cost for each, and few enough that the workers finish together.
BATCH_SIZE = 50
# For each thread, the scheduler holds at least this many tasks. The rest of the corpus stays on the disk.
BACKLOG = 4
# An adaptive cluster grows only while it sees more than 5 seconds of work for each thread, so it is shown this much.
BACKLOG_SECONDS = 20
# But no more than this many tasks for each thread, or tasks whose records would take this many bytes.
MAX_BACKLOG, MAX_BACKLOG_BYTES = 200, 64 << 20
SECONDS_BETWEEN_CENSUSES = 2
# A terminal sends Ctrl-C to local workers too. They wait for the client to close them.
IGNORE_INTERRUPTS = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\n"
# A local cluster has no dashboard, and watching itself for one would take a few percent of the cores.
UNWATCHED = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "5s",
    "distributed.admin.system-monitor.gil.enabled": False,
}


@dataclass
class Job(WorkerPlugin):
    """As a plugin, it reaches each worker once, including those that join later."""

    task: Task
    grammar: Grammar
    options: Options
    show: list[str]
    gzip: bool

    def records(self, lines: list[Line]) -> bytes:
        records = worker(self.task, self.grammar._native, self.options).records(lines, self.show)
        # Gzipped parts, joined, are a gzipped whole.
        return gzip.compress(records, compresslevel=6, mtime=0) if self.gzip else records


class Batch(NamedTuple):
    shard: int
    position: int
    batches_in_shard: int
    lines: list[Line]


class _OwnClient(Client):
    """Closes itself if it cannot start. Left open, it would keep the interpreter from ending."""

    def __init__(self, scheduler: str | Cluster) -> None:
        try:
            Client.__init__(self, scheduler, set_as_default=False)
        except BaseException as error:
            # After an early failure there is nothing to close yet.
            with suppress(AttributeError):
                Client.close(self)
            if isinstance(error, ValueError | TypeError | RuntimeError):
                raise ValueError(f"cannot use the scheduler {scheduler!r}: {error}") from error
            raise


@contextmanager
def connect(scheduler: str | Client | Cluster | None, jobs: int, workers: int) -> Iterator[Client]:
    """Closes what it opens, and leaves the caller's own client or cluster running."""
    with ExitStack() as opened:
        if scheduler is None:
            opened.enter_context(dask.config.set(UNWATCHED))
            # Each sentence has its own limit on memory. Dask's would pause a worker that has nothing to spill.
            local = LocalCluster(
                n_workers=workers,
                threads_per_worker=max(1, jobs // workers),
                memory_limit=0,
                dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
                preload=[IGNORE_INTERRUPTS],
                # The scheduler calls it critical if a result comes while the client closes, as after Ctrl-C.
                silence_logs=logging.CRITICAL + 1,
            )
            scheduler = opened.enter_context(local)
        yield scheduler if isinstance(scheduler, Client) else opened.enter_context(_OwnClient(scheduler))


def run(
    client: Client, job: Job, shards: Iterable[tuple[int, list[Line]]], advance: Callable[[int], object]
) -> Generator[tuple[int, list[bytes]], None, None]:
    """Yields each shard's number and parts as soon as it is whole, and tells `advance` of each batch's length."""
    name = f"sortal-{uuid.uuid4().hex}"
    unfinished: dict[int, dict[int, bytes]] = {}
    client.register_plugin(job, name=name)
    try:
        for batch, records in _Dispatcher(client, job, name).parse(_batches(shards)):
            advance(len(batch.lines))
            parts = unfinished.setdefault(batch.shard, {})
            parts[batch.position] = records
            if len(parts) == batch.batches_in_shard:
                yield batch.shard, [records for _, records in sorted(unfinished.pop(batch.shard).items())]
    except Exception as error:
        # Dask cancels every task when it loses its scheduler.
        if isinstance(error, CancelledError) or client.status != "running":
            raise ConnectionError("the scheduler is gone; a second run does the rest") from error
        raise
    finally:
        # If the scheduler is gone, the error that led here says more than this one would.
        with suppress(Exception):
            if client.status == "running":
                client.unregister_worker_plugin(name)


def _batches(shards: Iterable[tuple[int, list[Line]]]) -> Iterator[Batch]:
    for number, lines in shards:
        starts = range(0, len(lines), BATCH_SIZE)
        for position, start in enumerate(starts):
            yield Batch(number, position, len(starts), lines[start : start + BATCH_SIZE])


def _parse(name: str, lines: list[Line]) -> tuple[bytes, float]:
    """The records, and the seconds that they took."""
    began = time.monotonic()
    return cast(Job, get_worker().plugins[name]).records(lines), time.monotonic() - began


@dataclass
class _Costs:
    """What the finished tasks took, all together."""

    tasks: int = 0
    seconds: float = 0
    size: int = 0

    def add(self, records: bytes, seconds: float) -> None:
        self.tasks += 1
        self.seconds += seconds
        self.size += len(records)

    def backlog(self) -> int:
        """The tasks that the scheduler should hold for each thread."""
        share = min(BACKLOG_SECONDS / max(self.seconds, 1e-6), MAX_BACKLOG_BYTES / max(self.size, 1))
        return max(BACKLOG, min(MAX_BACKLOG, int(share * self.tasks)))


@dataclass
class _Dispatcher:
    client: Client
    job: Job
    name: str

    def parse(self, batches: Iterator[Batch]) -> Iterator[tuple[Batch, bytes]]:
        running: dict[Future[tuple[bytes, float]], Batch] = {}
        completed = as_completed(loop=self.client.loop)
        suspects: list[Batch] = []
        costs, threads, next_census = _Costs(), 0, 0.0
        try:
            while True:
                if time.monotonic() >= next_census:
                    threads = max(2, sum(self.client.nthreads().values()))
                    next_census = time.monotonic() + SECONDS_BETWEEN_CENSUSES
                for batch in islice(batches, max(0, costs.backlog() * threads - len(running))):
                    future = self._submit(batch.lines)
                    running[future] = batch
                    completed.add(future)
                if not running:
                    break
                future = next(completed)
                batch = running.pop(future)
                try:
                    records, seconds = future.result()
                    costs.add(records, seconds)
                    yield batch, records
                except KilledWorker:
                    suspects.append(batch)
                future.release()
        finally:
            for future in running:
                future.release()
        # Dask blames every task that a dying worker held. Alone, only the guilty sentence is blamed.
        for batch in suspects:
            yield batch, b"".join(map(self._parse_alone, batch.lines))

    def _parse_alone(self, line: Line) -> bytes:
        try:
            return self._submit([line]).result()[0]
        except KilledWorker:
            return self.job.records(
                [(line[0], "each worker that tried this sentence died, perhaps for lack of memory")]
            )

    def _submit(self, lines: list[Line]) -> Future[tuple[bytes, float]]:
        # Inside `partial`, Dask does not search the lines for the names of tasks.
        return self.client.submit(partial(_parse, self.name, lines), key=f"parse-{uuid.uuid4().hex}")
