"""Where a study's jobs run: on local processes, or on a Dask cluster."""

from __future__ import annotations

import importlib
import multiprocessing
import os
import pickle
import signal
import threading
import warnings
from collections import Counter, deque
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from multiprocessing.connection import Connection
from types import ModuleType
from typing import Any

from .._core import ProblemError
from .job import Job, Record

Outcomes = Generator[tuple[Job, Record], None, None]

_WAKE_SECONDS = 0.2  # a wait without end misses a Ctrl-C that comes just before it, and on Windows any
_SPARE_JOBS = 50  # queued on a cluster beyond two a thread, for workers that join
_CRASHED = {"status": "crashed", "reason": "its worker process died more than once, perhaps out of memory"}


def on_processes(jobs: Sequence[Job], processes: int) -> Outcomes:
    """Each job with its outcome, as they finish. Those in hand when a process dies run again, singly."""
    waiting = deque(jobs)
    while waiting:
        suspects = yield from _until_a_death(waiting, min(processes, len(waiting)))
        for job in suspects:
            if (yield from _until_a_death(deque([job]), 1)):
                yield job, _CRASHED


def _until_a_death(waiting: deque[Job], processes: int) -> Generator[tuple[Job, Record], None, list[Job]]:
    """Take jobs from `waiting` and run them; return those that a dying process left unfinished."""
    context = multiprocessing.get_context("spawn")  # forking a process that has threads can deadlock
    lifeline, our_end = context.Pipe(duplex=False)
    running: dict[Future[Record], Job] = {}
    pool = ProcessPoolExecutor(processes, context, initializer=_end_with, initargs=(lifeline,))
    try:
        with suppress(BrokenProcessPool):
            while waiting or running:
                while waiting and len(running) < 2 * processes:
                    future = pool.submit(waiting[0].work, *waiting[0].shared)
                    running[future] = waiting.popleft()
                for future in wait(running, _WAKE_SECONDS, FIRST_COMPLETED).done:
                    outcome = future.result()
                    yield running.pop(future), outcome
            pool.shutdown()
    finally:
        our_end.close()
        pool.shutdown(cancel_futures=True)
        lifeline.close()
    return list(running.values())


def _end_with(lifeline: Connection) -> None:
    """Make this worker end as soon as the study stops or is killed, in the middle of a job too."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def on_dask(jobs: Sequence[Job], scheduler: str) -> Outcomes:
    """Each job with its outcome, as they finish. The scheduler hands a dead worker's jobs to the others."""
    try:
        distributed = importlib.import_module("distributed")
    except ImportError:
        raise ProblemError("--scheduler needs Dask: install ccmrmp_fast with its extra [cluster]") from None
    try:
        client = distributed.Client(scheduler, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ProblemError(f"--scheduler: no Dask scheduler answers at {scheduler!r} ({error})") from None
    with client:
        try:
            yield from _in_batches(deque(jobs), client, distributed)
        except (distributed.CancelledError, OSError):
            raise ConnectionError(f"lost the scheduler at {scheduler}; run again to resume") from None


def _in_batches(waiting: deque[Job], client: Any, distributed: ModuleType) -> Outcomes:
    """The scheduler holds a bounded number of jobs, and each shared argument once, while it is needed."""
    uses = Counter(id(argument) for job in waiting for argument in job.shared)
    sent: dict[int, Any] = {}
    running: dict[Any, Job] = {}
    finished = distributed.as_completed(loop=client.loop)
    low_water = 0
    while waiting or running:
        if waiting and len(running) <= low_water:
            low_water = _SPARE_JOBS + 2 * sum(client.nthreads().values())
            while waiting and len(running) < 2 * low_water:
                job = waiting.popleft()
                for argument in job.shared:
                    if id(argument) not in sent:
                        sent[id(argument)] = _send(client, argument)
                future = client.submit(job.work, *(sent[id(argument)] for argument in job.shared), pure=False)
                running[future] = job
                finished.add(future)
        future = next(finished)
        try:
            outcome = future.result()
        except distributed.KilledWorker:
            outcome = _CRASHED
        job = running.pop(future)
        yield job, outcome
        future.release()
        for key in map(id, job.shared):
            uses[key] -= 1
            if not uses[key]:
                sent.pop(key).release()


def _send(client: Any, argument: object) -> Any:
    """As a task, which the scheduler can run again. Scattered data would be lost with its worker."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(pickle.loads, pickle.dumps(argument), pure=False)
