"""The certificate, on primitives that are written out here from the model's equations."""

import dataclasses
import json
import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import ccmrmp_fast as cc
from ccmrmp_fast import _core
from ccmrmp_fast._certify.replay import replayed
from legged_worlds import gap, head_on, team

G = np.array([0, 0, -9.81])
FLAT = cc.Terrain.flat((9, 3))


def state(x, y=1.0, vx=0.0, z=0.3):
    return np.array([x, y, z, vx, 0, 0])


def walk(a, b, duration):
    return np.array([0, duration, *a, *b, 0, 0, 0])


def push(a, force, duration, t):
    tau, lift = t / duration, 9.81 * np.asarray(force) * duration
    p = a[:3] + a[3:] * t + G * t**2 / 2 + lift * duration * (2 * tau**3 - tau**4) / 3
    return np.array([*p, *(a[3:] + G * t + lift * (2 * tau**2 - 4 * tau**3 / 3))])


def stance(phase, a, duration, height, forward):
    force = [forward, 0, 1.5 + 3 * (height - a[2] - a[5] * duration) / (9.81 * duration**2)]
    return np.array([phase, duration, *a, *push(a, force, duration, duration), *force])


def leaping(crouch=1.5, duration=0.24, forward=0.5, height=0.35, touchdown=0.35, root=1, rest=0.3):
    """From rest at x = 1: a walk, a leap that begins at x = 3, and a walk to rest at x = 7."""
    run_up = state(3, vx=1)
    up = stance(1, run_up - [0, 0, 0, 0, 0, crouch], duration, height, forward)
    lift_off = up[8:14]
    aloft = (lift_off[5] + root * np.sqrt(lift_off[5] ** 2 + 2 * 9.81 * (height - touchdown))) / 9.81
    across = np.array([2, aloft, *lift_off, *push(lift_off, np.zeros(3), 1, aloft), 0, 0, 0])
    down = stance(3, across[8:14], (duration + aloft + 0.25) // 0.03 * 0.03 - duration - aloft, rest, -0.5)
    return np.array(
        [walk(state(1), run_up, 3), up, across, down, walk(down[8:14] * [1, 1, 1, 1, 1, 0], state(7), 6)]
    )


def replay(*primitives, terrain=FLAT, trips=(((1, 1), (7, 1)),), **keys):
    return replayed(
        team(terrain, trips, **keys), [np.array(rows) for rows in primitives], _core.Deadline(math.inf)
    )


def edited(rows, row, column, change):
    rows[row, column] += change
    return rows


def bump(x, height):
    heights = FLAT.heights.copy()
    heights[19:22, round(x / 0.05)] = height
    return cc.Terrain(heights)


def test_samples_follow_the_equations():
    rows = leaping()
    (motion,), certificate = replay(rows, terrain=cc.Terrain.gap((9, 3), at=3.55, width=0.3))
    assert certificate.faults == ()
    t = 0.03 * np.arange(100)
    a0, a1 = 6 * 2 / 9 - 2 / 3, -6 * 2 / 9 + 4 / 3
    np.testing.assert_allclose(motion.states[:100, 0], 1 + a0 * t**2 / 2 + (a1 - a0) * t**3 / 18)
    np.testing.assert_allclose(motion.forces[:100, 0], 13 * (a0 + (a1 - a0) * t / 3), atol=1e-9)
    np.testing.assert_allclose(motion.forces[:100, 2], 13 * 9.81)
    for k in range(8):
        np.testing.assert_allclose(
            motion.states[100 + k], push(rows[1, 2:8], rows[1, 14:], 0.24, t[k]), atol=1e-9
        )
        peak = 4 * 13 * 9.81 * rows[1, 14:]
        np.testing.assert_allclose(motion.forces[100 + k], peak * k / 8 * (1 - k / 8), atol=1e-9)
    assert motion.phases[99:110].tolist() == [0] + [1] * 8 + [2] * 2
    assert certificate.min_clearance == pytest.approx(motion.states[:, 2].min() - 0.025)
    assert certificate.max_speed == pytest.approx(rows[1, 11])
    assert certificate.min_separation is None


@pytest.mark.parametrize(
    ("rows", "keys", "fault"),
    [
        ([walk(state(1), state(7), 11.97)], {}, "less than the nominal time"),
        ([walk(state(1), state(7), 12)], {"friction": 0.025}, "slips while walking"),
        ([walk(state(1), state(7), 12.01)], {}, "does not end on a step"),
        ([walk(state(1), state(7), 0)], {}, "moves in no time"),
        ([walk(state(1), state(7), -3)], {}, "duration"),
        ([walk(state(1), state(7), 1e9)], {}, "200,000 steps"),
        ([walk(state(1), state(np.nan), 12)], {}, "not finite"),
        (np.empty((0, 17)), {}, "no primitive"),
        ([walk(state(1.01), state(7), 12)], {}, "at its start"),
        ([walk(state(1, vx=0.1), state(7), 12)], {}, "begin at rest"),
        ([walk(state(1), state(7, vx=0.1), 12)], {}, "end at rest"),
        ([walk(state(1), state(6.89), 12)], {}, "in its goal"),
        ([walk(state(1), state(7, z=0.38), 12.3)], {}, "beyond max_reach"),
        ([walk(state(1), state(7, z=0.095), 12.3)], {}, "under min_clearance"),
        ([walk(state(1), state(4, 0.14), 9), walk(state(4, 0.14), state(7), 9)], {}, "not inside the map"),
        ([walk(state(1), state(4), 6), walk(state(4.01), state(7), 6)], {}, "where the last one ended"),
        ([walk(state(1), state(7), 12)], {"terrain": bump(4, np.nan)}, "no foothold"),
        (leaping(), {"terrain": bump(3.7, 0.55)}, "under min_clearance"),
        (leaping(), {"terrain": cc.Terrain.gap((9, 3), at=3.45, width=0.3)}, "no foothold"),
        (leaping(), {"max_speed": 1.7}, "faster than max_speed"),
        (leaping(), {"peak_force": 3.5}, "harder than peak_force"),
        (leaping(), {"friction": 0.12}, "slips in a leap"),
        (leaping(crouch=0.9), {}, "does not crouch"),
        (leaping(crouch=2.1), {}, "does not crouch"),
        (leaping(duration=0.26), {}, "stance outside"),
        (leaping(duration=0.11), {"peak_force": 9}, "stance outside"),
        (leaping(height=0.36), {}, "wrong height"),
        (leaping(touchdown=0.33), {}, "wrong height"),
        (leaping(rest=0.28), {}, "wrong height"),
        (leaping(touchdown=0.4, root=-1), {}, "on the way up"),
        (leaping(touchdown=0.4, root=-1), {"nominal_height": 0.35}, "less than its weight"),
        (edited(leaping(), 1, 14, 0.01), {}, "where its force takes it"),
        (edited(leaping(), 2, 16, 0.01), {}, "not ballistic"),
        (edited(leaping(), 0, 14, 0.01), {}, "force in a walk"),
        (edited(leaping(), 4, 7, 0.5), {}, "follow the ground"),
        (leaping()[[0, 1, 3, 4]], {}, "out of order"),
    ],
)
def test_each_broken_rule_is_named(rows, keys, fault):
    certificate = replay(rows, **keys)[1]
    assert not certificate
    assert fault in " ".join(certificate.faults)


def test_robots_cannot_pass_through_each_other_between_steps():
    trips = [((1, 1), (7, 1)), ((7.02, 1), (1.02, 1))]
    rows = [[walk(state(start[0]), state(goal[0]), 12)] for start, goal in trips]
    motions, certificate = replay(*rows, trips=trips, separation=0.01)
    assert abs(motions[0].states[:, 0] - motions[1].states[:, 0]).min() > 0.01
    assert "closer than the separation" in certificate.faults[0]


@pytest.mark.parametrize(("y", "holds"), [(1.7, True), (1.699, False)])
def test_a_robot_that_has_arrived_stays_solid_even_to_one_in_flight(y, holds):
    parked = [walk(state(3.7, y), state(3.7, y), 0)]
    certificate = replay(leaping(), parked, trips=[((1, 1), (7, 1)), ((3.7, y), (3.7, y))])[1]
    assert (certificate.holds, certificate.min_separation) == (holds, pytest.approx(y - 1))


@pytest.mark.parametrize("suffix", ["json", "npz"])
def test_a_saved_plan_is_certified_again(tmp_path, suffix):
    problem = gap(0.4)
    plan = cc.solve(problem)
    plan.save(tmp_path / f"plan.{suffix}")
    assert vars(cc.verify(problem, cc.load_plan(tmp_path / f"plan.{suffix}"))) == vars(plan.certificate)
    assert not cc.verify(gap(0.8), plan)


@pytest.mark.parametrize("key", ["states", "phases", "yaw", "pitch", "forces"])
def test_samples_must_be_those_of_the_primitives(key):
    plan = cc.solve(problem := head_on())
    values = getattr(plan.robots[1], key).copy()
    values[20] += 1 if key == "phases" else 1e-4
    forged = dataclasses.replace(
        plan, robots=(plan.robots[0], dataclasses.replace(plan.robots[1], **{key: values}))
    )
    assert cc.verify(problem, forged).faults == (f"robot 'r1' has {key} that its primitives do not give",)


def test_plans_for_something_else_do_not_hold():
    plan = cc.solve(problem := head_on())
    for misfit in ({"robots": plan.robots[:1]}, {"dt": 0.02}, {"status": "timeout", "robots": ()}):
        assert not cc.verify(problem, dataclasses.replace(plan, **misfit))


@pytest.mark.parametrize("damage", [0.2, -1, 1e308, -np.inf])
def test_no_damaged_number_goes_unnoticed(damage):
    for row in range(5):
        for column in range(2, 17):
            assert not replay(edited(leaping(), row, column, damage))[1], (row, column)


def test_the_quad_sdk_export_has_pose_twist_and_phase_by_index(tmp_path):
    plan = cc.solve(team(cc.Terrain.step((7, 4), at=3.5, height=0.2), [((1, 1), (6, 3)), ((1, 3), (6, 1))]))
    cc.export(plan, tmp_path / "body.json", format="quad-sdk")
    document = json.loads((tmp_path / "body.json").read_text())
    for body, motion in zip(document["robots"], plan.robots, strict=True):

        def column(part, key, body=body):
            return np.array([list(state[part][key].values()) for state in body["states"]])

        assert body["plan_indices"] == list(range(len(motion.states)))
        assert body["primitive_ids"] == motion.phases.tolist()
        assert np.array_equal(
            np.hstack([column("pose", "position"), column("twist", "linear")]), motion.states
        )
        turns = Rotation.from_quat(column("pose", "orientation"))
        expected = Rotation.from_euler("ZY", np.stack([motion.yaw, motion.pitch], axis=1))
        assert (turns.inv() * expected).magnitude().max() < 1e-9
        rates = (turns[:-2].inv() * turns[2:]).as_rotvec() / 0.06
        np.testing.assert_allclose(column("twist", "angular")[1:-1], rates, atol=0.03)
