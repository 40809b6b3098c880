"""Plans written down without a planner: straight legs at constant speed."""

from __future__ import annotations

import dataclasses

import numpy as np

import ccmrmp_fast as cc
from ccmrmp_fast._problem.native import native_model


def gain_of(robot, dt=0.2):
    return native_model(robot, dt).gain


def through(robot, positions, dt=0.2, **fields):
    """A single integrator's plan with these positions."""
    states = np.array(positions, float)
    return cc.RobotPlan(robot.name, states, np.diff(states, axis=0) / dt, gain_of(robot, dt), **fields)


def driven(robot, controls, dt=0.2, **fields):
    """A second-order robot's plan under these accelerations."""
    dim = len(robot.goal)
    states = [np.concatenate([robot.start, np.zeros(2 * dim - len(robot.start))])]
    for u in np.array(controls, float):
        p, v = states[-1][:dim], states[-1][dim:]
        states.append(np.concatenate([p + dt * v + dt * dt / 2 * u, v + dt * u]))
    return cc.RobotPlan(robot.name, np.array(states), np.array(controls, float), gain_of(robot, dt), **fields)


def straight(problem, steps, **fields):
    """Every robot, a single integrator, goes straight to its goal in `steps`: one number, or one each."""
    counts = np.broadcast_to(steps, len(problem.robots))
    robots = [
        through(robot, np.linspace(robot.start, robot.goal, count + 1), problem.dt)
        for robot, count in zip(problem.robots, counts, strict=True)
    ]
    return plan_of(problem, robots, **fields)


def plan_of(problem, robots, **fields):
    return cc.Plan("solved", problem.dt, tuple(robots), **fields)


def changed(plan, index, **fields):
    """The plan with some fields of one robot replaced."""
    robots = list(plan.robots)
    robots[index] = dataclasses.replace(robots[index], **fields)
    return dataclasses.replace(plan, robots=tuple(robots))
