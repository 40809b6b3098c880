"""Stalls at the worst moments, and readings that fail, cause no contact and no deadlock."""

import numpy as np
import pytest

from fleet_runs import Run, drawn

ONE_DOOR = """
###########
#a...#...A#
#b...d...B#
#c...#...C#
###########
"""
TWO_DOORS = """
###########
#a...d...A#
#b...#...B#
#c...#...C#
#....#....#
#.........#
###########
"""
LANE = """
##################
#..############.A#
#abc.......x....B#
#de############DC#
##################
"""


@pytest.mark.parametrize("seconds", [3, 40])
def test_a_stall_in_the_only_door_holds_both_sides_until_it_ends(seconds):
    problem, at = drawn(ONE_DOOR, ["bB", "aC", "Ac", "Ca"])
    run = Run(problem)
    run.until_near(0, at["d"])
    run.wait(seconds, stalled=[0])
    assert run.fleet.status[0] == "stalled"
    assert not run.fleet.arrived.any()
    run.finish()
    assert run.least_gap() > 0


def test_the_others_go_round_a_robot_that_stays_in_a_door_for_good():
    problem, at = drawn(TWO_DOORS, ["aA", "bB", "Cc", "Ba"], angle=0.4, origin=(-3000, 800))
    run = Run(problem)
    run.until(lambda: np.linalg.norm(run.positions - at["d"], axis=1).min() < 0.15)
    stuck = int(np.linalg.norm(run.positions - at["d"], axis=1).argmin())
    run.finish(np.arange(4) != stuck, stalled=[stuck])
    assert not run.fleet.arrived[stuck]
    assert run.fleet.certificate.holds
    assert run.least_gap() > 0


@pytest.mark.parametrize("seconds", [5, 60])
def test_a_queue_at_full_speed_stops_behind_a_stall_in_a_lane(seconds):
    problem, at = drawn(LANE, ["cA", "bB", "aC", "eD"])
    run = Run(problem)
    run.until_near(0, at["x"])
    assert (run.fleet.controls[:2, 0] > 0.8).all()
    run.wait(seconds, stalled=[0])
    assert (run.fleet.controls[1:, 0] == 0).all()
    run.finish()
    assert run.least_gap() > 0


def test_a_robot_waits_for_one_that_is_stalled_on_its_goal():
    problem, at = drawn(TWO_DOORS, ["bb", "BB"])
    run = Run(problem)
    run.fleet.send(1, at["b"])
    run.wait(60, stalled=["r0"])
    assert run.fleet.status == ("stalled", "blocked")
    run.finish()
    assert run.is_at(1, at["b"])
    assert run.least_gap() > 0


@pytest.mark.parametrize("seed", range(2))
def test_stalls_of_single_steps_at_random(seed):
    run, random = Run(drawn(ONE_DOOR, ["aC", "bB", "cA", "Ac", "Bb"])[0], seed), np.random.default_rng(seed)
    for _ in range(2000):
        if not run.fleet.arrived.all():
            run.step(stalled=np.flatnonzero(random.random(5) < 0.1))
    assert run.fleet.arrived.all()
    assert not any("lost" in seen for seen in run.statuses)
    assert run.least_gap() > 0


def test_a_stall_that_is_not_reported_is_noticed():
    problem, at = drawn(LANE, ["cA", "bB", "aC"])
    run = Run(problem)
    run.until_near(0, at["x"])
    run.wait(20, unreported=[0])
    assert ["lost" in seen for seen in run.statuses] == [True, False, False]
    run.finish()
    assert run.least_gap() > 0


def test_a_robot_that_is_carried_off_stops_is_reported_and_goes_on():
    problem, at = drawn(TWO_DOORS, ["aA", "Cc"])
    run = Run(problem)
    run.wait(2)
    run.plants._wheels.poses[0] += [-0.5, 2.0, 1.5]
    run.wait(0.4)
    assert run.fleet.status[0] == "lost"
    assert run.fleet.certificate.faults[0] == "robot 'r0' is lost"
    run.until(lambda: not run.fleet.controls[0].any(), seconds=1.2)
    run.finish()
    assert run.is_at(0, at["A"])
    assert run.fleet.certificate.holds
    assert run.least_gap() > 0


def test_one_wild_reading_is_ignored():
    run = Run(drawn(TWO_DOORS, ["aA"])[0])
    run.wait(2)
    run.step(sensor=lambda readings: [readings[0] + [3, 3, 1]])
    run.finish()
    assert run.statuses == [{"driving", "arrived"}]


def test_a_robot_without_readings_stops_and_waits_for_them():
    run, random = Run(drawn(TWO_DOORS, ["cC", "Aa"])[0]), np.random.default_rng(0)
    run.wait(2)
    run.wait(3, sensor=lambda readings: [None, readings[1]])
    assert run.fleet.status == ("stalled", "driving")
    assert not run.fleet.controls[0].any()
    run.finish(sensor=lambda readings: [None if random.random() < 0.2 else one for one in readings])
    assert run.least_gap() > 0


@pytest.mark.parametrize("moves_on", [True, False])
def test_the_others_go_round_a_robot_whose_readings_stop_for_good_in_a_door(moves_on):
    """Without readings, the fleet cannot tell whether it brakes as told or stands at once."""
    problem, at = drawn(TWO_DOORS, ["aA", "bb", "BB"])
    run = Run(problem)
    run.until_near(0, at["d"], 0.5)
    run.fleet.send(1, at["C"])
    run.fleet.send(2, at["a"])
    unseen = {"sensor": lambda readings: [None, *readings[1:]], "unreported": [] if moves_on else [0]}
    run.finish(slice(1, 3), **unseen)
    assert run.fleet.status[0] == "stalled"
    run.finish()
    assert run.is_at(0, at["A"])
    assert run.least_gap() > 0


def test_a_robot_whose_readings_jump_off_the_map_goes_on_once_they_are_back():
    problem, at = drawn(TWO_DOORS, ["aA"])
    run = Run(problem)
    run.wait(2)
    run.wait(40, sensor=lambda readings: [readings[0] + [1e6, -1e6, 0]])
    assert run.fleet.status == ("lost",)
    run.finish()
    assert run.is_at(0, at["A"])
    assert run.least_gap() > 0
