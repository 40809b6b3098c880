"""Obstacles and sensing regions."""

from __future__ import annotations

from dataclasses import dataclass

from numpy.typing import ArrayLike

from .._base import checks as check
from .._base import limits
from .._base.checks import Floats
from .._core import ProblemError
from .record import Record


@dataclass(frozen=True, init=False, eq=False)
class Box(Record):
    """An axis-aligned box in 2D or 3D. `size` is the full length of each side."""

    center: Floats
    size: Floats

    def __init__(self, center: ArrayLike, size: ArrayLike) -> None:
        middle = check.point("center", center)
        sides = check.point("size", size, (len(middle),))
        if sides.min() <= 0:
            raise check.refusal("size", size, "positive on every axis")
        self._set(center=middle, size=sides)

    @property
    def dim(self) -> int:
        return len(self.center)


@dataclass(frozen=True, init=False, eq=False)
class Sphere(Record):
    """A disc in 2D, a ball in 3D."""

    center: Floats
    radius: float

    def __init__(self, center: ArrayLike, radius: float) -> None:
        self._set(center=check.point("center", center), radius=check.positive("radius", radius))

    @property
    def dim(self) -> int:
        return len(self.center)


@dataclass(frozen=True, init=False, eq=False)
class Polygon(Record):
    """A simple polygon in the plane, in either winding. It may be concave."""

    vertices: Floats

    def __init__(self, vertices: ArrayLike) -> None:
        corners = check.array("vertices", vertices, 2)
        if (corners[0] == corners[-1]).all():  # a closed ring, as GeoJSON and Shapely write it
            corners = corners[:-1]
        if corners.shape[1] != 2 or not 3 <= len(corners) <= limits.VERTICES:
            raise check.refusal("vertices", vertices, f"3 to {limits.VERTICES:,} points [x, y]")
        self._set(vertices=corners)

    @property
    def dim(self) -> int:
        return 2


Shape = Box | Sphere | Polygon


def shapes(what: str, value: object, dim: int) -> tuple[Shape, ...]:
    """`value` as a tuple of shapes in `dim` dimensions."""
    result = check.items(what, value, limits.OBSTACLES)
    for index, shape in enumerate(result):
        if not isinstance(shape, Shape):
            raise check.refusal(f"{what}[{index}]", shape, "a Box, a Sphere or a Polygon")
        if shape.dim != dim:
            raise ProblemError(f"{what}[{index}] is a {shape.dim}D shape, but must be {dim}D")
    return result
