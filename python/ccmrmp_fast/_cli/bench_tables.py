"""A study's results as tables on the terminal."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .._bench.job import Record
from .._bench.summary import STATUSES

_TITLES = {
    "figure4": "Figure 4: checkers against Monte Carlo",
    "table1": "Table I",
    "figure6": "Figure 6",
    "centralized": "Centralized planning against CC-K-CBS",
}
_CHECKERS = ("space", "method", "rejection_rate", "conservatism", "median_seconds")
_CELLS = ("model", "robots", "method", "success_rate", "paper_success_rate", "mean_seconds", "paper_seconds")


def print_sweep(rows: Sequence[Record], varied: Sequence[str]) -> None:
    _print(rows, ("problem", *varied, "runs", "solved", "median_seconds", "mean_flowtime", "max_risk"))


def print_paper(tables: Mapping[str, Sequence[Record]]) -> None:
    for part, title in _TITLES.items():
        if part in tables:
            print(title)
            _print(tables[part], _CHECKERS if part == "figure4" else _CELLS)
    if rows := tables.get("monte_carlo"):
        step, whole = (max(row[f"simulated_{name}"] for row in rows) for name in ("max_risk", "mission_risk"))
        print(
            f"Monte Carlo, the worst robot of {sum(row['plans'] for row in rows)} plans: it collides in "
            f"{step:.1%} of runs at one step, and in {whole:.1%} over the whole run "
            f"(paper: {rows[0]['paper_mission_risk']:.0%})"
        )


def _print(rows: Sequence[Record], columns: Sequence[str]) -> None:
    lines = [[name.replace("_", " ") for name in columns]]
    lines += [[_shown(row[name]) for name in columns] for row in rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line, row in zip(lines, [{}, *rows], strict=True):
        print("  ".join([*map(str.ljust, line, widths), _failures(row)]).rstrip())
    print()


def _shown(value: object) -> str:
    return "-" if value is None else f"{value:.4g}" if isinstance(value, float) else str(value)


def _failures(row: Record) -> str:
    counts = ", ".join(f"{row[status]} {status}" for status in STATUSES[1:] if row.get(status))
    return f"{counts}: {row['reason']}" if counts and not row["timeout"] else counts
