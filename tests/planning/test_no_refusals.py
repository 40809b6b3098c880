"""The search's own checks agree with the certificate where its shortcuts are in doubt."""

import numpy as np
import pytest

import ccmrmp_fast as cc

ROOM = cc.Workspace([0, 0], [12, 8])


def test_lacam_notices_that_braking_takes_two_robots_too_near():
    keys = {"model": "double_integrator", "max_speed": 2, "max_accel": 0.5, "process_std": 0.02}
    robots = [cc.Robot([3, 4, 2, 0], [10, 6], **keys), cc.Robot([8, 4.38, -2, 0], [2, 2], **keys)]
    plan = cc.solve(cc.Problem(ROOM, robots, p_safe=0.99), planner="lacam", time_limit=1, threads=1)
    assert (plan.status, plan.statistics.get("refused")) == ("timeout", None)


@pytest.mark.parametrize("planner", ["prioritized", "lacam"])
def test_a_thin_covariance_that_settles_slowly_is_bounded_over_a_long_plan(planner):
    noise = {"Q": 0.003 * np.outer([1, 0.5], [1, 0.5]), "R": [[0.01, 0.004], [0.004, 0.02]]}
    robots = [cc.Robot([1, 4], [11, 4], max_speed=0.1, **noise), cc.Robot([6, 1], [6, 4], **noise)]
    plan = cc.solve(cc.Problem(ROOM, robots, p_safe=0.99), planner=planner, threads=1, time_limit=20)
    assert (plan.status, plan.statistics.get("refused")) == ("solved", None)
    assert len(plan.robots[0].controls) > 400
