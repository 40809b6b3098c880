from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar, type_check_only

import numpy as np
from numpy.typing import ArrayLike, NDArray

# ext/base.cpp

class ProblemError(ValueError): ...

class Deadline:
    def __init__(self, seconds: float, heartbeat: Callable[[], object] | None = None) -> None: ...
    def expired(self) -> bool: ...
    def cancel(self) -> None: ...
    def reset(self, seconds: float) -> None: ...
    @property
    def cancelled(self) -> bool: ...
    @property
    def limit(self) -> float: ...
    @property
    def elapsed(self) -> float: ...

def instruction_set() -> str: ...
def use_instruction_set(name: str) -> None: ...

# ext/geometry.cpp

class Box:
    def __init__(self, center: ArrayLike, size: ArrayLike, /) -> None: ...

class Sphere:
    def __init__(self, center: ArrayLike, radius: float, /) -> None: ...

class Polygon:
    def __init__(self, vertices: ArrayLike, /) -> None: ...

class GridMap:
    def __init__(self, blocked: ArrayLike, resolution: float, origin: ArrayLike, /) -> None: ...

class Workspace:
    def __init__(
        self,
        low: ArrayLike,
        high: ArrayLike,
        walls: bool,
        obstacles: Sequence[Box | Sphere | Polygon],
        map: GridMap | None,
        /,
    ) -> None: ...
    def clearance(self, points: ArrayLike, limit: float, /) -> NDArray[np.float64]: ...

# ext/kd_tree.cpp

class KdTree:
    def __init__(self, dim: int) -> None: ...
    def insert(self, first_id: int, points: ArrayLike) -> None: ...
    def remove(self, id: int) -> None: ...
    def clear(self) -> None: ...
    def nearest(self, queries: ArrayLike) -> NDArray[np.intc]: ...
    def nearest_penalised(self, queries: ArrayLike, penalties: ArrayLike) -> NDArray[np.intc]: ...
    def within(self, query: ArrayLike, radius: float) -> NDArray[np.intc]: ...
    def __len__(self) -> int: ...
    @property
    def depth(self) -> int: ...

def scan_leaves(leaves: ArrayLike, queries: ArrayLike) -> NDArray[np.intc]: ...

# ext/belief.cpp

_Floats = NDArray[np.float64]

def dynamics(kind: str, dim: int, dt: float, /) -> tuple[_Floats, _Floats]: ...

class Model:
    def __init__(
        self,
        dim: int,
        A: ArrayLike,
        B: ArrayLike,
        C: ArrayLike,
        Q: ArrayLike,
        R: ArrayLike,
        start_cov: ArrayLike,
        gain: ArrayLike | None,
        /,
    ) -> None: ...
    @property
    def gain(self) -> _Floats: ...
    def spreads(self, fixes: ArrayLike, /) -> _Floats: ...

class Robot:
    def __init__(
        self,
        name: str,
        kind: str,
        model: Model,
        radius: float,
        start: ArrayLike,
        heading: float,
        goal: ArrayLike,
        goal_radius: float,
        max_speed: float,
        max_accel: float,
        max_turn_rate: float,
        max_control: ArrayLike | None,
        sensing: Sequence[Box | Sphere | Polygon] | None,
        /,
    ) -> None: ...

class Traffic:
    def __init__(self, name: str, radius: float, positions: ArrayLike, covariances: ArrayLike, /) -> None: ...

class Problem:
    def __init__(
        self,
        dt: float,
        p_safe: float,
        p_mission: float | None,
        workspace: Workspace,
        robots: Sequence[Robot],
        traffic: Sequence[Traffic],
        cooperation: tuple[float, float] | None,
        /,
    ) -> None: ...

class Plan:
    def __init__(
        self,
        robots: Sequence[tuple[ArrayLike, ArrayLike, ArrayLike, ArrayLike, ArrayLike]],
        links: ArrayLike,
        /,
    ) -> None: ...
    def trajectories(
        self, problem: Problem, /
    ) -> list[tuple[_Floats, _Floats, _Floats, _Floats | None, NDArray[np.int64] | None]]: ...
    def links(self) -> NDArray[np.int64]: ...

# ext/certificate.cpp

class Certificate:
    def fields(self) -> tuple[Any, ...]: ...
    def covariances(self, problem: Problem, /) -> Sequence[_Floats | None]: ...

def certify(problem: Problem, plan: Plan, threads: int, deadline: Deadline, /) -> Certificate: ...

# ext/execution.cpp

def simulate(
    problem: Problem, plan: Plan, runs: int, seed: int, keep: int, threads: int, deadline: Deadline, /
) -> dict[str, Any]: ...

class Executor:
    def __init__(self, problem: Problem, robot: int, plan: Plan, most_turn_rate: float, /) -> None: ...
    def advance(self, measurement: ArrayLike | None, heading: float | None, /) -> None: ...
    def step(self) -> int: ...
    def heading(self) -> float: ...
    def command(self) -> _Floats: ...
    def mean(self) -> _Floats: ...
    def covariance(self) -> _Floats: ...
    def admissible_state(self) -> _Floats: ...

# ext/risk.cpp

class ObstacleIndex:
    def __init__(self, workspace: Workspace, /) -> None: ...
    def clearance(self, point: ArrayLike, limit: float, /) -> float: ...
    def sweep_clear(self, a: ArrayLike, b: ArrayLike, radius: float, /) -> bool: ...

def pair_risk(
    offset: ArrayLike,
    a: ArrayLike,
    b: ArrayLike,
    contact: ArrayLike,
    method: str,
    grid_cells: int,
    p_safe: float,
    deadline: Deadline,
    /,
) -> NDArray[np.float64]: ...
def obstacle_risk(
    index: ObstacleIndex,
    position: ArrayLike,
    covariance: ArrayLike,
    radius: ArrayLike,
    method: str,
    grid_cells: int,
    p_safe: float,
    deadline: Deadline,
    /,
) -> NDArray[np.float64]: ...
def round_pair_risk(
    distance: ArrayLike, variance: ArrayLike, contact: ArrayLike, dim: int, /
) -> NDArray[np.float64]: ...
def outside_risk(
    regions: Sequence[Box | Sphere | Polygon], position: ArrayLike, covariance: ArrayLike, /
) -> float: ...
def equal_share(problem: Problem, /) -> float: ...
def adaptive_shares(problem: Problem, distances: ArrayLike, /) -> NDArray[np.float64]: ...
def meeting_boxes(sides: ArrayLike, /) -> NDArray[np.int32]: ...

# ext/search.cpp

class Infeasible(Exception): ...

class Path:
    @property
    def cost(self) -> float: ...

class Conflict:
    @property
    def first(self) -> int: ...
    @property
    def second(self) -> int: ...

class Constraint: ...

_Path = TypeVar("_Path")
_Conflict = TypeVar("_Conflict")
_Constraint = TypeVar("_Constraint")

@type_check_only
class _Search(Generic[_Path]):
    def run(self) -> list[_Path] | None: ...

@type_check_only
class _Team(Generic[_Path, _Conflict, _Constraint]):  # ext/team.hpp
    def __len__(self) -> int: ...
    def paths(self) -> list[_Path | None]: ...
    def assign(self, paths: Sequence[_Path | None]) -> None: ...
    def search(self, group: Sequence[int], constraints: Sequence[_Constraint]) -> _Search[_Path]: ...
    def fit(self, groups: Sequence[Sequence[int]], effort: int) -> list[int]: ...
    def conflicts(self) -> list[_Conflict]: ...
    def constrain(self, conflict: _Conflict, robot: int) -> _Constraint: ...
    def lower_bounds(self) -> list[float]: ...

class Team(_Team[Path, Conflict, Constraint]):
    def __init__(self, problem: Problem, options: object, deadline: Deadline, attempt: int) -> None: ...
    def groups(self) -> list[list[int]]: ...
    def plan(self, paths: Sequence[Path]) -> Plan: ...

# ext/trees.cpp

class BeliefTree:
    def __init__(self, problem: Problem, rule: str, seed: int, /) -> None: ...
    def grow(self, iterations: int, deadline: Deadline, /) -> None: ...
    def plan(self) -> Plan | None: ...
    @property
    def cost(self) -> float: ...
    @property
    def iterations(self) -> int: ...
    @property
    def active_nodes(self) -> int: ...

def wasserstein_squared(p: ArrayLike, q: ArrayLike, /) -> float: ...

# ext/legged.cpp

def rasterise(
    vertices: NDArray[np.float64],
    triangles: NDArray[np.int64],
    resolution: float,
    most_samples: float,
    deadline: Deadline,
) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...
def terrain_layers(
    heights: ArrayLike, resolution: float, origin: ArrayLike, points: ArrayLike
) -> NDArray[np.float64]: ...

class LeggedProblem:
    def __init__(
        self,
        heights: ArrayLike,
        resolution: float,
        origin: ArrayLike,
        robots: Sequence[object],
        separation: float,
    ) -> None: ...

class LeggedCertificate:
    faults: list[str]
    min_separation: float
    min_clearance: float
    max_speed: float
    def __init__(
        self, problem: LeggedProblem, primitives: Sequence[ArrayLike], deadline: Deadline
    ) -> None: ...
    def __len__(self) -> int: ...
    def trajectory(self, robot: int) -> dict[str, NDArray[np.float64]]: ...

class LeggedPath:
    cost: float
    primitives: NDArray[np.float64]

class LeggedConflict:
    first: int
    second: int
    begin: int
    end: int

class LeggedConstraint: ...

class LeggedTeam(_Team[LeggedPath, LeggedConflict, LeggedConstraint]):
    def __init__(self, problem: LeggedProblem, seed: int, attempt: int, deadline: Deadline) -> None: ...
    def obstruction(self) -> str | None: ...
