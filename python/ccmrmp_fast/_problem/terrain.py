"""The ground that quadrupeds walk on."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base import checks as check
from .._base import limits
from .._base.checks import Floats
from .._core import ProblemError
from .record import Record

_FINEST = 0.005  # m; kFinestResolution in the core
_RIPPLES = 24


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Terrain(Record):
    """A height map in metres: `heights[row, column]` is at `origin + resolution * (column, row)`.

    NaN is a hole. The generators cover `size` metres from `origin`, and their features run along y.
    """

    heights: Floats
    resolution: float
    origin: Floats

    def __init__(self, heights: ArrayLike, resolution: float = 0.05, origin: ArrayLike = (0, 0)) -> None:
        samples = check.numeric("heights", heights, "a matrix of numbers")
        if samples.ndim != 2 or min(samples.shape) < 2 or samples.size > limits.CELLS:
            raise ProblemError(
                f"heights has shape {samples.shape}, but must be a matrix of at least 2 by 2 "
                f"and at most {limits.CELLS:,} samples"
            )
        samples = check.frozen(samples, np.float64)
        if (huge := np.abs(samples) > limits.MAGNITUDE).any():
            row, column = np.argwhere(huge)[0]
            raise check.refusal(
                f"heights[{row}, {column}]", samples[row, column], "finite, or nan for a hole"
            )
        if np.isnan(samples).all():
            raise ProblemError("heights is nan everywhere, but some of it must be ground")
        self._set(
            heights=samples, resolution=_resolution(resolution), origin=check.point("origin", origin, (2,))
        )

    @classmethod
    def from_mesh(cls, vertices: ArrayLike, triangles: ArrayLike, *, resolution: float = 0.05) -> Terrain:
        """The top of a mesh whose z points up. Where it has no triangle there is a hole."""
        points = check.array("vertices", vertices, 2)
        faces = check.numeric("triangles", triangles, "a matrix of whole numbers", "iu")
        for what, matrix in (("vertices", points), ("triangles", faces)):
            if matrix.ndim != 2 or matrix.shape[1] != 3:
                raise ProblemError(f"{what} has shape {matrix.shape}, but must have 3 columns")
        heights, origin = _core.rasterise(
            points, faces.astype(np.int64), _resolution(resolution), limits.CELLS, _core.Deadline(math.inf)
        )
        return cls(heights, resolution, origin)

    @classmethod
    def flat(cls, size: ArrayLike, *, resolution: float = 0.05, origin: ArrayLike = (0, 0)) -> Terrain:
        """Level ground at height 0."""
        x, _ = _lattice(size, resolution, origin)
        return cls(np.zeros(x.shape), resolution, origin)

    @classmethod
    def step(
        cls,
        size: ArrayLike,
        *,
        at: float,
        height: float,
        resolution: float = 0.05,
        origin: ArrayLike = (0, 0),
    ) -> Terrain:
        """Level ground that is `height` higher from x = `at` on."""
        x, _ = _lattice(size, resolution, origin)
        beyond = x > check.number("at", at) - 1e-6 * resolution
        return cls(np.where(beyond, check.number("height", height), 0.0), resolution, origin)

    @classmethod
    def gap(
        cls, size: ArrayLike, *, at: float, width: float, resolution: float = 0.05, origin: ArrayLike = (0, 0)
    ) -> Terrain:
        """Level ground with a hole between x = `at` and x = `at + width`."""
        x, _ = _lattice(size, resolution, origin)
        half = check.positive("width", width) / 2
        inside = np.abs(x - check.number("at", at) - half) < half - 1e-6 * resolution
        if not inside.any():
            raise ProblemError(f"the gap of width {width:g} at x = {at:g} holds no sample, but must hold one")
        return cls(np.where(inside, np.nan, 0.0), resolution, origin)

    @classmethod
    def slope(
        cls, size: ArrayLike, *, grade: float, resolution: float = 0.05, origin: ArrayLike = (0, 0)
    ) -> Terrain:
        """A plane that rises by `grade` for each metre along x."""
        x, _ = _lattice(size, resolution, origin)
        return cls(check.number("grade", grade) * (x - x[0, 0]), resolution, origin)

    @classmethod
    def rough(
        cls,
        size: ArrayLike,
        *,
        height: float = 0.25,
        wavelength: float = 1.5,
        seed: int = 0,
        resolution: float = 0.05,
        origin: ArrayLike = (0, 0),
    ) -> Terrain:
        """Random bumps from 0 to `height`: a sum of ripples of half to twice the `wavelength`."""
        x, y = _lattice(size, resolution, origin)
        random = np.random.default_rng(check.integer("seed", seed, 0, limits.SEED))
        lengths = check.positive("wavelength", wavelength) * 2 ** random.uniform(-1, 1, _RIPPLES)
        headings, phases = random.uniform(0, 2 * np.pi, (2, _RIPPLES))
        along_x = np.outer(2 * np.pi * np.cos(headings) / lengths, x[0] - x[0, 0])
        along_y = np.outer(y[:, 0] - y[0, 0], 2 * np.pi * np.sin(headings) / lengths) + phases
        bumps = ((lengths * np.exp(1j * along_y)) @ np.exp(1j * along_x)).real
        scale = check.non_negative("height", height) / (np.ptp(bumps) or 1)
        return cls(scale * (bumps - bumps.min()), resolution, origin)

    def __repr__(self) -> str:
        rows, columns = self.heights.shape
        return f"<Terrain: {columns} by {rows} samples, {self.resolution:g} m apart>"


def _resolution(value: object) -> float:
    resolution = check.positive("resolution", value)
    if resolution < _FINEST:
        raise check.refusal("resolution", value, f"at least {_FINEST} (metres)")
    return resolution


def _lattice(size: ArrayLike, resolution: float, origin: ArrayLike) -> tuple[Floats, Floats]:
    """The x and the y of every sample."""
    spacing, corner = _resolution(resolution), check.point("origin", origin, (2,))
    counts = np.floor(check.point("size", size, (2,)) / spacing + 1e-6) + 1
    if counts.min() < 2 or counts.prod() > limits.CELLS:
        raise check.refusal("size", size, f"from 2 by 2 to {limits.CELLS:,} samples of {spacing:g} m")
    x, y = np.meshgrid(*(corner[i] + spacing * np.arange(counts[i]) for i in range(2)), copy=False)
    return x, y
