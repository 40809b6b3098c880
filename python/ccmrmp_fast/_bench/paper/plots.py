"""Plots of the rows in the CSV files. Black diamonds are the paper's figures."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._io.files.atomic import atomic_write
from ..._viz.colours import FAINT, LIMIT, ROBOTS
from ..._viz.scene import counted
from ..._viz.stage import house_style
from ..job import Record
from ..summary import grouped
from . import published

_PAPER: dict[str, Any] = {"color": "black", "marker": "D", "markersize": 4, "linestyle": "", "label": "paper"}
_MEASURES = (("success_rate", "paper_success_rate"), ("mean_seconds", "paper_seconds"))


def plot(part: str, rows: Sequence[Record], path: Path) -> None:
    draw = {
        "table1": _bars,
        "centralized": _bars,
        "figure6": _curves,
        "figure4": _checkers,
        "monte_carlo": _risks,
    }
    with house_style(), atomic_write(path) as file:
        figure = Figure((11, 4.2), 130, layout="constrained")
        draw[part](figure, rows)
        entries = {label: handle for axes in figure.axes for handle, label in _key(axes)}
        figure.legend(
            entries.values(),
            entries,
            loc="outside lower center",
            ncols=6 if len(entries) > 8 else 8,
            frameon=False,
        )
        figure.savefig(file, format="png")


def _key(axes: Axes) -> list[tuple[Any, str]]:
    return list(zip(*axes.get_legend_handles_labels(), strict=True))


def _column(rows: Sequence[Record], name: str) -> Any:
    return np.array([row[name] for row in rows], float)  # None becomes NaN, which is not drawn


def _label_measures(pair: Sequence[Axes], rows: Sequence[Record]) -> None:
    times = [row[name] for row in rows for name in _MEASURES[1] if row[name]] or [rows[0]["time_limit"] or 1]
    pair[0].set(ylabel="success rate", ylim=(-0.05, 1.08), xlabel="robots")
    pair[1].set(ylim=(min(times) / 3, max(times) * 3), xlabel="robots")
    pair[1].set(ylabel="mean seconds of the solved runs", yscale="log")


def _protocol(rows: Sequence[Record]) -> str:
    first = rows[0]
    runs = counted(first["runs"], "run")
    ours = f"Here: {runs} of at most {first['time_limit']:g} s, low level {first['low_level']}"
    return f"{ours}. Paper: {published.SEEDS} runs of at most {published.TIME_LIMIT:g} s, on its own maps"


def _bars(figure: Figure, rows: Sequence[Record]) -> None:
    models = grouped(rows, lambda row: row["model"])
    figure.set_figheight(1 + 3.2 * len(models))
    figure.suptitle(_protocol(rows))
    for pair, of_model in zip(figure.subplots(len(models), 2, squeeze=False), models, strict=True):
        methods = grouped(of_model, lambda row: row["method"])
        _label_measures(pair, of_model)
        for axes, (ours, theirs) in zip(pair, _MEASURES, strict=True):
            for index, series in enumerate(methods):
                x = np.arange(len(series)) + 0.84 * ((index + 0.5) / len(methods) - 0.5)
                heights = _column(series, ours)
                axes.bar(x, heights, 0.8 / len(methods), color=ROBOTS[index], label=series[0]["method"])
                axes.plot(x, _column(series, theirs), **_PAPER)
            axes.set_xticks(range(len(methods[0])), [row["robots"] for row in methods[0]])
            axes.set_title(f"{of_model[0]['environment']}, {of_model[0]['model']}", fontsize=10)


def _curves(figure: Figure, rows: Sequence[Record]) -> None:
    figure.suptitle(_protocol(rows))
    pair = figure.subplots(1, 2)
    _label_measures(pair, rows)
    for axes, (ours, theirs) in zip(pair, _MEASURES, strict=True):
        for colour, method in zip(ROBOTS, grouped(rows, lambda row: row["method"]), strict=False):
            for series in grouped(method, lambda row: row["environment"]):
                kind = series[0]["environment"]
                style, label = "o--" if kind == "env32obs" else "o-", f"{series[0]['method']}, {kind}"
                axes.plot(_column(series, "robots"), _column(series, ours), style, color=colour, label=label)
        axes.plot(_column(rows, "robots"), _column(rows, theirs), **_PAPER)
        axes.set_xticks(sorted({row["robots"] for row in rows}))


def _checkers(figure: Figure, rows: Sequence[Record]) -> None:
    figure.suptitle("Robot-robot checkers against Monte Carlo. The paper's text gives no figures for these")
    left, right = figure.subplots(1, 2)
    for colour, series in zip(ROBOTS, grouped(rows, lambda row: row["space"]), strict=False):
        label = "{0:g} × {0:g} space".format(series[0]["space"])
        left.plot(_column(series, "conservatism"), "o-", color=colour, label=label)
    methods = grouped(rows, lambda row: row["method"])
    times = [[time for row in method for time in row["timings"]] for method in methods]
    right.boxplot(times, positions=range(len(methods)), showfliers=False)
    left.axhline(0, color=FAINT, linewidth=0.6)
    left.set(ylabel="conservatism (extra share rejected)")
    right.set(ylabel="seconds a check", yscale="log")
    for axes in (left, right):
        axes.set_xticks(
            range(len(methods)), [method[0]["method"] for method in methods], rotation=40, ha="right"
        )


def _risks(figure: Figure, rows: Sequence[Record]) -> None:
    figure.suptitle(f"The worst robot of each cell, in {rows[0]['simulations']} simulations a plan")
    pair = figure.subplots(1, 2)
    for axes, name, span in zip(
        pair, ("max_risk", "mission_risk"), ("one step", "the whole run"), strict=True
    ):
        for colour, series in zip(ROBOTS, grouped(rows, lambda row: row["method"]), strict=False):
            certified, simulated = _column(series, name), _column(series, f"simulated_{name}")
            axes.plot(certified, simulated, "o", markersize=4, color=colour, label=series[0]["method"])
        bound = np.linspace(0, min(_column(rows, name).max(), 1), 200)
        error = 3 * np.sqrt(bound * (1 - bound) / rows[0]["simulations"])
        axes.plot(bound, bound, color=FAINT, linewidth=0.8, label="simulated = certified")
        axes.fill_between(bound, bound, bound + error, color=FAINT, alpha=0.15, label="3 standard errors")
        axes.set(xlabel=f"certified risk in {span}", ylabel=f"simulated risk in {span}")
    pair[1].axhline(published.MISSION_RISK, color=LIMIT, linestyle="--", label="the paper's highest")
