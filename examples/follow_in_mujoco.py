"""Eight carts follow a plan in MuJoCo, which counts their contacts. Needs the extra [mujoco].

python examples/follow_in_mujoco.py [RUNS]
"""

import sys

import numpy as np

import ccmrmp_fast as cc
from mujoco_world import World


def two_rooms():
    """Four carts in each room go through two doors to the other room, and end facing the doors."""
    walls = [cc.Box([5, 0.6], [0.3, 1.2]), cc.Box([5, 3], [0.3, 1.2]), cc.Box([5, 5.4], [0.3, 1.2])]
    body = [[-0.25, -0.2], [0.25, -0.2], [0.25, 0.2], [-0.25, 0.2]]
    cart = {"model": "differential_drive", "body": body, "track": 0.35, "max_turn_accel": 3.0}
    robots = [
        cc.Robot([x, y, heading], [10 - x, 6 - y], goal_heading=np.pi - heading, **cart)
        for x, heading in [(1.5, 0), (8.5, np.pi)]
        for y in (1.2, 2.4, 3.6, 4.8)
    ]
    floor = cc.Workspace([0, 0], [10, 6], obstacles=walls)
    return cc.Problem(floor, robots, dt=0.1, p_safe=0.99, p_mission=0.99)


def follow(problem, plan, seed):
    """For each robot: whether it touched anything, whether it ended in its goal, and how far it strayed."""
    world = World(problem, seed)
    executors = [cc.Executor(problem, plan, number) for number in range(len(problem.robots))]
    strayed = np.zeros(len(executors))
    while not all(executor.done for executor in executors):
        readings = world.step([executor.control for executor in executors])
        for executor, reading in zip(executors, readings, strict=True):
            executor.advance(reading)
        planned = [robot.positions[min(executors[0].step, len(robot.controls))] for robot in plan.robots]
        strayed = np.maximum(strayed, np.linalg.norm(world.poses[:, :2] - planned, axis=1))
    arrived = [
        np.linalg.norm(pose[:2] - robot.goal) <= robot.goal_radius
        and np.cos(pose[2] - robot.goal_heading) >= np.cos(robot.heading_tolerance)
        for robot, pose in zip(problem.robots, world.poses, strict=True)
    ]
    return world.touched, np.array(arrived), strayed


if __name__ == "__main__":
    runs = int(sys.argv[1]) if len(sys.argv) > 1 else 1
    problem = two_rooms()
    plan = cc.solve(problem)
    if plan.status != "solved":
        sys.exit(plan.reason)
    touched, arrived, strayed = np.stack([follow(problem, plan, seed) for seed in range(runs)], axis=1)
    print(f"certified: a cart touches something in at most {plan.certificate.mission_risk:.2%} of its trips")
    print(
        f"in MuJoCo: {touched.sum():.0f} of {touched.size} trips had a contact, {arrived.sum():.0f} arrived"
    )
    print(f"the farthest from the plan: {strayed.max():.3f} m")
