"""The trees on the joint belief of robots that measure each other."""

import dataclasses
import math

import numpy as np
import pytest

import ccmrmp_fast as cc
from ccmrmp_fast import _core

BIASES = [{}, {"cloning": 0.5}, {"distance_weighting": 0.5}, {"rebranching": 0.5}]


def escort(guide=None, follower=None, **more):
    """Without links, the follower's variance passes what its goal allows long before it is there."""
    robots = [
        cc.Robot((2, 3), (14, 2), goal_radius=1.2, **(guide or {})),
        cc.Robot((2, 6), (14, 7), goal_radius=1.2, **{"sensing": "none", **(follower or {})}),
    ]
    space = cc.Workspace((0, 0), (16, 9), obstacles=[cc.Box((8, 4.5), (1, 2))])
    return cc.Problem(space, robots, cooperative=cc.Cooperative(2.5, 0.1), **more)


def solved(problem, rule, **options):
    plan = cc.solve(problem, planner="cooperative", low_level=rule, time_limit=30, **options)
    assert plan.status == "solved", plan.reason
    assert cc.verify(problem, plan)
    assert not plan.statistics.get("refused")
    assert len(plan.links) > 0
    return plan


@pytest.mark.parametrize("rule", ["rrt", "est", "sst"])
@pytest.mark.parametrize("bias", BIASES, ids=lambda bias: "".join(bias) or "none")
def test_a_follower_is_led_to_its_goal(rule, bias):
    for seed in range(2):
        plan = solved(escort(), rule, seed=seed, **bias)
        for step, *pair in plan.links:
            a, b = (plan.robots[i].states[min(step, len(plan.robots[i].controls))] for i in pair)
            assert np.linalg.norm(a - b) < 2.5


def test_the_follower_needs_the_links():
    problem = escort()
    assert not cc.verify(problem, dataclasses.replace(solved(problem, "rrt"), links=np.empty((0, 3), int)))
    tree = _core.BeliefTree(dataclasses.replace(problem, cooperative=None)._native, "rrt", 0)
    tree.grow(5000, _core.Deadline(math.inf))
    assert tree.plan() is None


@pytest.mark.parametrize("bias", BIASES[1:], ids="".join)
def test_each_bias_changes_the_search_and_stays_seeded(bias):
    plain, biased, again = (
        solved(escort(), "rrt", **options).robots[1].states for options in [{}, bias, bias]
    )
    assert np.array_equal(biased, again)
    assert not np.array_equal(biased, plain)


def test_the_guide_may_have_momentum_and_sensing_regions():
    guide = {"model": "double_integrator", "process_std": 0.03, "sensing": [cc.Box((10, 4.5), (12, 9))]}
    plan = solved(escort(guide), "rrt", cloning=0.3)
    assert len(plan.robots[0].fixes) > 0


def test_traffic_is_avoided_until_it_has_passed():
    way = np.linspace((11, -3), (11, 12), 80)
    traffic = cc.Traffic(way, np.tile(0.01 * np.eye(2), (80, 1, 1)), 0.8)
    assert solved(escort(traffic=[traffic]), "rrt", cloning=0.3).certificate.max_risk <= 0.1
