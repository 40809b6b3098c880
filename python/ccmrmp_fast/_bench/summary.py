"""Tables from a study's records: a row for each run, and a row for each problem and set of options."""

from __future__ import annotations

import statistics
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from .._io.export.table import text_cell
from .._io.files.atomic import atomic_write
from .job import Record

STATUSES = ("solved", "timeout", "infeasible", "refused", "crashed")


def grouped(records: Iterable[Record], key: Callable[[Record], object]) -> list[list[Record]]:
    """In the order in which the keys first appear."""
    groups: dict[object, list[Record]] = {}
    for record in records:
        groups.setdefault(key(record), []).append(record)
    return list(groups.values())


def by_options(records: Iterable[Record]) -> list[list[Record]]:
    return grouped(records, lambda record: (record["problem"], *record["options"].values()))


def varied_options(records: Sequence[Record]) -> list[str]:
    return [name for name in records[0]["options"] if len({r["options"][name] for r in records}) > 1]


def of_solved(runs: Iterable[Record], figure: str, combine: Callable[[list[float]], float]) -> float | None:
    values = [
        run["figures"][figure] for run in runs if run["status"] == "solved" and figure in run["figures"]
    ]
    return combine(values) if values else None


def outcome(runs: Sequence[Record]) -> Record:
    """How these runs ended. As in the CC-K-CBS paper, times and costs are those of the solved ones."""
    counts = Counter(run["status"] for run in runs)
    reasons = Counter(run["reason"] for run in runs if run["status"] != "solved")
    return {
        "runs": len(runs),
        **{status: counts[status] for status in STATUSES},
        "success_rate": counts["solved"] / len(runs),
        "mean_seconds": of_solved(runs, "seconds", statistics.fmean),
        "median_seconds": of_solved(runs, "seconds", statistics.median),
        "mean_flowtime": of_solved(runs, "flowtime", statistics.fmean),
        "mean_length": of_solved(runs, "length", statistics.fmean),
        "max_risk": of_solved(runs, "max_risk", max),
        "reason": reasons.most_common(1)[0][0] if reasons else "",
    }


def run_rows(records: Sequence[Record]) -> list[Record]:
    flat = ({**record, **record["options"], **record.get("figures", {})} for record in records)
    return [{name: value for name, value in row.items() if not isinstance(value, dict)} for row in flat]


def summary_rows(records: Sequence[Record]) -> list[Record]:
    varied = varied_options(records)
    return [
        {
            "problem": runs[0]["problem"],
            **{name: runs[0]["options"][name] for name in varied},
            **outcome(runs),
        }
        for runs in by_options(records)
    ]


def write_rows(path: Path, rows: Sequence[Record]) -> None:
    """As CSV. What a row lacks stays empty."""
    names = list(dict.fromkeys(name for row in rows for name in row))
    lines = [",".join(names), *(",".join(_cell(row.get(name)) for name in names) for row in rows)]
    with atomic_write(path) as file:
        file.write("".join(f"{line}\r\n" for line in lines).encode(errors="backslashreplace"))


def _cell(value: object) -> str:
    if value is None:
        return ""
    return text_cell(value) if isinstance(value, str) else repr(value)
