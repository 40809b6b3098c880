"""Proofs by simulated runs: their bounds, their honesty, and what they refuse."""

import dataclasses
import math

import numpy as np
import pytest
from scipy.stats import beta, binom, norm

import ccmrmp_fast as cc
from ccmrmp_fast import _core
from ccmrmp_fast._plan.core_plan import native_plan
from ccmrmp_fast._planners.improve import improve
from real_robots import CAR, CART, EXACT, motion, staged

ROOM = cc.Workspace([0, 0], [9, 9])


@pytest.mark.parametrize("runs", [1, 16, 1000, 10**6, 10**9])
@pytest.mark.parametrize("doubt", [0.06, 1e-4, 1e-13])
def test_clopper_pearson_bounds_are_scipys_rounded_up(runs, doubt):
    for failures in {0, 1, min(runs // 3, 5000), min(runs - 1, 20)} - {runs}:
        exact = beta.isf(doubt, failures + 1, runs - failures)
        assert exact * (1 - 1e-8) <= _core.clopper_pearson_upper(failures, runs, doubt) <= exact * (1 + 1e-7)
    assert _core.clopper_pearson_upper(runs, runs, doubt) == 1


def beside_a_wall(risk, count, **keys):
    """A car that only turns its wheels, each plan by another angle. Its risk is that of its start alone."""
    car = CAR | EXACT | {"start_std": 0.1, "goal_radius": 2}
    start = [4, 0.3 + 0.1 * norm.isf(risk), 0]
    problem, plan = staged(ROOM, [motion(car, start, [(0, 0.01, 1)], 0.1)], 0.1, **keys)
    paths = (
        dataclasses.replace(plan.robots[0], controls=np.array([[0, angle]]))
        for angle in np.linspace(0, 0.1, count)
    )
    return problem, [dataclasses.replace(plan, robots=(path,)) for path in paths]


@pytest.mark.parametrize("budgets", [{"p_safe": 0.8}, {"p_safe": 0.5, "p_mission": 0.8}])
def test_a_risk_just_over_the_budget_is_accepted_no_more_often_than_the_confidence_allows(budgets):
    """With a low confidence, so that false claims can be seen. Each solve tries three plans."""
    solves, confidence, risk = 400, 0.2, 0.2002
    problem, plans = beside_a_wall(risk, 3 * solves, **budgets)
    proofs = [
        cc.Certificate(
            *_core.certify(
                problem._native, native_plan(problem, plan), 1, _core.Deadline(math.inf), i % 3, confidence
            ).fields()
        )
        for i, plan in enumerate(plans)
    ]
    accepted = np.reshape([proof.holds for proof in proofs], (solves, 3)).any(1).sum()
    false = np.reshape([proof.mission_risk < risk for proof in proofs], (solves, 3)).any(1).sum()
    # The risk is one of four claims, and so has a quarter of the doubt.
    assert 0 < accepted <= false <= binom.isf(1e-4, solves, (1 - confidence) / 4)


def test_at_the_default_confidence_half_the_budget_is_proved_and_the_whole_never():
    for risk, least, most in [(0.05, 0.95, 1), (0.1001, 0, 0)]:
        problem, plans = beside_a_wall(risk, 100, p_mission=0.9)
        proofs = [cc.verify(problem, plan, threads=1) for plan in plans]
        assert least <= np.mean([proof.holds for proof in proofs]) <= most
        assert min(proof.mission_risk for proof in proofs) > risk
        assert len({proof.mission_risk for proof in proofs}) > 10  # each plan has noise of its own


def test_without_failures_the_bound_is_the_closed_form():
    problem, (plan,) = beside_a_wall(1e-12, 1, p_safe=0.99)
    proof = cc.verify(problem, plan)
    assert (proof.holds, proof.method, proof.confidence, proof.worst_step) == (
        True,
        "statistical",
        0.999,
        None,
    )
    doubt = 0.001 / 2 / 2 / 4  # the first attempt, its first round, and four claims
    assert proof.mission_risk == pytest.approx(1 - doubt ** (1 / proof.runs)) == proof.max_risk
    assert proof.min_goal_probability == pytest.approx(1 - proof.max_risk)


def test_what_a_later_attempt_proves_verify_never_refuses(tmp_path):
    problem, plans = beside_a_wall(0.072, 60, p_mission=0.9)
    accepted = 0
    for plan in plans:
        late = cc.Certificate(False, 1, 0, method="statistical", confidence=0.999, attempt=30)
        proof = cc.verify(problem, dataclasses.replace(plan, certificate=late))
        assert proof.attempt == 30
        if proof:
            accepted += 1
            assert cc.verify(problem, plan)
            dataclasses.replace(plan, certificate=proof).save(tmp_path / "plan.json")
            assert cc.verify(problem, cc.load_plan(tmp_path / "plan.json")).mission_risk == proof.mission_risk
    assert 5 < accepted < 55


def test_a_plan_cannot_lower_the_confidence_at_which_it_is_verified():
    problem, plans = beside_a_wall(0.105, 100, p_mission=0.9)
    lax = cc.Certificate(True, 0, 1, method="statistical", confidence=1e-9)
    plans = [dataclasses.replace(plan, certificate=lax) for plan in plans]
    assert not any(cc.verify(problem, plan, threads=1) for plan in plans)
    assert any(cc.verify(problem, plan, threads=1, confidence=1e-9) for plan in plans)
    strict = dataclasses.replace(plans[0], certificate=dataclasses.replace(lax, confidence=0.99999))
    assert cc.verify(problem, strict).confidence == 0.99999


@pytest.mark.parametrize("stride", [0.4, 3])
@pytest.mark.parametrize("wheeled", [False, True])
def test_traffic_with_a_constant_error_that_passes_between_two_steps_is_covered(wheeled, stride):
    """An exact robot stands beside its lane, so the risk is one normal tail."""
    risk, std = 0.02, 0.02
    lane = [[4 + stride * (step - 1.5), 4.5 + std * norm.isf(risk)] for step in range(4)]
    traffic = [cc.Traffic(lane, std**2 * np.eye(2), 0.25)]
    if wheeled:
        still = motion({"model": "differential_drive", "radius": 0.25} | EXACT, [4, 4, 0], [], 0.2)
    else:
        robot = cc.Robot([4, 4], [4, 4], radius=0.25, clipped=True, process_std=0, start_std=0)
        still = robot, cc.RobotPlan("a", np.array([[4.0, 4]]), np.empty((0, 2)), np.eye(2))
    problem, plan = staged(ROOM, [still], 0.2, traffic=traffic, p_mission=0.99)
    proof = cc.verify(problem, plan)
    assert not proof
    assert proof.mission_risk > risk
    assert cc.simulate(problem, plan, 20_000).mission_collision_rate == pytest.approx(2 * risk, rel=0.15)


def test_a_robot_that_still_brakes_at_the_last_step_is_followed_until_it_stands():
    """The plan brakes at the limit, toward a wall. A wait at its end changes nothing that the robot does."""
    keys = CART | EXACT | {"max_accel": 0.3, "slip": 0.1, "goal_radius": 1}
    robot, path = motion(keys, [1, 4, 0], [(1.1, 0, 40)], 0.1, share=1)
    waiting = dataclasses.replace(
        path,
        states=np.pad(path.states, [(0, 40), (0, 0)], "edge"),
        controls=np.pad(path.controls, [(0, 40), (0, 0)]),
    )
    room = cc.Workspace([0, 0], [path.states[-1, 0] + 0.95, 9])
    short, long = (staged(room, [(robot, one)], 0.1, p_mission=0.975) for one in (path, waiting))
    rates = cc.simulate(*long, 5000).collision_rate_by_step
    assert rates[len(path.controls)] < 0.02 < 0.025 < rates[-1]
    assert cc.simulate(*short, 5000).mission_collision_rate == pytest.approx(rates[-1], rel=0.02)
    assert cc.verify(*short).mission_risk > rates[-1]


def test_whole_turns_added_to_a_heading_do_not_round_its_noise_away():
    keys = {"model": "differential_drive", "body": [[0, -0.2], [2, -0.2], [2, 0.2], [0, 0.2]]}
    robot, path = motion(keys | {"start_std": 0.001, "heading_std": 0.005}, [4, 0.25, -0.02], [], 0.2)
    for turns, words in [(2**10, "may have risk"), (2**46, "has a heading of size")]:
        turned = dataclasses.replace(path, states=path.states + np.array([0, 0, 2 * np.pi * turns]))
        assert words in cc.verify(*staged(ROOM, [(robot, turned)], 0.2, p_mission=0.99)).faults[0]
    for key in ("heading", "goal_heading"):
        with pytest.raises(cc.ProblemError, match=f"{key} is 1e.12, but must be within"):
            cc.Problem(ROOM, [cc.Robot([4, 4], [5, 5], **keys, **{key: 1e12})])


def test_the_first_plan_is_kept_if_the_proof_of_an_improved_one_runs_out_of_time(monkeypatch):
    places = 3 * np.exp(1j * np.pi / 3 * np.arange(6))
    robots = [
        cc.Robot([4 + z.real, 4 + z.imag], [4 - z.real, 4 - z.imag], model="differential_drive")
        for z in places
    ]
    problem, certify, runs, limits = cc.Problem(ROOM, robots), _core.WheeledTeam.certify, [], []
    first = cc.solve(problem)

    def in_time_once(team, plan, attempt):
        if attempt > first.certificate.attempt:
            limits.append(runs[0].deadline.limit)
            runs[0].deadline.reset(0)
        return certify(team, plan, attempt)

    def stop_once_improved(team, groups, run):
        runs.append(run)
        with run.until(lambda: run.counts["improvements"] > 0):
            return improve(team, groups, run)

    monkeypatch.setattr(_core.WheeledTeam, "certify", in_time_once)
    monkeypatch.setattr("ccmrmp_fast._solve.improve_paths", stop_once_improved)
    plan = cc.solve(problem, improve=30, time_limit=60)
    assert limits == [60]
    assert (plan.status, plan.flowtime) == ("solved", first.flowtime)


def test_a_plan_of_no_steps_has_no_risk_at_a_step():
    plan = cc.solve(cc.Problem(ROOM, [cc.Robot([4, 4], [4, 4], model="differential_drive")]))
    assert (plan.status, plan.certificate.risk_by_step.tolist(), plan.certificate.max_risk) == (
        "solved",
        [0],
        0,
    )


def two_carts(**keys):
    """The second passes a post too closely."""
    legs = [(1, 0, 25)]
    room = dataclasses.replace(ROOM, obstacles=[cc.Sphere([2.6, 5.33], 0.1)])
    return staged(room, [motion(CART, [1, y, 0], legs, 0.1) for y in (2, 5)], 0.1, **keys)


def test_the_proof_names_who_failed_and_where_on_any_number_of_threads():
    problem, plan = two_carts(p_mission=0.99)
    one, three = (
        _core.certify(problem._native, native_plan(problem, plan), threads, _core.Deadline(math.inf))
        for threads in (1, 3)
    )
    assert one.failed_robots == [1]
    assert one.worst_step_by_robot[0] == -1
    assert abs(plan.robots[1].states[one.worst_step_by_robot[1], 0] - 2.6) < 0.55
    np.testing.assert_equal(three.fields(), one.fields())
    proof, found = cc.verify(problem, plan), cc.simulate(problem, plan, 5000)
    assert "may have risk" in proof.faults[-1]
    assert (found.mission_collision_rate_by_robot < proof.mission_risk_by_robot).all()
    assert (found.collision_rate_by_step[1:] < proof.risk_by_step[1:]).all()


def test_a_goal_heading_is_part_of_the_goal():
    robot, path = motion(CART, [1, 2, 0], [(1, 0, 10)], 0.1)
    for heading, holds in [(2 * np.pi, True), (0.2, False)]:
        proof = cc.verify(*staged(ROOM, [(dataclasses.replace(robot, goal_heading=heading), path)], 0.1))
        assert proof.holds == holds
    assert "in its goal with probability" in proof.faults[0]


@pytest.mark.parametrize(
    ("keys", "change", "words"),
    [
        (CART, {"max_speed": 0.99}, "exceeds max_speed 0.99 by 0.01"),
        (CART, {"max_reverse": 0}, "exceeds max_reverse 0 by"),
        (CART, {"max_accel": 1}, "exceeds max_accel 1 by 0.05 at step 0"),
        (CART, {"max_turn_rate": 0.4}, "exceeds max_turn_rate 0.4 by 0.1"),
        (CART, {"max_turn_accel": 2}, "exceeds max_turn_accel 2 by 0.8"),
        (CAR, {"max_steer": 0.4}, "exceeds max_steer 0.4"),
        (CAR, {"max_steer_rate": 1}, "exceeds max_steer_rate 1 by 0.05"),
        (CAR, {"wheelbase": 0.8001}, "does not follow from its control"),
        (CART, {"heading": 1e-6}, "does not begin at its start"),
        (CART, {"start": [3, 3 + 1e-6]}, "does not begin at its start"),
    ],
)
def test_each_motion_rule_is_checked(keys, change, words):
    robot, path = motion(keys, [3, 3, 0], [(1, 0.5, 14), (-0.3, 0, 16)], 0.1)
    assert cc.verify(*staged(ROOM, [(robot, path)], 0.1))
    proof = cc.verify(*staged(ROOM, [(dataclasses.replace(robot, **change), path)], 0.1))
    assert not proof
    assert words in proof.faults[0]


def test_a_plan_must_stop_in_time_and_stay_in_bounds():
    robot, path = motion(CART, [3, 3, 0], [(1, 0, 20)], 0.1)
    cut = dataclasses.replace(path, states=path.states[:16], controls=path.controls[:15])
    assert (
        "exceeds max_accel 1.5 by 8.5 at step 15" in cc.verify(*staged(ROOM, [(robot, cut)], 0.1)).faults[0]
    )
    for edge, holds in [(path.states[-1, 0] + 1e-3, True), (path.states[-1, 0] - 1e-3, False)]:
        proof = cc.verify(*staged(cc.Workspace([0, 0], [edge, 9], walls=False), [(robot, path)], 0.1))
        assert proof.holds == holds
    assert "leaves the workspace" in proof.faults[0]


def test_a_budget_that_takes_too_many_runs_is_said_to():
    robot = cc.Robot([2, 4], [7, 4], clipped=True, process_std=0.01, sensor_std=0.01, start_std=0.01)
    plan = cc.solve(cc.Problem(ROOM, [robot], p_safe=0.9999999), time_limit=2)
    assert plan.status == "timeout"
    assert "proving p_safe 0.9999999 with confidence 0.999 takes 12" in plan.reason
    assert "do not fit in the time limit" in plan.reason
    problem, (plan,) = beside_a_wall(1e-20, 1, p_mission=1 - 1e-10)
    assert "but the limit is 1000000000" in cc.verify(problem, plan).faults[0]
    with pytest.raises(cc.ProblemError, match="confidence"):
        cc.verify(problem, plan, confidence=1)
