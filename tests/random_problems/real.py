"""Random problems with wheeled and clipped robots, and the judge of their statistical certificates."""

import dataclasses

import numpy as np

import ccmrmp_fast as cc
from real_robots import (
    along_arc,
    arc_of,
    body,
    command_limits,
    driven,
    gap,
    in_goal,
    is_wheeled,
    least_gaps,
    linear_step,
    points,
    within_steps,
    wrap,
)

from .closed_loop import held, root, rounding
from .generator import _Draw
from .geometry import contacts
from .judge import _figures, _tested
from .models import MODELS

RUNS, MORE_RUNS = 12, 600  # on the NumPy plants, each with an Executor of its own
TIME_LIMIT = 0.25


def draw_real(seed):
    return _RealDraw(seed).case()


class _RealDraw(_Draw):
    def __init__(self, seed):
        super().__init__(seed)
        self.features -= {"links"}
        self.linked, self.wheeled = False, self.dim == 2 and self.has("wheeled", 0.85)
        self.p_safe = min(self.p_safe, 0.99)
        self.p_mission = self.p_mission and min(self.p_mission, 0.99)
        self.stride = self.unit * self.log_uniform(0.1, 0.6)
        self.drawn = 0

    def options(self, robots):
        if not self.wheeled:
            return super().options(robots) | {"time_limit": TIME_LIMIT}
        planners = {"auto": 4, "cbs": 1, "prioritized": 1, "centralized": 1}
        options = {
            "planner": self.weighted(planners),
            "threads": self.weighted({1: 15, 2: 1}),
            "improve": self.weighted({0: 6, 0.004: 1}),
        }
        self.features.add(f"planner={options['planner']}")
        return options | {"seed": self.seed, "time_limit": TIME_LIMIT}

    def robot(self, start, goal, radius, follows):
        rng, dt, first = self.rng, self.dt, self.drawn == 0
        self.drawn += 1
        speed = self.stride / dt * rng.uniform(0.7, 1.3)
        accel = speed / dt / rng.uniform(1.5, 8)
        keys = {"goal_radius": self.margin * rng.uniform(1.3, 4)}
        for key in ("start_std", "sensor_std"):
            keys[key] = 0 if self.has(f"zero {key}", 0.1) else self.std * rng.uniform(0.1, 0.5)
        if self.wheeled and (first or rng.random() < 0.8):
            keys |= self.wheels(max(radius, 0.05 * self.unit), speed, accel)
        else:
            model = self.pick(["single_integrator", "double_integrator", "linear"])
            keys |= MODELS[model].draw(rng, self.dim, dt, speed, accel) | {"model": model, "radius": radius}
            keys["clipped"] = (first and not self.wheeled) or not self.has("unclipped", 0.25)
            authority = speed * dt if model == "single_integrator" else min(accel * dt, accel * dt * dt)
            keys["process_std"] = min(0.3 * self.std * np.sqrt(dt), 0.2 * authority) * rng.uniform(0.2, 1)
        self.features.add(keys["model"])
        return cc.Robot(start, goal, **keys)

    def wheels(self, reach, speed, accel):
        """The body lies within `reach` of the axle."""
        rng, dt = self.rng, self.dt
        keys = {
            "heading": rng.uniform(-7, 7),
            "max_speed": speed,
            "max_accel": accel,
            "max_reverse": 0 if self.has("no reversing", 0.25) else speed * rng.uniform(0.2, 1),
            "slip": 0 if self.has("zero slip", 0.1) else rng.uniform(0.005, 0.06),
            "heading_std": 0 if self.has("zero heading_std", 0.1) else rng.uniform(0.005, 0.05),
        }
        if self.has("goal heading", 0.6):
            keys |= {"goal_heading": rng.uniform(-7, 7), "heading_tolerance": rng.uniform(0.25, 0.8)}
        if self.has("disc", 0.2):
            keys["radius"] = reach
        elif self.has("star", 0.3):
            angles = 2 * np.pi * (np.arange(6) + rng.uniform(0, 0.5, 6)) / 6
            keys["body"] = reach * rng.uniform(0.3, 1, (6, 1)) * np.c_[np.cos(angles), np.sin(angles)]
        else:
            rear, side = rng.uniform(0.1, 0.8), rng.uniform(0.3, 0.6)
            keys["body"] = reach * np.array([[-rear, -side], [0.8, -side], [0.8, side], [-rear, side]])
        steps = None if self.has("no limit on turning faster", 0.3) else rng.uniform(1.5, 6)
        if rng.random() < 0.35:
            steer = rng.uniform(0.4, 1)
            keys |= {"model": "car", "wheelbase": self.unit * rng.uniform(0.2, 0.6), "max_steer": steer}
            return keys | {"steer_std": rng.uniform(0, 0.03), "max_steer_rate": steps and steer / steps / dt}
        turn = rng.uniform(0.15, 0.7) / dt
        keys |= {
            "model": "differential_drive",
            "track": self.unit * rng.uniform(0.3, 0.6),
            "max_turn_rate": turn,
        }
        return keys | {"max_turn_accel": steps and turn / steps / dt}


def judge_real(problem, plan, seed=0):
    """The findings on a solved plan."""
    rng, steps = np.random.default_rng(seed), len(plan.certificate.risk_by_step) - 1
    findings = [*_motion(problem, plan), *_figures(problem, plan)]
    findings += _tested(lambda runs: _on_numpy_plants(problem, plan, steps, rng, runs), RUNS, MORE_RUNS)
    return findings + _tested(lambda runs: _simulated(problem, plan, rng, runs), 1000, 50_000)


def judge_real_infeasible(problem, plan):
    """Looks for a plan that holds all the same: one for the problem with little noise."""

    def quiet(robot):
        keys = ("slip", "heading_std") if is_wheeled(robot) else ("process_std",)
        return dataclasses.replace(
            robot, **{key: getattr(robot, key) / 10 for key in (*keys, "start_std", "sensor_std")}
        )

    found = cc.solve(
        dataclasses.replace(problem, robots=[*map(quiet, problem.robots)]), threads=1, time_limit=TIME_LIMIT
    )
    holds = found.status == "solved" and cc.verify(problem, found, threads=1)
    return [("infeasible", f"a plan holds, though: {plan.reason}")] if holds else []


def _motion(problem, plan):
    slack, dt = rounding(problem), problem.dt
    for robot, motion in zip(problem.robots, plan.robots, strict=True):
        states, controls = motion.states, motion.controls
        rules = {"the start": (states[0, : len(robot.goal)] - robot.start, slack)}
        if is_wheeled(robot):
            low, high, change = command_limits(robot, dt)
            error = states[1:] - along_arc(states[:-1], *arc_of(robot, *controls.T, dt))
            rules |= {
                "the first heading": (wrap(states[0, 2] - robot.heading), 1e-8),
                "the arcs": (np.c_[error[:, :2], wrap(error[:, 2])], np.array([slack, slack, 1e-8])),
                "the range of commands": (controls - (low + high) / 2, (high - low) / 2),
                "the change of commands": (np.diff(controls, axis=0, prepend=0, append=0), change),
            }
        else:
            A, B, _ = linear_step(robot, dt)
            rules |= MODELS[robot.model].limits(robot, motion, dt)
            rules["the dynamics"] = states[1:] - states[:-1] @ A.T - controls @ B.T, slack * max(1, dt**-2)
        for rule, (values, limit) in rules.items():
            if not np.all(np.abs(values) <= limit * (1 + 1e-6)):
                yield "motion", f"{robot.name} breaks the rule of {rule}"


def _claims(proof, at_a_step, ever, missed):
    return {
        "step risk": (at_a_step, proof.max_risk_by_robot),
        "mission risk": (ever, proof.mission_risk_by_robot),
        "goal": (missed, 1 - proof.goal_probability_by_robot),
    }


def _simulated(problem, plan, rng, runs):
    found = cc.simulate(problem, plan, runs, seed=int(rng.integers(2**31)), threads=1)
    rates = (
        found.step_collision_rate_by_robot,
        found.mission_collision_rate_by_robot,
        1 - found.goal_rate_by_robot,
    )
    return _claims(plan.certificate, *np.round(runs * np.array(rates)).astype(int))


def _on_numpy_plants(problem, plan, steps, rng, runs):
    dim = problem.workspace.dim
    states = [driven(problem, plan, number, runs, steps, rng) for number in range(len(problem.robots))]
    missed = [np.sum(~in_goal(robot, own[:, -1])) for robot, own in zip(problem.robots, states, strict=True)]
    traffic = [
        held(other.positions, steps)
        + (root(held(other.covariances, steps)) @ rng.standard_normal((runs, steps + 1, dim, 1)))[..., 0]
        for other in problem.traffic
    ]
    if not any(map(is_wheeled, problem.robots)):
        found = contacts(problem, [own[..., :dim].T for own in states + traffic], rounding(problem))
        at_a_step = [own.at_step[1:].sum(1).max(initial=0) for own in found]
        return _claims(plan.certificate, at_a_step, [own.ever.sum() for own in found], missed)

    def moments(path, turns):
        return within_steps(path if turns else np.dstack([path[..., :2], 0 * path[..., 0]]), 2)[:, :, 1:]

    poses = [moments(own, is_wheeled(robot)) for robot, own in zip(problem.robots, states, strict=True)]
    hits = least_gaps(problem, poses) <= 0
    for other, path in zip(problem.traffic, traffic, strict=True):
        disc = points(moments(path, False))[..., None], other.radius
        hits |= [gap(body(robot, own), disc) <= 0 for robot, own in zip(problem.robots, poses, strict=True)]
    return _claims(plan.certificate, hits.any(3).sum(1).max(1, initial=0), hits.any((2, 3)).sum(1), missed)
