"""What a picture shows, whatever the kind of robot and whatever draws it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from .._base.checks import Floats, Integers
from .._plan.plan import NO_LINKS
from .._problem import Box, Shape, Sphere
from .raster import Raster

View = tuple[int, int]  # the axes of the world that run across and up a panel

_CONTOUR_95 = math.sqrt(-2 * math.log(0.05))  # in standard deviations, in the plane
CIRCLE = np.exp(2j * np.pi * np.arange(72) / 72).view(float).reshape(-1, 2)
_SQUARE = np.array([[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]])


@dataclass(frozen=True)
class Track:
    """One robot over time. Past the end of an array it keeps the last entry. Traffic has no goal."""

    name: str
    colour: str
    radius: float
    positions: Floats
    goal: Floats | None = None
    goal_radius: float = 0.0
    covariances: Floats | None = None
    headings: Floats | None = None
    flying: NDArray[np.bool_] | None = None
    body: Floats | None = None  # corners that turn with the heading; otherwise the body is its disc
    goal_heading: float | None = None
    later_goals: Sequence[tuple[int, Floats]] = ()  # in a shift: each from its step on

    def outlines(self, steps: Integers) -> Floats:
        """The body's corners at these steps, indexed by step, corner and axis. It must have headings."""
        assert self.headings is not None
        corners = (self.radius * CIRCLE if self.body is None else self.body) @ [1, 1j]
        turned = np.exp(1j * at_steps(self.headings, steps))[:, None] * corners
        offsets: Floats = np.stack([turned.real, turned.imag], -1)
        return at_steps(self.positions, steps)[:, None] + offsets

    @property
    def nose(self) -> float:
        """How far the body reaches ahead."""
        return self.radius if self.body is None else max(float(self.body[:, 0].max()), 0.0)


@dataclass(frozen=True)
class Chart:
    """Values at each step: one series for each colour, between `low` and `high`."""

    title: str
    series: list[tuple[str, Floats]]
    low: float
    high: float
    logarithmic: bool = False
    budget: float | None = None


@dataclass(frozen=True)
class Scene:
    caption: str
    low: Floats
    high: Floats
    tracks: list[Track]
    dt: float
    steps: int = 0
    walls: bool = False
    rows_down: bool = False
    raster: Raster | None = None
    obstacles: tuple[Shape, ...] = ()
    sensing: tuple[Shape, ...] = ()
    links: Integers = field(default_factory=lambda: NO_LINKS)
    runs: Floats | None = None  # true positions: (run, step, robot, axis)
    chart: Chart | None = None
    place: Floats | None = None  # where a solve without a plan was held up
    trail: int = 0  # in a shift, only so many past steps of each path are drawn

    @property
    def views(self) -> list[View]:
        return [(0, 1)] if len(self.low) == 2 else [(0, 1), (0, 2), (1, 2)]


def outline(shape: Shape, view: View) -> Floats:
    """The corners of the shape's shadow in that view."""
    axes = list(view)
    if isinstance(shape, Box):
        return np.asarray(shape.center[axes] + shape.size[axes] * _SQUARE)
    if isinstance(shape, Sphere):
        return np.asarray(shape.center[axes] + shape.radius * CIRCLE)
    return shape.vertices


def ellipses(covariances: Floats, view: View) -> Floats:
    """For each covariance, its 95% ellipse in that view: the two half-axes and the major one's angle."""
    i, j = view
    xx, xy, yy = covariances[:, i, i], covariances[:, i, j], covariances[:, j, j]
    mean, gap = (xx + yy) / 2, np.hypot((xx - yy) / 2, xy)
    halves = _CONTOUR_95 * np.sqrt(np.maximum([mean + gap, mean - gap], 0))
    return np.column_stack([*halves, np.arctan2(2 * xy, xx - yy) / 2])


def at_steps(values: Floats, steps: int | Integers) -> Floats:
    """`values[steps]`, holding the last entry."""
    held: Floats = values[np.minimum(steps, len(values) - 1)]
    return held


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
