"""The figures that the paper prints in its text and in Table I. Nothing is read off its plots."""

from __future__ import annotations

# The checker and allocation behind each of the paper's names. M.1 has no allocation in the paper; here the
# sum of its risks must still fit the budget, or the plan could not be certified.
METHODS: dict[str, dict[str, object]] = {
    "M.1": {"checker": "contour", "allocation": "pooled"},
    "M.2.1": {"checker": "polytope", "allocation": "equal"},
    "M.2.1*": {"checker": "polytope", "allocation": "adaptive"},
    **{f"M.2.2({d})": {"checker": "grid", "allocation": "equal", "grid_cells": d} for d in (2, 5, 10)},
}

Result = tuple[float | None, float | None]  # the success rate, and the mean seconds of the successes

_BLANK: Result = (None, None)
_NEVER: Result = (0.0, None)

# For each model and number of robots, a result for each of METHODS.
TABLE_1: dict[tuple[str, int], list[Result]] = {
    ("single_integrator", 2): [(1, 1.08), (1, 0.68), (1, 1.04), (1, 1.11), (1, 0.69), (1, 0.74)],
    ("single_integrator", 4): [_NEVER, (1, 18.68), (1, 35.03), (1, 4.19), (1, 3.97), (1, 7.61)],
    ("single_integrator", 6): [_BLANK, _NEVER, (0.12, 66.68), (1, 4.44), (1, 6.15), (1, 12.72)],
    ("single_integrator", 8): [_BLANK, _BLANK, _NEVER, (1, 15.38), (1, 26.54), (0.86, 59.08)],
    ("unicycle", 2): [(1, 0.95), (1, 0.63), (1, 0.61), (1, 0.37), (1, 0.57), (1, 0.83)],
    ("unicycle", 4): [_NEVER, (0.96, 17.67), (1, 9.81), (1, 2.59), (1, 2.86), (1, 5.24)],
    ("unicycle", 6): [_BLANK, _NEVER, _NEVER, (1, 4.79), (1, 5.95), (1, 10.40)],
    ("unicycle", 8): [_BLANK, _BLANK, _BLANK, (1, 18.27), (0.98, 25.52), (0.96, 45.73)],
}

FIGURE_6: dict[int, Result] = {20: (0.68, 120.7), 28: (0.56, 129.0), 30: (0.18, None)}  # M.1, by robots
CENTRALIZED: dict[int, Result] = {2: (1.0, None), 3: (0.08, None)}  # M.1, by robots
MOST_ROBOTS_AMONG_OBSTACLES = 20  # in Figure 6; larger teams plan on the empty map

SIMULATIONS = 500
MISSION_RISK = 0.02  # the most that those simulations showed, over a robot's whole trajectory
SEEDS = 50
TIME_LIMIT = 180.0
