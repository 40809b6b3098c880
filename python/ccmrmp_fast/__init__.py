"""Certified motion planning for teams of robots whose movement and sensing are noisy.

The names in `__all__` and the modules `risk` and `cython_risk` are the public interface. Everything with a
leading underscore may change in any release.
"""

import importlib as _importlib
import typing as _typing

from ._core import ProblemError
from ._executor import Executor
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

if _typing.TYPE_CHECKING:
    from ._formats import load_map, load_problem, load_terrain, save_problem
    from ._formats.export import export
else:  # the readers and PyYAML load on first use, to keep the import quick
    _READERS = ("load_map", "load_problem", "load_terrain", "save_problem")
    _ON_USE = dict.fromkeys(_READERS, "._formats") | {"export": "._formats.export"}

    def __getattr__(name: str) -> object:
        if name not in _ON_USE:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(_importlib.import_module(_ON_USE[name], __name__), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *_ON_USE})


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
