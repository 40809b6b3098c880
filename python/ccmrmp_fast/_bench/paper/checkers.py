"""Figure 4: how many pairs of beliefs each checker rejects beyond Monte Carlo, and how long it takes."""

from __future__ import annotations

import functools
import statistics
import sys
import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from ... import risk
from ..._base.checks import Floats
from ..._problem.models import DEFAULT_RADIUS
from ..._version import __version__
from ..job import Job, Record
from ..summary import grouped

_SPACES = (5.0, 10.0)
_P_SAFE = 0.95
_CONTACT = 2 * DEFAULT_RADIUS
# The paper's text gives neither its six grids nor its covariances, so these two are our choice.
_GRIDS = (2, 3, 5, 10, 15, 20)
_DEVIATIONS = (0.05, 0.5)
_DRAWS = 2000
_BATCHES = 10
_CLOCK = time.perf_counter if sys.platform == "win32" else time.thread_time  # too coarse on Windows

_MONTE_CARLO = "Monte Carlo"
_METHODS: dict[str, dict[str, Any]] = {
    "M.1": {"checker": "contour"},
    "M.2.1": {"checker": "polytope"},
    **{f"M.2.2({d})": {"checker": "grid", "grid_cells": d} for d in _GRIDS},
    "exact": {"checker": "exact"},
}


def jobs(pairs: int) -> list[Job]:
    return [
        Job(
            {"space": space, "pairs": pairs, "method": method},
            functools.partial(_judge, method, space, pairs),
        )
        for space in _SPACES
        for method in (_MONTE_CARLO, *_METHODS)
    ]


def rows(records: Sequence[Record]) -> list[Record]:
    finished = [record for record in records if "rejection_rate" in record]
    return [
        {
            **{name: record[name] for name in ("space", "method", "pairs", "rejection_rate", "timings")},
            "monte_carlo_rejection_rate": truth["rejection_rate"],
            "conservatism": record["rejection_rate"] - truth["rejection_rate"],
            "median_seconds": statistics.median(record["timings"]),
        }
        for truth, *checked in grouped(finished, lambda record: record["space"])
        if truth["method"] == _MONTE_CARLO
        for record in checked
    ]


def beliefs(space: float, pairs: int) -> tuple[Floats, Floats]:
    """The pairs' offsets, and for each side of each pair a root of its covariance: (2, pairs, 2, 2)."""
    random = np.random.default_rng(0)
    first, second = random.uniform(0, space, (2, pairs, 2))
    angles = random.uniform(0, np.pi, (2, pairs))
    turns = np.stack([np.cos(angles), -np.sin(angles), np.sin(angles), np.cos(angles)], -1)
    return first - second, turns.reshape(2, pairs, 2, 2) * random.uniform(*_DEVIATIONS, (2, pairs, 1, 2))


def _judge(method: str, space: float, pairs: int) -> Record:
    offsets, roots = beliefs(space, pairs)
    timings = []
    if method == _MONTE_CARLO:
        risks = _sampled_risks(offsets, roots)
    else:
        first, second = roots @ roots.swapaxes(-1, -2)
        risks = np.empty(pairs)
        for batch in np.array_split(np.arange(pairs), min(_BATCHES, pairs)):
            arguments = offsets[batch], first[batch], second[batch], _CONTACT
            began = _CLOCK()
            found = risk.pair_risk(*arguments, p_safe=_P_SAFE, **_METHODS[method])
            timings.append((_CLOCK() - began) / len(batch))
            risks[batch] = found
    return {"rejection_rate": float(np.mean(risks > 1 - _P_SAFE)), "timings": timings, "version": __version__}


def _sampled_risks(offsets: Floats, roots: Floats) -> Floats:
    """Pairs that are over five of the largest deviations apart are not sampled."""
    random = np.random.default_rng(1)
    risks = np.zeros(len(offsets))
    for pair in np.flatnonzero(np.hypot(*offsets.T) < _CONTACT + 5 * np.sqrt(2) * _DEVIATIONS[1]):
        first, second = roots[:, pair] @ random.standard_normal((2, 2, _DRAWS))
        x, y = offsets[pair, :, None] + first - second
        risks[pair] = np.mean(x * x + y * y <= _CONTACT**2)
    return risks
