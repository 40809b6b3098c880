"""Certified motion planning for teams of robots whose movement and sensing are noisy.

The names in `__all__` and the modules `risk` and `cython_risk` are the public interface. Everything with a
leading underscore may change in any release.
"""

from ._core import ProblemError
from ._executor import Executor
from ._formats import load_map, load_problem, load_terrain, save_problem
from ._formats.export import export
from ._plan import Certificate, Plan, QuadrupedCertificate, QuadrupedPlan, RobotPlan, load_plan
from ._planners.run import Progress
from ._problem import (
    Box,
    Cooperative,
    GridMap,
    Polygon,
    Problem,
    Quadruped,
    QuadrupedProblem,
    Robot,
    Sphere,
    Terrain,
    Traffic,
    Workspace,
)
from ._simulate import Simulation, simulate
from ._solve import solve
from ._traffic import as_traffic
from ._verify import verify
from ._version import __version__
from ._viz import show

__all__ = [
    "Box",
    "Certificate",
    "Cooperative",
    "Executor",
    "GridMap",
    "Plan",
    "Polygon",
    "Problem",
    "ProblemError",
    "Progress",
    "Quadruped",
    "QuadrupedCertificate",
    "QuadrupedPlan",
    "QuadrupedProblem",
    "Robot",
    "RobotPlan",
    "Simulation",
    "Sphere",
    "Terrain",
    "Traffic",
    "Workspace",
    "__version__",
    "as_traffic",
    "export",
    "load_map",
    "load_plan",
    "load_problem",
    "load_terrain",
    "save_problem",
    "show",
    "simulate",
    "solve",
    "verify",
]
