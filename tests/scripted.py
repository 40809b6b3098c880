"""Plans written down without a planner."""

from __future__ import annotations

import dataclasses

import numpy as np

import ccmrmp_fast as cc
from ccmrmp_fast import _core
from ccmrmp_fast._plan.core_plan import certified, native_plan
from ccmrmp_fast._problem.core_problem import native_model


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


def parked(robot, steps, dt=0.2, **fields):
    """The plan of any robot that starts at rest and stays there."""
    gain = gain_of(robot, dt)
    states = np.zeros((steps + 1, gain.shape[1]))
    states[:, : len(robot.start)] = robot.start
    headings = np.full(steps + 1, robot.heading) if robot.model == "unicycle" else None
    return cc.RobotPlan(robot.name, states, np.zeros((steps, len(gain))), gain, headings, **fields)


def steered(robot, commands, dt=0.2):
    """A unicycle's plan from rest under these accelerations and turn rates."""
    speeds, headings = np.vstack([[0, robot.heading], dt * np.array(commands, float)]).cumsum(axis=0).T
    velocities = speeds[:, None] * np.column_stack([np.cos(headings), np.sin(headings)])
    return driven(robot, np.diff(velocities, axis=0) / dt, dt, headings=headings)


def aimed(problem, robots, **fields):
    """The problem with each goal moved to where its robot's plan ends, and that plan."""
    ends = [plan.states[-1, : problem.workspace.dim] for plan in robots]
    team = [dataclasses.replace(robot, goal=end) for robot, end in zip(problem.robots, ends, strict=True)]
    return dataclasses.replace(problem, robots=team), plan_of(problem, robots, **fields)


def covariances(problem, plan):
    """What the certificate finds for the positions, by robot and step."""
    robots, _, _ = certified(problem, native_plan(problem, plan), 1, _core.Deadline(60))
    return np.array([robot.covariances for robot in robots])
