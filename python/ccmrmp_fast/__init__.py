"""Certified motion planning for teams of robots whose movement and sensing are noisy.

The names in `__all__` and the modules `risk` and `cython_risk` are the public interface. Everything with a
leading underscore may change in any release.
"""

from ._core import ProblemError
from ._plan import Certificate, Plan, RobotPlan
from ._problem import Box, Cooperative, GridMap, Polygon, Problem, Robot, Sphere, Traffic, Workspace
from ._version import __version__

__all__ = [
    "Box",
    "Certificate",
    "Cooperative",
    "GridMap",
    "Plan",
    "Polygon",
    "Problem",
    "ProblemError",
    "Robot",
    "RobotPlan",
    "Sphere",
    "Traffic",
    "Workspace",
    "__version__",
]
