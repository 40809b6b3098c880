"""What a plan is asked to do, as immutable, checked data.

Pickles name these modules, so the classes must stay in them.
"""

from .legged import Quadruped, QuadrupedProblem
from .problem import Cooperative, Problem
from .robot import Robot
from .shapes import Box, Polygon, Shape, Sphere
from .terrain import Terrain
from .traffic import Traffic
from .workspace import GridMap, Workspace

__all__ = [
    "Box",
    "Cooperative",
    "GridMap",
    "Polygon",
    "Problem",
    "Quadruped",
    "QuadrupedProblem",
    "Robot",
    "Shape",
    "Sphere",
    "Terrain",
    "Traffic",
    "Workspace",
]
