"""Plans that break one rule each, in any unit of length and at any origin."""

import dataclasses

import numpy as np
import pytest

import ccmrmp_fast as cc
from scripted import aimed, changed, driven, parked, plan_of, steered, straight, through

ROOM = cc.Workspace([0, 0], [20, 20], obstacles=[cc.Box([10, 15], [0.02, 4])])
QUIET = {"process_std": 1e-3, "sensor_std": 1e-3, "start_std": 1e-3, "radius": 0.1, "max_speed": 10}
TOUR = [(0, 0.5)] * 5 + [(0.5, -0.5)] * 20 + [(-0.5, 0.5)] * 20


def faults(problem, plan):
    certificate = cc.verify(problem, plan)
    assert certificate.holds == (not certificate.faults)
    return "\n".join(certificate.faults)


def mixed_team(unit=1.0, origin=0.0):
    """Three models, each driven right at its limits."""
    sizes = {"radius": 0.2, "goal_radius": 0.75, "max_accel": 0.5, "process_std": 0.05, "sensor_std": 0.05}
    keys = {key: unit * value for key, value in sizes.items()} | {"start_std": 0.1 * unit}
    a, b, c = (
        cc.Robot(
            start := origin + unit * np.array([2.1, y]), start, model=model, max_speed=speed * unit, **keys
        )
        for y, model, speed in [(2, "single_integrator", 1), (5, "double_integrator", 1), (12, "unicycle", 2)]
    )
    paths = [
        through(a, a.start + unit * np.arange(31)[:, None] * [0.2, 0.01]),
        driven(b, unit * np.array([(0.5, 0.1)] * 10 + [(-0.5, -0.1)] * 10)),
        steered(c, np.array(TOUR) * [unit, 1]),
    ]
    return aimed(cc.Problem(cc.Workspace([origin] * 2, [origin + 20 * unit] * 2), [a, b, c]), paths)


@pytest.fixture(params=[(1, 0), (1000, 0), (1e-3, 0), (1, 1e6), (1000, -1e9)], ids=str)
def frame(request):
    return request.param


def test_a_sound_plan_has_the_same_certificate_in_every_frame(frame):
    assert faults(*mixed_team(*frame)) == ""
    assert cc.verify(*mixed_team(*frame)).max_risk == pytest.approx(
        cc.verify(*mixed_team()).max_risk, rel=1e-5
    )


@pytest.mark.parametrize("robot", range(3))
def test_a_state_moved_by_a_micrometre(frame, robot):
    problem, plan = mixed_team(*frame)
    for step, complaint in [(0, "does not begin at its start"), (7, "state at step 7 that does not follow")]:
        states = plan.robots[robot].states.copy()
        states[step, 1] += 1e-6 * frame[0]
        assert complaint in faults(problem, changed(plan, robot, states=states))


@pytest.mark.parametrize(
    ("robot", "limit"),
    [
        (0, "max_speed"),
        (1, "max_speed"),
        (1, "max_accel"),
        (2, "max_speed"),
        (2, "max_accel"),
        (2, "max_turn_rate"),
    ],
)
def test_a_limit_exceeded_by_a_millionth(frame, robot, limit):
    problem, plan = mixed_team(*frame)
    team = list(problem.robots)
    team[robot] = dataclasses.replace(team[robot], **{limit: getattr(team[robot], limit) * (1 - 1e-6)})
    assert faults(dataclasses.replace(problem, robots=team), plan).startswith(
        f"robot 'r{robot}' exceeds {limit}"
    )


def test_a_linear_model_has_a_limit_for_each_input():
    robot = cc.Robot([2, 2], [4, 3], model="linear", A=np.eye(2), B=0.2 * np.eye(2), max_control=[1, 0.4])
    problem = cc.Problem(ROOM, [robot])
    assert faults(problem, straight(problem, 13)) == ""
    assert "exceeds max_control 0.4" in faults(problem, straight(problem, 12))


def test_headings():
    problem, plan = mixed_team()
    headings = plan.robots[2].headings
    assert faults(problem, changed(plan, 2, headings=headings + 2 * np.pi * (np.arange(46) % 2))) == ""
    assert "begins with heading" in faults(problem, changed(plan, 2, headings=headings + 0.01))
    crabbing = np.where(np.arange(46) == 25, headings + 0.01, headings)
    assert "along its heading at step 25" in faults(problem, changed(plan, 2, headings=crabbing))
    backwards = steered(problem.robots[2], [(-0.5, 0), (0.5, 0)])
    assert "along its heading at step 1" in faults(*aimed(problem, [*plan.robots[:2], backwards]))


def test_a_robot_that_does_not_stop():
    problem, plan = mixed_team()
    rolling = driven(problem.robots[1], plan.robots[1].controls[:-1])
    assert "does not end at rest" in faults(*aimed(problem, [plan.robots[0], rolling, plan.robots[2]]))


def test_a_gain_that_the_problem_gives_must_be_used():
    problem = cc.Problem(ROOM, [cc.Robot([2, 2], [4, 2], gain=2 * np.eye(2))])
    plan = straight(problem, 10)
    assert faults(problem, plan) == ""
    assert "does not use the gain" in faults(problem, changed(plan, 0, gain=2.1 * np.eye(2)))


@pytest.mark.parametrize("wait", [0, 15, 16, 200])
def test_contacts_between_steps(wait):
    def dash(robot):
        return through(robot, [robot.start] * (wait + 1) + [robot.goal])

    when = f"between steps {wait} and {wait + 1}"
    a, b = cc.Robot([2, 2], [3, 2], **QUIET), cc.Robot([3, 2], [2, 2], **QUIET)
    problem = cc.Problem(ROOM, [a, b])
    assert faults(problem, plan_of(problem, [dash(a), dash(b)])) == f"robot 'r0' runs into robot 'r1' {when}"
    b = cc.Robot([2.5, 2.19], [2.5, 2.19], **QUIET)
    problem = cc.Problem(ROOM, [a, b])
    assert (
        faults(problem, plan_of(problem, [dash(a), parked(b, 0)]))
        == f"robot 'r0' runs into robot 'r1' {when}"
    )
    problem = cc.Problem(ROOM, [a], traffic=[cc.Traffic(b.start, np.zeros((2, 2)), 0.1, "cart")])
    assert faults(problem, plan_of(problem, [dash(a)])) == f"robot 'r0' runs into traffic 'cart' {when}"
    a = cc.Robot([9.5, 15], [10.5, 15], **QUIET)
    problem = cc.Problem(ROOM, [a])
    assert f"an obstacle or the workspace's edge {when}" in faults(problem, plan_of(problem, [dash(a)]))


def test_a_detour_that_clips_an_obstacle_although_its_chord_is_clear():
    robot = cc.Robot([9.5, 12], [10.5, 12], **QUIET)
    problem = cc.Problem(ROOM, [robot])
    path = through(robot, [[9.5, 12], [9.5, 13.5], [10.5, 13.5], [10.5, 12]])
    assert "between steps 1 and 2" in faults(problem, plan_of(problem, [path]))


def test_a_robot_driven_through_a_parked_one():
    problem = cc.Problem(ROOM, [cc.Robot([2, 2], [18, 2]), cc.Robot([16, 3], [16, 2])])
    certificate = cc.verify(problem, straight(problem, [80, 5]))
    assert (certificate.holds, certificate.worst_step) == (False, 70)
    assert certificate.max_risk_by_robot.min() > 0.7


def test_leaving_a_workspace_without_walls_and_stopping_short():
    robot = cc.Robot([0.1, 2], [0.1, 2])
    problem = cc.Problem(dataclasses.replace(ROOM, walls=False), [robot])
    outing = through(robot, [[0.1, 2], [-0.1, 2], [0.1, 2]])
    assert "leaves the workspace by 0.1" in faults(problem, plan_of(problem, [outing]))
    astray = through(robot, np.linspace([0.1, 2], [0.8, 2], 8))
    assert "ends in its goal with probability 0." in faults(problem, plan_of(problem, [astray]))


def test_a_link_out_of_range():
    robots = [cc.Robot([2, 2], [2, 2]), cc.Robot([3, 2], [9, 2])]
    problem = cc.Problem(ROOM, robots, cooperative=cc.Cooperative(2.5, 0.1))
    assert faults(problem, straight(problem, 30, links=[[1, 0, 1]])) == ""
    assert "at step 20, but p_safe" in faults(problem, straight(problem, 30, links=[[20, 0, 1]]))


def test_an_unstable_motion_that_no_sensor_sees():
    robot = cc.Robot(
        [0, 0], [0, 0], model="linear", A=3 * np.eye(2), B=np.eye(2), max_control=1, sensing="none"
    )
    problem = cc.Problem(cc.Workspace([-1, -1], [1, 1]), [robot])
    plan = plan_of(problem, [parked(robot, 900)])
    assert "grows without bound" in faults(problem, plan)
    with pytest.raises(cc.ProblemError, match="strays without bound"):
        cc.simulate(problem, plan, 100)


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ({"states": np.zeros((3, 4))}, "3 states and 45 controls"),
        ({"states": np.zeros((46, 2))}, "states of 2 and controls of 2"),
        ({"states": np.zeros(46)}, "must be a matrix"),
        ({"states": None}, "0 states"),
        ({"states": "text"}, "must be a matrix"),
        ({"states": np.full((46, 4), np.nan)}, "not finite"),
        ({"controls": np.full((45, 2), 1e300)}, "not finite"),
        ({"gain": np.eye(2)}, "2 × 2 gain"),
        ({"gain": -np.ones((2, 4))}, "does not stabilise"),
        ({"headings": None}, "0 headings"),
        ({"fixes": [46]}, "fix at step 46"),
        ({"fixes": [2**32 + 1]}, "whole numbers"),
        ({"fixes": [1.5]}, "whole numbers"),
        ({"links": [[0, 0, 1]]}, "step must be 1 to 45"),
        ({"links": [[1, 0, 3]]}, "two different robots"),
        ({"links": [[1, -1, 0]]}, "two different robots"),
        ({"links": [[1, 1, 1]]}, "two different robots"),
        ({"links": [[1, 0]]}, "a step and two robots"),
        ({"dt": 0.1}, "dt 0.1"),
        ({"robots": (), "status": "timeout"}, "no robots.*timeout"),
        ({"robots": (None,) * 3}, "must be a RobotPlan"),
        ({"robots": (None,)}, "has 1 robots"),
    ],
)
def test_a_plan_that_does_not_fit(fields, complaint):
    problem, plan = mixed_team()
    problem = dataclasses.replace(problem, cooperative=cc.Cooperative(5, 0.1))
    whole = hasattr(plan, next(iter(fields)))
    plan = dataclasses.replace(plan, **fields) if whole else changed(plan, 2, **fields)
    with pytest.raises(cc.ProblemError, match=complaint) as refusal:
        cc.simulate(problem, plan)
    assert faults(problem, plan) == str(refusal.value)
    assert cc.verify(problem, plan).max_risk == 1


def test_links_need_a_cooperative_problem():
    problem, plan = mixed_team()
    assert "allows none" in faults(problem, dataclasses.replace(plan, links=[[1, 0, 1]]))
