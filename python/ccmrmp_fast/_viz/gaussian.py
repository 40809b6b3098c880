"""The scene of a problem with noisy robots."""

from __future__ import annotations

import dataclasses
import math

import numpy as np

from .._base.checks import Floats
from .._base.threads import thread_count
from .._certify.verify import proof_of
from .._core import ProblemError
from .._execution.simulate import simulate
from .._plan import Certificate, Plan
from .._plan.core_plan import native_plan, with_proof
from .._problem import Polygon, Problem, Robot, Workspace
from .._problem.models import MODELS
from .._problem.turned_map import outside_polygons
from . import colours, raster
from .scene import Chart, Scene, Track, counted

_USUAL_RUNS = 20
_MOST_RUN_POINTS = 300_000  # a fleet gets fewer runs, so that its picture stays small


def problem_scene(problem: Problem) -> Scene:
    space = problem.workspace
    robots = [_at_start(robot, colours.of_robot(i)) for i, robot in enumerate(problem.robots)]
    traffic = [
        Track(other.name, colours.TRAFFIC, other.radius, other.positions, covariances=other.covariances)
        for other in problem.traffic
    ]
    regions = (
        shape for robot in problem.robots if isinstance(robot.sensing, tuple) for shape in robot.sensing
    )
    return Scene(
        caption=counted(len(robots), "robot"),
        low=space.min,
        high=space.max,
        tracks=robots + traffic,
        dt=problem.dt,
        walls=space.walls,
        rows_down=space.map is not None and space.map.rows_down,
        raster=None if space.map is None else raster.of_map(space.map),
        obstacles=space.obstacles + _outside_the_map(space),
        sensing=tuple({repr(shape): shape for shape in regions}.values()),  # robots mostly share theirs
    )


def _outside_the_map(space: Workspace) -> tuple[Polygon, ...]:
    if space.map is None or not space.map.yaw:
        return ()
    return tuple(map(Polygon, outside_polygons(space.map, space.min, space.max)))


def _at_start(robot: Robot, colour: str) -> Track:
    start = robot.start[None, : len(robot.goal)]
    track = Track(robot.name, colour, robot.radius, start, robot.goal, robot.goal_radius)
    if not MODELS[robot.model].wheeled:
        return track
    headings = np.array([robot.heading])
    return dataclasses.replace(track, headings=headings, body=robot.body, goal_heading=robot.goal_heading)


def plan_scene(problem: Problem, plan: Plan, runs: int | None) -> Scene:
    """Ellipses and risks are recomputed, so the picture shows what is true of this plan on this problem."""
    scene = problem_scene(problem)
    motions = native_plan(problem, plan)
    robots, links, proof = with_proof(problem, motions, proof_of(problem, plan, motions, thread_count(None)))
    if proof.risk_by_step is None or any(robot.covariances is None for robot in robots):
        raise ProblemError(f"the plan does not fit the problem: {proof.faults[0]}")
    tracks = [
        dataclasses.replace(track, positions=r.positions, covariances=r.covariances, headings=r._headings)
        for track, r in zip(scene.tracks, robots, strict=False)
    ]
    steps = len(proof.risk_by_step) - 1
    room = _MOST_RUN_POINTS // (len(robots) * (steps + 1))
    runs = min(_USUAL_RUNS, room) if runs is None else min(runs, max(room, 1))
    return dataclasses.replace(
        scene,
        caption=f"{scene.caption}, {steps * problem.dt:g} s. {_verdict(proof)}",
        tracks=tracks + scene.tracks[len(tracks) :],
        steps=steps,
        links=links,
        runs=simulate(problem, plan, runs, keep=runs).samples if runs else None,
        chart=_risk_chart(proof.risk_by_step, 1 - problem.p_safe),
    )


def _verdict(proof: Certificate) -> str:
    if not proof:
        return f"Does not hold: {proof.faults[0]}"
    step, mission = _rounded_up(proof.max_risk), _rounded_up(proof.mission_risk)
    basis = (
        f" by simulation, with {100 * proof.confidence:.10g}% confidence"
        if proof.method == "statistical"
        else ""
    )
    return f"Certified{basis}: a robot's risk is at most {step} a step, and {mission} over the whole run"


def _rounded_up(risk: float) -> str:
    unit = 10.0 ** (math.floor(math.log10(max(risk, 1e-300))) - 1)
    return f"{min(math.ceil(risk / unit) * unit, 1):.2g}"


def _risk_chart(risks: Floats, budget: float) -> Chart:
    low = 10.0 ** math.floor(np.log10(budget) - 4 + 1e-9)
    series = [(colours.ROBOTS[0], np.minimum(risks, 1))]
    return Chart("Certified risk of the robot most at risk", series, low, 1.0, True, budget)
