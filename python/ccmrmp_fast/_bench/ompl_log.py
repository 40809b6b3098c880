"""A study as OMPL benchmark logs, one a problem, which OMPL converts to a database for Planner Arena."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from .._io.files.atomic import atomic_write
from .._version import __version__
from .job import Record
from .summary import by_options, grouped, varied_options

# The converter keeps the first list of statuses that it meets, so that logs of OMPL's own planners can share
# a database with ours only if the numbers agree. These are the first of ompl::base::PlannerStatus.
_OMPL_STATUSES = (
    "Unknown status",
    "Invalid start",
    "Invalid goal",
    "Unrecognized goal type",
    "Timeout",
    "Approximate solution",
    "Exact solution",
    "Crash",
    "Abort",
    "Infeasible",
)
_STATUS = {"solved": 6, "timeout": 4, "crashed": 7, "refused": 8, "infeasible": 9}
_OMPL_NAMES = {"seconds": "time", "length": "solution length"}


def write_logs(folder: Path, records: Sequence[Record], experiments: Mapping[str, str]) -> None:
    """`experiments` names each problem's. Planner Arena plots logs of one name against their robots."""
    folder.mkdir(exist_ok=True)
    varied = varied_options(records) or ["planner"]
    files, names = _distinct_words(experiments), _distinct_words(experiments.values())
    for runs in grouped(records, lambda record: record["problem"]):
        problem = runs[0]["problem"]
        lines = _experiment(names[experiments[problem]], runs, varied)
        with atomic_write(folder / f"{files[problem]}.log") as file:
            file.write("".join(f"{line}\n" for line in lines).encode())


def _distinct_words(texts: Iterable[str]) -> dict[str, str]:
    """A word for each text. They differ in more than case, which some file systems ignore."""
    words: dict[str, str] = {}
    taken: set[str] = set()
    for text in dict.fromkeys(texts):
        word = _word(text)[-100:]
        while word.lower() in taken:
            word = f"{word}-{len(taken)}"
        taken.add(word.lower())
        words[text] = word
    return words


def _word(text: str) -> str:
    """The converter splits lines at spaces, and reads them in the locale's encoding."""
    return re.sub(r"[^A-Za-z0-9.+-]+", "_", text).strip("._") or "unnamed"


def _experiment(name: str, runs: list[Record], varied: list[str]) -> Iterator[str]:
    planners = by_options(runs)
    ran = min(runs, key=lambda run: run.get("started", "9"))
    yield f"ccmrmp_fast version {ran.get('version', __version__)}"
    yield f"Experiment {name}"
    yield "1 experiment properties"
    yield f"robots INTEGER = {ran['robots']}"
    yield f"Running on {_word(ran.get('host', ''))}"
    yield f"Starting at {ran.get('started', '')}"
    yield from ("<<<|", f"problem fingerprint {ran['fingerprint']}", "|>>>")
    yield f"{runs[0]['seed']} is the random seed"
    yield f"{max(run['options']['time_limit'] for run in runs)} seconds per run"
    yield "0 MB per run"
    yield f"{len(planners[0])} runs per planner"
    yield f"{sum(run.get('figures', {}).get('seconds', 0) for run in runs)} seconds spent to collect the data"
    yield "1 enum type"
    yield "|".join(["status", *_OMPL_STATUSES])
    yield f"{len(planners)} planners"
    for planner in planners:
        yield from _planner(planner, varied)


def _planner(runs: list[Record], varied: list[str]) -> Iterator[str]:
    options = runs[0]["options"]
    figures = list(dict.fromkeys(["seconds", *(name for run in runs for name in run.get("figures", {}))]))
    yield "_".join(
        str(value) if isinstance(value := options[name], str) else f"{name}={value}" for name in varied
    )
    yield f"{len(options)} common properties"
    yield from (f"{name} = {value}" for name, value in options.items())
    yield f"{3 + len(figures)} properties for each run"
    yield from ("solved BOOLEAN", "status ENUM", "run seed INTEGER")
    yield from (f"{_OMPL_NAMES.get(name, name)} REAL" for name in figures)
    yield f"{len(runs)} runs"
    for run in runs:
        measured = [run.get("figures", {}).get(name, "") for name in figures]
        values = [int(run["status"] == "solved"), _STATUS[run["status"]], run["seed"], *measured]
        yield "".join(f"{value}; " for value in values)
    yield "."
