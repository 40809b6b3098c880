"""Certified motion planning for teams of robots whose movement and sensing are noisy.

The names in `__all__` and the modules `risk` and `cython_risk` are the public interface. Everything with a
leading underscore may change in any release.
"""

import importlib as _importlib
import sys as _sys
import typing as _typing

from ._certify.verify import verify
from ._core import ProblemError
from ._execution.as_traffic import as_traffic
from ._execution.executor import Executor
from ._execution.simulate import Simulation, simulate
from ._fleet.certificate import FleetCertificate
from ._fleet.fleet import Fleet
from ._io.plans import load_plan
from ._plan import Certificate, Plan, QuadrupedCertificate, QuadrupedPlan, RobotPlan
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
from ._solve import solve
from ._version import __version__
from ._viz import show

# Pickles of a Simulation from the first release name this module.
_sys.modules[f"{__name__}._simulate"] = _sys.modules[Simulation.__module__]

if _typing.TYPE_CHECKING:
    from ._io.export import export
    from ._io.maps import load_map
    from ._io.problems import load_problem, save_problem
    from ._io.terrains import load_terrain
else:  # the readers and PyYAML load on first use, to keep the import quick
    _ON_USE = {
        "export": "._io.export",
        "load_map": "._io.maps",
        "load_problem": "._io.problems",
        "load_terrain": "._io.terrains",
        "save_problem": "._io.problems",
    }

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
    "Fleet",
    "FleetCertificate",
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
