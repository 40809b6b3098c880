import numpy as np
import pytest

import ccmrmp_fast as cc
import legged_worlds as worlds
from legged_reference import assert_obeys_the_rules, least_distance
from legged_worlds import team

every_planner = pytest.mark.parametrize("planner", ["prioritized", "centralized", "cbs"])


def solved(problem, **options):
    plan = cc.solve(problem, **options)
    assert_obeys_the_rules(problem, plan)
    assert not plan.statistics.get("refused")
    return plan


def stands_on_the_way(motion):
    """The seconds for which a robot stands still before it arrives."""
    return 0.03 * np.all(np.diff(motion.positions, axis=0) == 0, axis=1).sum()


@every_planner
@pytest.mark.parametrize("origin", [(0, 0), (5e5, -4e6)])
def test_a_head_on_swap_is_nearly_straight(planner, origin):
    plan = solved(worlds.head_on(origin), planner=planner)
    assert 10 < plan.length < 10.8
    assert 0.7 - 1e-6 <= plan.certificate.min_separation <= least_distance(plan) + 1e-9
    assert plan.certificate.min_separation > least_distance(plan) - 0.01


@pytest.mark.parametrize("first", range(0, 60, 4))
def test_cbs_solves_every_random_set_on_flat_ground(first):
    terrain = cc.Terrain.flat((6, 4), resolution=0.1)
    for seed in range(first, first + 4):
        solved(worlds.random_trips(terrain, 2 + seed % 4, seed), planner="cbs", seed=seed)


@every_planner
@pytest.mark.parametrize("seed", range(3))
def test_random_sets_on_rough_ground(planner, seed):
    terrain = cc.Terrain.rough((7, 5), height=0.3, wavelength=0.7, seed=seed)
    solved(
        worlds.random_trips(terrain, 3, seed, model=("spirit", "a1", "go2")[seed]), planner=planner, seed=seed
    )


@pytest.mark.parametrize(("planner", "count"), [("auto", 16), ("cbs", 16), ("centralized", 6)])
def test_a_circle_is_crossed(planner, count):
    assert solved(worlds.circle(count), planner=planner).length < 1.1 * 14 * count


@every_planner
def test_a_corridor_takes_one_robot_at_a_time(planner):
    plan = solved(worlds.corridor(), planner=planner)
    first, second = (np.flatnonzero(abs(motion.states[:, 0] - 4.5) < 1.5) for motion in plan.robots)
    assert first[-1] < second[0] or second[-1] < first[0]


@every_planner
def test_a_robot_with_no_room_to_dodge_waits_in_stance(planner):
    crossroads = worlds.floors((5, 5), (0, 2.1, 5, 2.9), (2.1, 0, 2.9, 5))
    plan = solved(team(crossroads, [((1.6, 2.5), (4.5, 2.5)), ((2.5, 1.6), (2.5, 4.5))]), planner=planner)
    assert max(map(stands_on_the_way, plan.robots)) > 0.5
    assert plan.length < 6.1


@every_planner
def test_a_goal_in_a_corner_behind_another_goal(planner):
    plug, corner = solved(worlds.dead_end(), planner=planner).robots
    assert np.argmax(corner.states[:, 0] > 4.5) < np.argmax(plug.states[:, 0] > 4.5)


@every_planner
def test_robots_pass_by_an_alcove(planner):
    plan = solved(worlds.alcove(), planner=planner)
    assert max(motion.states[:, 1].max() for motion in plan.robots) > 0.8


def test_coupled_robots_are_merged():
    assert solved(worlds.dead_end(), planner="cbs", merge_bound=0).statistics["merges"] == 1


@every_planner
def test_a_robot_in_its_goal_steps_aside_and_returns(planner):
    problem = team(worlds.alcove().terrain, [((3.5, 0.35), (3.5, 0.35)), ((0.5, 0.35), (6.5, 0.35))])
    assert solved(problem, planner=planner).robots[0].states[:, 1].max() > 0.8


@every_planner
def test_a_gap_is_crossed_by_a_leap(planner):
    for motion in solved(worlds.gap(0.4), planner=planner).robots:
        over_the_gap = abs(motion.states[:, 0] - 3.2) < 0.2
        assert set(motion.phases[over_the_gap]) == {2}
        assert motion.states[:, 2].max() > 0.45


@pytest.mark.parametrize("height", [0.25, -0.2])
def test_a_step_takes_a_leap(height):
    (motion,) = solved(team(cc.Terrain.step((6, 3), at=3, height=height), [((1, 1), (5, 2))])).robots
    assert 2 in motion.phases
    assert motion.states[-1, 2] == pytest.approx(height + 0.3)


@every_planner
def test_no_plan_is_claimed_over_a_gap_that_is_too_wide(planner):
    plan = cc.solve(worlds.gap(1.0), planner=planner, time_limit=0.2)
    assert (plan.status, plan.robots) == ("timeout", ())
    assert "r0" in plan.reason


def test_a_gap_far_too_wide_is_proved_so():
    plan = cc.solve(worlds.gap(2.0))
    assert plan.status == "infeasible"
    assert "'r0' is cut off" in plan.reason


def test_a_bridge_or_a_faster_robot_spoils_that_proof():
    heights = worlds.gap(2.0).terrain.heights.copy()
    heights[-20:] = 0
    solved(team(cc.Terrain(heights), [((1, 1), (7, 1))]))
    wide = cc.Terrain.gap((16, 3), at=7, width=2)
    solved(team(wide, [((1, 1), (15, 1))], max_speed=6, nominal_speed=3, friction=1))


def test_the_way_through_a_maze_is_found():
    halls = [(0, 2 * i, 8, 2 * i + 1.5) for i in range(4)]
    doors = [(6.5, 0, 8, 3), (0, 2, 1.5, 5), (6.5, 4, 8, 7)]
    assert solved(team(worlds.floors((8, 7.5), *halls, *doors), [((0.7, 0.7), (0.7, 6.7))])).length < 34


@pytest.mark.parametrize("distance", [0, 1e-4, 0.05, 0.5, 0.62, 3])
def test_a_walk_from_rest_to_rest_is_lengthened_only_if_it_would_slip(distance):
    plan = solved(team(cc.Terrain.flat((5, 2)), [((1, 1), (1 + distance, 1))]))
    shortest = max(6 * distance / (4 * 0.75), np.sqrt(6 * distance / (0.25 * 9.81)))
    assert shortest - 1e-9 <= plan.makespan <= shortest + 0.03 + 1e-9
    assert plan.length == pytest.approx(distance, abs=1e-9)


@every_planner
def test_starts_and_goals_exactly_at_the_separation(planner):
    solved(team(cc.Terrain.flat((5, 3)), [((1, 1), (4, 1.7)), ((1, 1.7), (4, 1))]), planner=planner)


def test_close_goals_are_shared_out_or_proved_impossible():
    flat = cc.Terrain.flat((5, 3))
    solved(team(flat, [((1, 1), (4, 1)), ((1, 2), (4, 1.52))]))
    plan = cc.solve(team(flat, [((1, 1), (4, 1)), ((1, 2), (4, 1.45))]))
    assert plan.status == "infeasible"
    assert "'r0' and 'r1'" in plan.reason


def test_a_larger_slower_body_obeys_its_own_limits():
    keys = {"length": 0.8, "width": 0.5, "nominal_height": 0.5, "max_reach": 0.65, "friction": 0.1}
    terrain = cc.Terrain.rough((9, 6), height=0.3)
    solved(team(terrain, [((1, 3), (8, 3)), ((8, 3), (1, 3))], 1.2, nominal_speed=0.4, max_speed=0.5, **keys))


def test_yaw_follows_the_velocity_and_pitch_the_ground():
    problem = team(cc.Terrain.slope((7, 4), grade=0.3), [((6, 2), (1, 2)), ((1, 2), (6, 2))])
    for motion in solved(problem, planner="centralized").robots:
        moving = np.hypot(*motion.states[:, 3:5].T) > 0.3
        heading = np.arctan2(motion.states[moving, 4], motion.states[moving, 3])
        assert np.cos(motion.yaw[moving] - heading).min() > 0.99
        assert abs(np.diff(motion.yaw)).max() < 0.5
        np.testing.assert_allclose(motion.pitch[moving], -np.arctan(0.3 * np.cos(heading)), atol=0.02)


@every_planner
def test_the_seed_decides_the_plan(planner):
    problem = worlds.gap(0.3)
    a, b, c = (cc.solve(problem, planner=planner, seed=s, threads=t) for s, t in ((1, 1), (1, 2), (2, 1)))
    assert all(np.array_equal(x.states, y.states) for x, y in zip(a.robots, b.robots, strict=True))
    assert a.length != c.length


def test_improving_never_lengthens_the_plan():
    problem = worlds.gap(0.4)
    assert solved(problem, improve=0.2).length <= cc.solve(problem).length


def test_a_search_can_be_cancelled():
    assert cc.solve(worlds.gap(1.0), progress=lambda progress: progress.elapsed < 0.05).status == "cancelled"


def test_a_gap_near_the_limit_of_a_leap():
    solved(team(worlds.gap(0.6).terrain, [((1, 1), (7, 3))]))
