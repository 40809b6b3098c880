"""Small problems whose solutions need something in particular."""

import numpy as np

import ccmrmp_fast as cc


def room(size, *obstacles, **more):
    return cc.Workspace(np.zeros(len(size)), size, obstacles=obstacles, **more)


def block(left, bottom, right, top):
    return cc.Box([(left + right) / 2, (bottom + top) / 2], [right - left, top - bottom])


def passing_bay(**robot):
    """Two robots swap the ends of a lane in which they cannot pass, but for one bay."""
    lane = room([11, 2.6], block(0, 1.2, 3.9, 2.6), block(5.3, 1.2, 11, 2.6))
    west, east = [0.6, 0.6], [10.4, 0.6]
    return cc.Problem(lane, [cc.Robot(west, east, **robot), cc.Robot(east, west, heading=np.pi, **robot)])


def plugged_lane(**robot):
    """The second robot is at its goal already, and in the first one's only way."""
    lane = room([8, 4], block(0, 1.2, 4.5, 4))
    return cc.Problem(
        lane, [cc.Robot([0.6, 0.6], [7, 3], **robot), cc.Robot([2.5, 0.6], [2.5, 0.6], **robot)]
    )


def ring(count, radius=4.0, **robot):
    """Everyone crosses to the opposite side of a circle."""
    angles = 2 * np.pi * np.arange(count) / count
    spokes = radius * np.c_[np.cos(angles), np.sin(angles)]
    middle = np.full(2, radius + 1.5)
    return cc.Problem(room(2 * middle), [cc.Robot(middle + s, middle - s, **robot) for s in spokes])


def cluttered(seed, models, dim=2, scale=1.0, origin=0.0, **problem):
    """Robots cross a field of random boxes and spheres, in units of `scale` from `origin`."""
    random = np.random.default_rng(seed)
    size = np.array([14.0, 2.0 * len(models) + 4, 5.0][:dim])

    def at(point):
        return origin + scale * np.asarray(point)

    obstacles = []
    for kind in range(4):
        center = random.uniform([4.5, 0, 0][:dim], size - [4.5, 0, 0][:dim])
        extent = scale * random.uniform(0.6, 1.4, dim)
        obstacles.append(cc.Box(at(center), extent) if kind % 2 else cc.Sphere(at(center), extent[0] / 2))
    sizes = {"radius": 0.2, "goal_radius": 0.9, "max_speed": 1.2, "max_accel": 0.6}
    sizes |= dict.fromkeys(("process_std", "sensor_std", "start_std"), 0.08)
    lanes = 3.0 + 2 * np.arange(len(models))
    robots = []
    for model, lane, other in zip(models, lanes, random.permutation(lanes), strict=True):
        ends = random.permutation([1.5, 12.5])
        start, goal = [ends[0], lane, 2.0][:dim], [ends[1], other, 3.0][:dim]
        robots.append(cc.Robot(at(start), at(goal), model=model, **{k: scale * v for k, v in sizes.items()}))
    return cc.Problem(cc.Workspace(at(0 * size), at(size), obstacles=obstacles), robots, **problem)


def held(plan):
    """Nominal positions by step and robot, with those that have arrived standing still."""
    steps = max(len(robot.positions) for robot in plan.robots)
    padded = [np.pad(r.positions, ((0, steps - len(r.positions)), (0, 0)), "edge") for r in plan.robots]
    return np.stack(padded, axis=1)


def same_motion(a, b):
    return a.status == b.status and all(
        np.array_equal(x.states, y.states) for x, y in zip(a.robots, b.robots, strict=True)
    )


def assert_safe_in_simulation(problem, plan, runs=2000):
    """Monte Carlo agrees with the certificate, to sampling error."""
    assert plan.status == "solved", plan.reason
    outcome = cc.simulate(problem, plan, runs=runs)
    error = 4.5 * np.sqrt(problem.p_safe * (1 - problem.p_safe) / runs)
    assert plan.certificate.max_risk <= 1 - problem.p_safe
    assert outcome.step_collision_rate <= plan.certificate.max_risk + error
    assert outcome.goal_rate >= problem.p_safe - error
    return outcome
