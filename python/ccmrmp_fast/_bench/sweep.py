"""Run the jobs of a study that its folder does not hold yet."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from tqdm import tqdm

from .._base.threads import thread_count
from .job import Job, Record
from .journal import open_journal
from .workers import on_dask, on_processes


def sweep(
    jobs: Sequence[Job],
    folder: Path,
    *,
    processes: int | None = None,
    scheduler: str | None = None,
    bar: bool = False,
) -> list[Record]:
    """One record for each distinct job, in the order of `jobs`. New ones are appended to results.jsonl."""
    distinct = {job.key: job for job in jobs}
    with open_journal(folder / "results.jsonl") as journal:
        if missing := [job for key, job in distinct.items() if key not in journal.records]:
            outcomes = (
                on_dask(missing, scheduler) if scheduler else on_processes(missing, thread_count(processes))
            )
            done = len(distinct) - len(missing)
            progress = tqdm(initial=done, total=len(distinct), unit="run", smoothing=0, disable=not bar)
            with closing(outcomes), progress:
                for job, outcome in outcomes:
                    journal.append(job.key, {**job.labels, **outcome})
                    progress.update()
        return [journal.records[key] for key in distinct]
