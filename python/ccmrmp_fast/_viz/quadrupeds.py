"""The scene of quadrupeds on a terrain."""

from __future__ import annotations

import dataclasses
import math
from typing import Any

import numpy as np

from .._certify.verify import verify
from .._plan import Plan
from .._plan.legged import FLIGHT
from .._problem import QuadrupedProblem
from . import colours, raster
from .scene import Chart, Scene, Track, counted


def problem_scene(problem: QuadrupedProblem) -> Scene:
    ground = problem.terrain
    tracks = [
        Track(
            r.name or "",
            colours.of_robot(i),
            math.hypot(r.length, r.width) / 2,
            r.start[None],
            r.goal,
            r.goal_radius,
            headings=None if r.heading is None else np.array([r.heading]),
        )
        for i, r in enumerate(problem.robots)
    ]
    return Scene(
        caption=counted(len(tracks), "quadruped"),
        low=ground.origin,
        high=ground.origin + ground.resolution * (np.array(ground.heights.shape[::-1]) - 1),
        tracks=tracks,
        dt=problem.dt,
        raster=raster.of_terrain(ground.heights, ground.origin, ground.resolution),
    )


def plan_scene(problem: QuadrupedProblem, plan: Plan[Any, Any]) -> Scene:
    scene, proof = problem_scene(problem), verify(problem, plan)
    tracks = [
        dataclasses.replace(track, positions=r.states[:, :2], headings=r.yaw, flying=r.phases == FLIGHT)
        for track, r in zip(scene.tracks, plan.robots, strict=True)
    ]
    heights = [robot.states[:, 2] for robot in plan.robots]
    series = [(track.colour, height) for track, height in zip(tracks, heights, strict=True)]
    for robot in plan.robots:
        flying = robot.phases == FLIGHT
        if flying.any():
            flying[1:] |= flying[:-1].copy()  # a flight lasts until the next step
            series.append((colours.FLIGHT, np.where(flying, robot.states[:, 2], np.nan)))
    low, high = float(min(map(np.min, heights))), float(max(map(np.max, heights)))
    verdict = "Certified" if proof else f"Does not hold: {proof.faults[0]}"
    return dataclasses.replace(
        scene,
        caption=f"{scene.caption}, {plan.makespan:g} s. {verdict}",
        tracks=tracks,
        steps=max(map(len, heights)) - 1,
        chart=Chart("Height of the body (m)", series, low - 0.05, high + 0.05),
    )
