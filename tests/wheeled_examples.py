"""A problem with every key of clipped and wheeled robots, and a plan for it that needs no planner."""

import dataclasses

import numpy as np

import ccmrmp_fast as cc

CART = [[-0.3, -0.2], [0.9, -0.2], [0.9, 0.2], [-0.3, 0.2]]


def wheeled_problem():
    """A cart goes 2 up, a car backs 2 to the left, and a clipped puck stays where it is."""
    shared = {"max_speed": 1.2, "max_reverse": 1.1, "max_accel": 1.5, "slip": 0.03, "heading_std": 0.01}
    cart = {
        "model": "differential_drive",
        "body": CART,
        "track": 0.3,
        "max_turn_rate": 1.4,
        "max_turn_accel": 4,
    }
    car = {
        "model": "car",
        "radius": 0.3,
        "wheelbase": 0.5,
        "max_steer": 0.5,
        "max_steer_rate": 2,
        "steer_std": 0.02,
    }
    robots = [
        cc.Robot(
            [2, 1, np.pi / 2], [2, 3], name="cart", goal_heading=1.6, heading_tolerance=0.3, **cart, **shared
        ),
        cc.Robot([7, 2], [5, 2], name="car", **car, **shared),
        cc.Robot([5, 4], [5, 4], name="puck", clipped=True, process_std=0.02),
    ]
    return cc.Problem(cc.Workspace([0, 0], [8, 6]), robots, p_mission=0.9)


def wheeled_plan():
    speeds = np.array([0.125, 0.25, 0.375, *[0.5] * 17, 0.375, 0.25, 0.125])
    gone, still = 0.2 * np.concatenate([[0], np.cumsum(speeds)]), np.zeros(len(speeds))
    wheeled = np.empty((0, 0))
    robots = (
        cc.RobotPlan(
            "cart", np.array([2, 1, np.pi / 2]) + np.outer(gone, [0, 1, 0]), np.c_[speeds, still], wheeled
        ),
        cc.RobotPlan("car", [7, 2, 0] - np.outer(gone, [1, 0, 0]), np.c_[-speeds, still], wheeled),
        cc.RobotPlan("puck", np.array([[5.0, 4.0]]), np.empty((0, 2)), np.eye(2)),
    )
    plan = cc.Plan("solved", 0.2, robots)
    return dataclasses.replace(plan, certificate=cc.verify(wheeled_problem(), plan))
