"""What a plan is asked to do, as immutable, checked data."""

from .problem import Cooperative, Problem
from .robot import Robot
from .shapes import Box, Polygon, Shape, Sphere
from .traffic import Traffic
from .workspace import GridMap, Workspace

__all__ = [
    "Box",
    "Cooperative",
    "GridMap",
    "Polygon",
    "Problem",
    "Robot",
    "Shape",
    "Sphere",
    "Traffic",
    "Workspace",
]
