"""Pickles, bad input, threads and the certificate."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import ccmrmp_fast as cc
import real_robots
from fleet_runs import CART, Run, drawn

FLOOR = """
###########
#a...#...A#
#b...d...B#
#c...#...C#
#.........#
###########
"""
DISC = {
    "model": "double_integrator",
    "clipped": True,
    "max_accel": 1.5,
    "process_std": 0.01,
    "sensor_std": 0.02,
    "start_std": 0.02,
}


def mixed():
    return drawn(FLOOR, ["aC", "bB", "Ad", "Ca"], keys=[CART, DISC, CART, CART])


def test_a_fleet_that_is_pickled_again_and_again_gives_the_same_controls():
    problem, at = mixed()
    kept, restarted, random = Run(problem), Run(problem), np.random.default_rng(0)
    for step in range(400):
        stalled = [0] if 20 < step < 130 else [2] * (step % 50 < 5)
        for run in (kept, restarted):
            run.step(stalled=stalled)
        for robot in np.flatnonzero(kept.fleet.arrived):
            goal = at[random.choice(list("abcdABC"))]
            for run in (kept, restarted):
                run.fleet.send(robot, goal)
        if step % 23 == 0:
            restarted.fleet = pickle.loads(pickle.dumps(restarted.fleet))
        assert np.array_equal(kept.fleet.controls, restarted.fleet.controls), step
        assert kept.fleet.status == restarted.fleet.status
    assert all("arrived" in seen for seen in kept.statuses)


@pytest.mark.parametrize("damage", [lambda saved: saved[:-9], lambda saved: b"\x07" + saved[1:]])
def test_a_saved_fleet_that_is_cut_short_or_of_another_format_is_refused(damage):
    state = cc.Fleet(mixed()[0]).__getstate__()
    with pytest.raises(cc.ProblemError, match="damaged, or is from another version"):
        cc.Fleet.__new__(cc.Fleet).__setstate__(state | {"core": damage(state["core"])})


GOOD = [[1.5, 1.5, 0], [1.5, 2.5, 0, 0], [9.5, 1.5, 0], [9.5, 3.5, 0]]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda fleet: fleet.advance([*GOOD[:3], [9, np.nan, 0]]), "that of robot 'r3' is .* must be finite"),
        (lambda fleet: fleet.advance([*GOOD[:3], [9, 3]]), "that of robot 'r3' is .* must be 3 numbers"),
        (lambda fleet: fleet.advance(np.zeros((4, 3))), "that of robot 'r1' is .* must be 4 numbers"),
        (lambda fleet: fleet.advance(GOOD[:3]), "readings has 3 entries, but needs 4"),
        (lambda fleet: fleet.advance(None), "readings is None, but must be a list"),
        (lambda fleet: fleet.advance(GOOD, stalled=[0, 4]), "stalled: robot is 4"),
        (lambda fleet: fleet.advance(GOOD, stalled=["r9"]), "stalled: robot is 'r9'"),
        (lambda fleet: fleet.advance(GOOD, stalled="r1"), "stalled is 'r1', but must be a list"),
        (lambda fleet: fleet.advance(GOOD, stalled=np.ones(4, bool)), "stalled: robot is True"),
        (lambda fleet: fleet.advance(GOOD, offsets=[[0, 0]]), "offsets has 1 entries, but needs 0"),
        (lambda fleet: fleet.send(-1, [2, 2]), "robot is -1"),
        (lambda fleet: fleet.send(0, [2, np.inf]), "goal is .* must be finite"),
        (lambda fleet: fleet.send(0, [2, 2, 0]), "goal is .* must be 2 numbers"),
        (lambda fleet: fleet.send(0, [2, 2], np.nan), "goal_heading is nan"),
        (lambda fleet: fleet.send(1, [2, 2], 0), "robot 'r1' is a double_integrator"),
        (lambda fleet: fleet.send(0, [5.5, 1.5]), "cannot get to its goal"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(call, message):
    fleet = cc.Fleet(mixed()[0])
    before = fleet.__getstate__()["core"]
    with pytest.raises(cc.ProblemError, match=message):
        call(fleet)
    assert fleet.__getstate__()["core"] == before


def test_goals_may_come_from_another_thread():
    problem, at = drawn(FLOOR, ["aA", "cC"])
    run = Run(problem)
    with ThreadPoolExecutor(1) as pool:
        sent = pool.submit(lambda: [run.fleet.send(0, at[name]) for name in "BbAd" * 10])
        run.wait(4)
        sent.result()
    run.finish()
    assert run.is_at(0, at["d"])


def test_the_tolerance_is_no_more_than_the_room_that_exact_robots_keep():
    problem, _ = drawn(FLOOR, ["aC", "bB", "Ac", "Ca"], keys=CART | real_robots.EXACT, scale=0.8)
    run, tolerances = Run(problem), []
    while not run.fleet.arrived.all():
        certificate = run.fleet.certificate
        assert certificate.holds
        assert certificate.error.max() < 1e-9
        tolerances.append(certificate.tolerance.min())
        run.step(stalled=[0] * (15 < len(tolerances) < 50))
    assert 0 < 0.7 * min(tolerances) < run.least_gap() < 0.1  # a reference cuts its corners a little


def test_the_certificate_fails_for_a_robot_that_is_put_onto_another():
    run = Run(drawn(FLOOR, ["aa", "bb"])[0])
    run.plants._wheels.poses[0] = run.plants.poses[1] + [0.2, 0, 0]
    run.wait(1)
    assert "robot 'r1' shares floor with another" in run.fleet.certificate.faults
    assert not run.fleet.certificate
    assert not run.fleet.controls.any()
