"""LaCAM on the roadmap, and `auto` where robots have no room."""

import dataclasses

import numpy as np
import pytest

import ccmrmp_fast as cc
import floor_plans
import puzzles
from floor_plans import QUIET, crowd
from puzzles import block, room


def certified(problem, **options):
    plan = cc.solve(problem, **{"planner": "lacam", "time_limit": 30, **options})
    assert plan.status == "solved", plan.reason
    assert "refused" not in plan.statistics
    assert cc.verify(problem, plan)
    return plan


def improves(problem, share, **options):
    """Whether `improve` gets below this share of the first flowtime. A slow machine is given longer."""
    goal = share * certified(problem).flowtime
    plans = (certified(problem, improve=seconds, time_limit=600, **options) for seconds in (1, 4, 16, 64))
    return any(plan.statistics["lower_bound"] < plan.flowtime < goal for plan in plans)


def aisles(columns, rows, width, count, **keys):
    """Shelves between aisles of this width, with starts and goals at random."""
    free = np.ones((columns, rows), bool)
    shelves = np.arange(rows) % (2 * width) >= width
    free[5:-5, shelves] = np.arange(columns - 10)[:, None] % 10 == 5
    cells, rng = np.argwhere(free) + 0.5, np.random.default_rng(0)
    trips = zip(rng.permutation(cells)[:count], rng.permutation(cells)[:count], strict=True)
    return cc.Problem(floor_plans.workspace(free, "cells", None), [cc.Robot(*trip, **keys) for trip in trips])


@pytest.mark.parametrize("first", range(0, 100, 10))
@pytest.mark.parametrize("model", ["single_integrator", "unicycle"])
def test_turned_floor_plans_with_up_to_half_of_the_cells_taken(model, first):
    for seed in range(first, first + 10):
        certified(crowd(seed, model), planner="auto" if seed % 5 == 0 else "lacam")


@pytest.mark.parametrize("seed", range(4))
def test_cells_boxes_and_polygons_give_the_same_plan(seed):
    rng = np.random.default_rng(seed)
    free = floor_plans.KINDS[seed](rng)
    robots = [
        cc.Robot(*trip) for trip in zip(*floor_plans.scrambled(rng, free, free.sum() // 3), strict=True)
    ]
    spaces = [floor_plans.workspace(free, walls, np.eye(2)) for walls in ("cells", "boxes", "polygons")]
    cells, *shapes = (certified(cc.Problem(space, robots)).flowtime for space in spaces)
    assert shapes == pytest.approx([cells, cells], rel=0.15)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("model", ["unicycle", "double_integrator"])
def test_turned_floor_plans_as_pixels(model, seed):
    certified(crowd(seed, model, "pixels", fullest=0.35))


def packed_rooms(walls, angle=0.0, off=0.0):
    """Half of the cells are taken, and the starts are up to `off` from their centres."""
    rng = np.random.default_rng(4)
    free = floor_plans.rooms(rng)
    turn = floor_plans.rotation(angle)
    starts, goals = floor_plans.scrambled(rng, free, free.sum() // 2)
    starts += rng.uniform(-off, off, starts.shape)
    robots = [cc.Robot(turn @ start, turn @ goal) for start, goal in zip(starts, goals, strict=True)]
    return cc.Problem(floor_plans.workspace(free, walls, turn), robots)


def test_one_pillar_does_not_spoil_the_lattice_of_the_walls():
    plain = packed_rooms("cells", off=0.04)
    space = dataclasses.replace(plain.workspace, obstacles=[cc.Sphere([0.5, 0.5], 0.55)])
    assert certified(dataclasses.replace(plain, workspace=space)).flowtime < 1.3 * certified(plain).flowtime


@pytest.mark.parametrize("angle", [0.1, 0.7, 2.0])
def test_the_starts_give_the_lattice_of_a_turned_map(angle):
    plain = certified(packed_rooms("polygons", angle))
    assert certified(packed_rooms("pixels", angle)).flowtime < 1.5 * plain.flowtime


@pytest.mark.parametrize("angle", [0.1, 0.7, 2.0])
def test_robots_pass_each_other_in_a_turned_corridor_that_fits_two(angle):
    free = np.pad(np.ones((16, 2), bool), 1)
    turn = floor_plans.rotation(angle)
    robots = [cc.Robot(turn @ [x, 2], turn @ [18 - x, 2]) for x in (1.6, 3, 4.3, 13.7, 15, 16.4)]
    certified(cc.Problem(floor_plans.workspace(free, "pixels", turn), robots), time_limit=5)


@pytest.mark.parametrize(("unit", "origin"), [(1000, 0), (0.01, 0), (1, 5e5)])
def test_units_and_origins_do_not_matter(unit, origin):
    plain = crowd(1, walls="polygons")
    space = plain.workspace
    walls = [cc.Polygon(wall.vertices * unit + origin) for wall in space.obstacles]
    lengths = {"radius": 0.177, "goal_radius": 0.75, "max_speed": 1, **dict.fromkeys(QUIET, 0.1)}
    keys = {key: unit * length for key, length in lengths.items()}
    robots = [cc.Robot(r.start * unit + origin, r.goal * unit + origin, **keys) for r in plain.robots]
    scaled = cc.Problem(
        cc.Workspace(space.min * unit + origin, space.max * unit + origin, obstacles=walls), robots
    )
    assert certified(scaled).flowtime == pytest.approx(certified(plain).flowtime, rel=0.3)


def test_a_crowd_is_as_safe_in_simulation_as_certified():
    problem = crowd(5)
    puzzles.assert_safe_in_simulation(problem, certified(problem))


def test_each_size_takes_the_door_that_it_fits():
    walls = [block(5.8, 0, 6.2, 1.6), block(5.8, 2.2, 6.2, 6), block(5.8, 7.7, 6.2, 9)]
    small = [cc.Robot([1 + i, 1.9], [11 - i, 1.9], radius=0.12, goal_radius=0.2, **QUIET) for i in range(3)]
    large = [cc.Robot([x, 4], [12 - x, 4.5], radius=0.6, goal_radius=0.3, **QUIET) for x in (2, 10)]
    plan = certified(cc.Problem(room([12, 9], *walls), small + large))
    crossings = [robot.positions[np.abs(robot.positions[:, 0] - 6).argmin(), 1] for robot in plan.robots]
    assert max(crossings[:3]) < 2.2
    assert min(crossings[3:]) > 6


def test_drones_swap_sides_through_one_window():
    frame = [
        ([3, 0.65, 1.5], [0.2, 1.3, 3]),
        ([3, 3, 1.5], [0.2, 2, 3]),
        ([3, 2, 0.5], [0.2, 4, 1]),
        ([3, 2, 2.35], [0.2, 4, 1.3]),
    ]
    space = cc.Workspace([0, 0, 0], [6, 4, 3], obstacles=[cc.Box(*box) for box in frame])
    keys = {"model": "double_integrator", "goal_radius": 0.3, **QUIET}
    robots = [cc.Robot([x, y, 1.5], [6 - x, y, 1.5], **keys) for x in (1, 5) for y in (0.7, 2, 3.3)]
    certified(cc.Problem(space, robots))


def test_a_parked_robot_gives_way_and_comes_back():
    walls = [block(0, 1.1, 4, 2.2), block(5.1, 1.1, 9, 2.2)]
    keys = {"goal_radius": 0.2, "radius": 0.3, **QUIET}
    robots = [cc.Robot([6.5, 0.55], [6.5, 0.55], **keys), cc.Robot([0.6, 0.55], [8.4, 0.55], **keys)]
    plan = certified(cc.Problem(room([9, 2.2], *walls), robots))
    assert max(robot.positions[:, 1].max() for robot in plan.robots) > 1.1
    assert plan.robots[0].positions[:, 0].min() < 5.1


def test_robots_with_momentum_do_not_stop_at_each_vertex():
    robot = cc.Robot([0.5, 0.5], [15.5, 0.5], model="unicycle", goal_radius=0.2, **QUIET)
    least = 15 / 2 + 2 / 0.5  # at 2 m/s and 0.5 m/s²
    assert certified(cc.Problem(room([16, 1]), [robot])).flowtime < 1.05 * least


@pytest.mark.parametrize("model", ["single_integrator", "unicycle"])
def test_threads_do_not_change_a_crowds_plan(model):
    problem = crowd(9, model)
    one, *more = (certified(problem, threads=threads) for threads in (1, 2, 5))
    assert all(puzzles.same_motion(one, plan) for plan in more)


def test_improving_shortens_a_crowds_plan_on_threads():
    rng = np.random.default_rng(0)
    free = np.ones((41, 21), bool)
    free[5:-5, 1::2] = np.arange(31)[:, None] % 10 == 5  # single-file aisles
    robots = [cc.Robot(*trip) for trip in zip(*floor_plans.scrambled(rng, free, 150), strict=True)]
    problem = cc.Problem(floor_plans.workspace(free, "cells", None), robots)
    assert improves(problem, 0.95, threads=3)


def test_improving_shortens_the_plan_of_unicycles():
    problem = puzzles.ring(6, model="unicycle", **QUIET)
    assert improves(problem, 0.9)


def test_improving_shortens_a_crowd_of_unicycles():
    problem = aisles(41, 21, 1, 120, model="unicycle", **QUIET)
    assert improves(problem, 0.98, threads=1)


def test_a_packed_warehouse_with_diagonals_does_not_jam():
    plan = certified(aisles(101, 42, 2, 850, gain=1.5 * np.eye(2)))
    assert plan.statistics["ratio"] < 4


def test_limited_sensing_is_refused_by_name():
    problem = puzzles.ring(2)
    blind = dataclasses.replace(problem.robots[1], name="mole", sensing="none")
    with pytest.raises(cc.ProblemError, match=r"lacam.*mole"):
        cc.solve(dataclasses.replace(problem, robots=[problem.robots[0], blind]), planner="lacam")
