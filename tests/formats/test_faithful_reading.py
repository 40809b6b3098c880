"""db-CBS and dynobench robots, as those tools define them."""

import math

import pytest

import ccmrmp_fast as cc
from file_examples import write


def one_robot(tmp_path, kind, start, goal, **options):
    dim = 3 if "3d" in kind else 2
    text = f"""
    environment: {{min: {[0] * dim}, max: {[5] * dim}, obstacles: []}}
    robots: [{{type: {kind}, start: {start}, goal: {goal}}}]
    """
    return cc.load_problem(write(tmp_path, "p.yaml", text), **options)


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("unicycle_first_order_0", {"model": "differential_drive", "max_turn_rate": 0.5}),
        ("unicycle_first_order", {"model": "differential_drive", "max_turn_accel": None}),
        ("unicycle_first_order_0_sphere", {"radius": 0.4, "max_turn_rate": 2}),
        ("unicycle1_sphere_v0", {"radius": 0.4, "max_turn_rate": 0.5}),
        ("unicycle2_v0", {"max_accel": 0.25, "max_turn_accel": 0.25}),
        ("car_first_order_0", {"model": "car", "wheelbase": 0.25, "max_steer": math.pi / 3}),
    ],
)
def test_the_faithful_reading_gives_wheeled_robots(tmp_path, caplog, kind, expected):
    rest = [0, 0] * (kind == "unicycle2_v0")
    problem = one_robot(tmp_path, kind, [1, 2, 0.3, *rest], [4, 3, -2, *rest], faithful=True)
    (robot,) = problem.robots
    assert {key: getattr(robot, key) for key in expected} == expected
    assert (robot.heading, robot.goal_heading, robot.max_speed, robot.max_reverse) == (0.3, -2, 0.5, 0.5)
    assert robot.body is None if "sphere" in kind else robot.body.max(axis=0).tolist() == [0.25, 0.125]
    assert not problem.workspace.walls
    assert not caplog.messages


@pytest.mark.parametrize(
    ("kind", "start", "model", "radius"),
    [
        ("integrator1_2d_v0", [1, 1], "single_integrator", math.hypot(0.25, 0.125)),
        ("integrator2_2d_v0", [1, 1, 0.2, 0], "double_integrator", 0.1),
        ("integrator2_3d_v0", [1, 1, 1, 0, 0, 0.2], "double_integrator", math.hypot(0.25, 0.125, 0.5)),
        ("single_integrator_0", [0.05, 1], "single_integrator", 0.1),  # its body crosses the bounds
    ],
)
def test_what_the_default_reading_refuses_is_read_faithfully(tmp_path, caplog, kind, start, model, radius):
    problem = one_robot(tmp_path, kind, start, [4 if x >= 1 else 0 for x in start])
    (robot,) = problem.robots
    assert (robot.model, robot.start.tolist(), robot.radius) == (model, start, pytest.approx(radius))
    assert not problem.workspace.walls
    assert "read as with faithful=True" in caplog.text


def test_the_option_noise_reaches_the_wheels(tmp_path, caplog):
    (car,) = one_robot(tmp_path, "car_first_order_0", [1, 1, 0], [3, 3, 0], faithful=True, noise=0).robots
    assert (car.slip, car.steer_std, car.heading_std, car.sensor_std, car.start_std) == (0,) * 5
    assert not caplog.messages
