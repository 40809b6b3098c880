"""Default gains, and the rules that a problem's models and starts must obey."""

import numpy as np
import pytest
from scipy.linalg import solve_discrete_are

import ccmrmp_fast as cc
from scripted import gain_of
from textbook import matrices

ROOM = cc.Workspace([0, 0], [8, 8], obstacles=[cc.Box([4, 4], [2, 2]), cc.Polygon([[6, 1], [7, 1], [7, 3]])])


def scipy_gain(A, B):
    R = 0.1 * np.eye(B.shape[1])
    P = solve_discrete_are(A, B, np.eye(len(A)), R)
    return np.linalg.solve(R + B.T @ P @ B, B.T @ P @ A)


@pytest.mark.parametrize("dt", [0.001, 0.2, 30])
@pytest.mark.parametrize("model", ["single_integrator", "double_integrator"])
@pytest.mark.parametrize("dim", [2, 3])
def test_built_in_gains_match_scipy(model, dim, dt):
    robot = cc.Robot(np.zeros(dim), np.ones(dim), model=model)
    system = matrices(robot, dt)
    np.testing.assert_allclose(gain_of(robot, dt), scipy_gain(system.A, system.B), rtol=1e-7, atol=1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_gains_of_random_unstable_systems_match_scipy(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(2, 33)
    A, B = 1.2 * rng.normal(size=(n, n)) / np.sqrt(n), rng.normal(size=(n, rng.integers(1 + n // 4, n + 1)))
    robot = cc.Robot([0, 0], [1, 1], model="linear", A=A, B=B, max_control=1)
    np.testing.assert_allclose(gain_of(robot), scipy_gain(A, B), atol=1e-7)


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"Q": [[1, 2], [2, 1]]}, "Q has a negative eigenvalue"),
        ({"Q": [[0, 1e-9], [1e-9, 1]]}, "Q has a negative eigenvalue"),
        ({"R": [[1, 0], [0, -1e-20]]}, r"R\[1\]\[1\] is -1e-20.*semi-definite"),
        ({"start_cov": [[1, 0.5], [0.2, 1]]}, "start_cov.* is 0.2.*symmetric"),
        ({"gain": np.zeros((2, 2))}, "does not stabilise.*radius 1,"),
        ({"gain": 15 * np.eye(2)}, "does not stabilise.*radius 2,"),
        ({"model": "double_integrator", "gain": [[0, 0, 1, 0], [0, 0, 0, 1]]}, "does not stabilise"),
        ({"model": "linear", "A": np.eye(2), "B": [[1], [0]], "max_control": 1}, "no gain stabilises"),
        ({"model": "linear", "A": 3 * np.eye(2), "B": [[1], [1]], "max_control": 1}, "no gain stabilises"),
        ({"start": [4, 4]}, r"start \[4, 4\] is inside an obstacle"),
        ({"start": [4, 4], "radius": 0}, "inside an obstacle"),
        ({"start": [6.8, 1.5], "radius": 0.01}, "inside an obstacle"),
        ({"start": [2.9, 4]}, "is 0.1 from an obstacle.*radius 0.177"),
        ({"start": [0.1, 4]}, "is 0.1 from a wall"),
        ({"start": [9, 4]}, r"outside the workspace, which runs from \[0, 0\] to \[8, 8\]"),
        ({"start": [1.3, 7]}, "is 0.3 from the start of robot 'other'.*0.354"),
        ({"start": [7, 6.8]}, "is 0.2 from the start of traffic 'cart'"),
        ({"model": "double_integrator", "start": [1, 1, 0, -3]}, r"velocity \[0, -3\], but max_speed is 2"),
        ({"model": "unicycle", "start": [1, 1, 1.5, 1.5]}, "max_speed is 2"),
        ({"model": "unicycle", "start": [1, 1, 1, 0], "heading": 1}, "moves along its heading"),
    ],
)
def test_a_bad_robot_is_named_with_its_rule(keys, complaint):
    robots = [
        cc.Robot(**{"start": [1, 1], "goal": [2, 2], "name": "bad"} | keys),
        cc.Robot([1, 7], [2, 7], name="other"),
    ]
    with pytest.raises(cc.ProblemError, match=f"robot 'bad'.*{complaint}"):
        cc.Problem(ROOM, robots, traffic=[cc.Traffic([7, 7], np.zeros((2, 2)), 0.2, "cart")])


def test_traffic_needs_true_covariances():
    cart = cc.Traffic([7, 7], [np.eye(2), [[1, 2], [2, 1]]], 0.2, "cart")
    with pytest.raises(cc.ProblemError, match=r"traffic 'cart': step 1: .*semi-definite"):
        cc.Problem(ROOM, [cc.Robot([1, 1], [2, 2])], traffic=[cart])


@pytest.mark.parametrize("seed", range(30))
def test_overlapping_starts_are_found_as_by_brute_force(seed):
    rng = np.random.default_rng(seed)
    dim = 2 + seed % 2
    starts, radii = rng.uniform(0, 150 if dim == 2 else 30, (60, dim)), rng.lognormal(-1.3, 0.8, 60)
    gaps = np.linalg.norm(starts[:, None] - starts, axis=2) - radii[:, None] - radii
    robots = [cc.Robot(start, start, radius=radius) for start, radius in zip(starts, radii, strict=True)]
    space = cc.Workspace([0] * dim, [150] * dim, walls=False)
    if (gaps[np.triu_indices(60, 1)] < 0).any():
        with pytest.raises(cc.ProblemError, match="overlap"):
            cc.Problem(space, robots)
    else:
        assert len(cc.Problem(space, robots).robots) == 60
