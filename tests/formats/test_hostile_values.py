"""Any value in any argument gives a result or a ProblemError: no other exception, warning or crash."""

import contextlib
import dataclasses
import inspect
import math

import numpy as np
import pytest

import ccmrmp_fast as cc
import file_examples as examples

ODD = [
    *(
        None,
        True,
        0,
        -1,
        1e-300,
        1e15,
        1e308,
        10**400,
        math.nan,
        -math.inf,
        1j,
        "",
        "x\0",
        "\ud800",
        b"1",
        object(),
    ),
    *([], {}, [[]], [None], [1, [2]], [1, math.nan], [1e15, -1e15], [1.0] * 40, ["1", "2"]),
    *(np.zeros((2, 2)), np.full((2, 2), 1e15), np.ones((2, 2, 2)), np.zeros((0, 2)), np.array(1.0)),
    *(
        np.eye(4, dtype=np.float32)[::2, ::2],
        np.arange(1, 5, dtype=np.float16)[::-2],
        np.array([1, 2], ">i2"),
    ),
]
EYE = np.eye(2)
ROOM = cc.Workspace([0, 0], [6, 6])
TRIP = {"start": [1, 1], "goal": [3, 2]}
LINEAR = TRIP | {"model": "linear", "A": EYE, "B": EYE / 5, "max_control": 1}
GROUND = cc.Terrain(np.zeros((21, 21)), 0.25)
pytestmark = pytest.mark.filterwarnings("error")


def in_room(*, workspace=ROOM, robot=None, **keys):
    return cc.Problem(workspace, [robot or cc.Robot(**TRIP)], **keys)


def around(shape):
    return in_room(workspace=dataclasses.replace(ROOM, obstacles=[shape]))


def try_each_argument(function, good, then=lambda result: None):
    then(function(**good))
    refused = 0
    for name in inspect.signature(function).parameters:
        for value in ODD:
            try:
                then(function(**good | {name: value}))
            except cc.ProblemError:
                refused += 1
            except Exception as error:
                raise AssertionError(f"with {name}={value!r}") from error
    assert refused


@pytest.mark.parametrize(
    ("kind", "good", "to_problem"),
    [
        (cc.Box, {"center": [4, 4], "size": [1, 1]}, around),
        (cc.Sphere, {"center": [4, 4], "radius": 1}, around),
        (cc.Polygon, {"vertices": [[4, 4], [5, 4], [5, 5]]}, around),
        (
            cc.GridMap,
            {"blocked": np.eye(6)[::-1] * np.eye(6)[0]},
            lambda m: in_room(workspace=cc.Workspace(map=m)),
        ),
        (cc.Workspace, {"min": [0, 0], "max": [6, 6]}, lambda w: in_room(workspace=w)),
        (cc.Robot, TRIP | {"model": "unicycle"}, lambda r: in_room(robot=r)),
        (cc.Robot, LINEAR, lambda r: in_room(robot=r)),
        (cc.Cooperative, {"range": 2, "std": 0.1}, lambda c: in_room(cooperative=c)),
        (
            cc.Traffic,
            {"positions": [5, 5], "covariances": EYE / 99, "radius": 0.2},
            lambda t: in_room(traffic=[t]),
        ),
        (cc.Problem, {"workspace": ROOM, "robots": [cc.Robot(**TRIP)]}, lambda p: p),
        (
            cc.Terrain,
            {"heights": GROUND.heights, "resolution": 0.25},
            lambda t: cc.QuadrupedProblem(t, [cc.Quadruped(**TRIP)]),
        ),
        (cc.Quadruped, TRIP, lambda q: cc.QuadrupedProblem(GROUND, [q])),
        (cc.QuadrupedProblem, {"terrain": GROUND, "robots": [cc.Quadruped(**TRIP)]}, lambda p: p),
    ],
)
def test_whatever_makes_a_problem_can_be_given_to_solve(kind, good, to_problem):
    try_each_argument(kind, good, lambda part: cc.solve(to_problem(part), time_limit=0.02))


def test_the_arguments_of_verify_and_simulate():
    plan = cc.solve(problem := in_room())
    try_each_argument(cc.verify, {"problem": problem, "plan": plan})
    try_each_argument(cc.simulate, {"problem": problem, "plan": plan, "runs": 8})


def test_the_arguments_of_the_executor_and_of_traffic():
    plan = cc.solve(problem := in_room(robot=cc.Robot(**TRIP, model="unicycle")))
    try_each_argument(cc.Executor, {"problem": problem, "plan": plan, "robot": 0})
    try_each_argument(cc.as_traffic, {"problem": problem, "plan": plan})


@pytest.mark.parametrize("legged", [False, True])
def test_plans_put_together_by_hand(tmp_path, monkeypatch, legged):
    monkeypatch.setattr("os.fsync", lambda _: None)  # hundreds of files are written
    problem = (
        cc.QuadrupedProblem(GROUND, [cc.Quadruped(**TRIP)])
        if legged
        else in_room(robot=cc.Robot(**TRIP, model="unicycle"))
    )
    plan = cc.solve(problem)

    def use(odd):
        for action in (
            lambda: cc.verify(problem, odd),
            lambda: cc.simulate(problem, odd, 4),
            lambda: cc.export(odd, tmp_path / "p.csv"),
        ):
            with contextlib.suppress(cc.ProblemError):
                action()
        odd.save(tmp_path / "p.npz")
        cc.load_plan(tmp_path / "p.npz")

    try_each_argument(cc.Plan, vars(plan), use)
    robot = plan.robots[0]
    try_each_argument(type(robot), vars(robot), lambda odd: use(dataclasses.replace(plan, robots=(odd,))))


@pytest.mark.parametrize(
    ("function", "content"),
    [(cc.load_problem, examples.PROBLEM), (cc.load_map, examples.MAP), (cc.load_terrain, examples.PLY)],
    ids=["problem", "map", "terrain"],
)
def test_the_arguments_of_readers(tmp_path, function, content):
    try_each_argument(function, {"path": examples.write(tmp_path, "file", content)})


def test_the_arguments_of_writers(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    try_each_argument(cc.save_problem, {"problem": in_room(), "path": "p.yaml"})
    try_each_argument(cc.export, {"plan": examples.gaussian_plan(), "path": "p.csv"})
