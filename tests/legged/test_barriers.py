"""When the ground stops a quadruped, the reason says where."""

import numpy as np
import pytest

import ccmrmp_fast as cc
import legged_worlds as worlds
from ccmrmp_fast import _core
from ccmrmp_fast._backends.legged import LeggedBackend
from ccmrmp_fast._bench.runs import DEFAULTS
from ccmrmp_fast._planners.options import Options


def stopped(problem, searches=3):
    """The outcome after a few failed searches, however long they take."""
    backend = LeggedBackend(problem, Options(**DEFAULTS, seed=0), _core.Deadline(np.inf), 0)
    search = backend.team.search(tuple(range(len(problem.robots))), ())
    assert not any(search.run() for _ in range(searches))
    return backend.located(cc.Plan("timeout", problem.dt, reason="no plan"))


def test_stairs_are_named_and_not_the_wall_that_is_nearer():
    heights = np.zeros((81, 141))
    heights[:, 80:] = 1.6
    heights[56:, 48:80] = 0.2 * (1 + np.arange(32) // 4)  # from x = 2.4 to 4, beyond y = 2.8
    plan = stopped(worlds.team(cc.Terrain(heights), [((1, 1), (6, 1))]))
    x, y = plan.statistics["place"]
    assert 2 < x < 2.8
    assert y > 2.6
    assert f"'r0' found no way past ({x:.2f}, {y:.2f}), where it meets stairs" in plan.reason
    assert "1.6 m of height" in plan.reason


@pytest.mark.parametrize("trips", [[((1, 1), (7, 1))], [((1, 1), (1, 3)), ((2, 2), (7, 1))]])
def test_a_gap_is_named_where_it_is_narrowest(trips):
    heights = np.zeros((81, 161))
    heights[:, 50:110] = np.nan
    heights[60:, 50:70] = heights[60:, 96:110] = 0  # 1.3 m wide, from x = 3.5 and y = 3 on
    plan = stopped(worlds.team(cc.Terrain(heights), trips))
    assert plan.statistics["place"] == pytest.approx([3.5, 3.5], abs=0.5)
    assert f"'r{len(trips) - 1}' found no way past" in plan.reason
    assert "a gap about 1.3 m wide" in plan.reason


def test_a_hole_that_no_leap_can_cross_is_placed_too():
    plan = cc.solve(
        worlds.team(cc.Terrain.gap((8, 4), at=3, width=2.5, origin=(0, -5)), [((1, -4), (7, -2))])
    )
    assert (plan.status, plan.statistics["held_up_by"]) == ("infeasible", ["r0"])
    assert plan.statistics["place"] == pytest.approx([3, -2])
    assert "a hole at (3.00, -2.00)" in plan.reason


def test_a_robot_that_faces_a_dead_end_has_no_room_to_turn():
    lane = worlds.floors((7, 3), (0, 1.05, 5, 1.95), (5, 0, 7, 3))
    plan = stopped(worlds.team(lane, [((1, 1.5), (6, 1.5))], heading=3.1, length=0.7, width=0.2))
    assert "no room to turn round at its start (1.00, 1.50)" in plan.reason


def test_ground_is_not_blamed_when_robots_block_each_other():
    lane = worlds.floors((7, 2), (0, 0.55, 7, 1.45))
    plan = stopped(worlds.team(lane, [((1, 1), (6, 1)), ((6, 1), (1, 1))]), searches=1)
    assert plan.reason == "no plan"
