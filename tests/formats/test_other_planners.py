import math

import pytest

import ccmrmp_fast as cc
from file_examples import BLOCKED, DBCBS, LIBMRP, write


def test_dbcbs_gets_its_types_limits_and_noise_at_its_own_scale(tmp_path, caplog):
    problem = cc.load_problem(write(tmp_path, "p.yaml", DBCBS))
    puck, cart = problem.robots
    box, sphere = problem.workspace.obstacles
    assert (problem.dt, box.size.tolist(), sphere.radius) == (0.1, [0.4, 1], 0.3)
    assert (puck.model, puck.radius, puck.max_speed, puck.max_accel) == ("double_integrator", 0.15, 0.5, 2)
    assert (puck.start.tolist(), puck.goal.tolist(), puck.process_std) == ([1, 1, 0.1, 0], [5, 3], 0.005)
    assert (cart.model, cart.heading, cart.max_accel, cart.max_turn_rate) == ("unicycle", 1.5, 0.25, 0.5)
    assert cart.start == pytest.approx([5, 1, 0.2 * math.cos(1.5), 0.2 * math.sin(1.5)])
    assert cart.radius == pytest.approx(math.hypot(0.25, 0.125))
    assert "bounded by its disc" in caplog.text
    assert "goal headings are left out" in caplog.text
    assert "--faithful" in caplog.text


def test_options_supply_what_dbcbs_lacks(tmp_path):
    problem = cc.load_problem(write(tmp_path, "p.yaml", DBCBS), noise=0.02, goal_radius=0.4, radius=0.1)
    assert {(r.sensor_std, r.goal_radius, r.radius) for r in problem.robots} == {(0.02, 0.4, 0.1)}


def test_libmrp_cells_are_x_then_y(tmp_path):
    problem = cc.load_problem(write(tmp_path, "p.yaml", LIBMRP))
    assert problem.workspace.map.blocked.tolist() == BLOCKED
    assert [(r.name, *r.start, *r.goal) for r in problem.robots] == [
        ("left", 0.5, 0.5, 4.5, 1.5),
        ("right", 4.5, 0.5, 0.5, 2.5),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            DBCBS.replace("unicycle2_v0", "car_first_order_with_1_trailers_0"),
            "line 9: .*trailers_0' is not supported",
        ),
        (DBCBS.replace("unicycle2_v0", "quad3d_v0"), "'quad3d_v0' is unknown"),
        (DBCBS.replace("1.5, 0.2, 0", "1.5"), r"\[x, y, heading, speed, turn rate\]"),
        (DBCBS.replace("1.5, 0.2", "1.5, -0.2"), "wheeled robots start at rest"),
        (DBCBS.replace("obstacles", "obstacle"), "did you mean 'obstacles'"),
        (LIBMRP.replace("[2, 1]", "[2, 3]"), "a cell .* of the 5 × 3 map"),
        (LIBMRP.replace("goal: [4, 1]", "goal: [2, 1]"), "line 7: .* a free cell"),
        (LIBMRP.replace("goal: [4, 1]", "potentialGoals: [[4, 1]]"), "task assignment"),
        (LIBMRP.replace("python/tuple", "python/set"), "the tag"),
    ],
)
def test_what_cannot_be_carried_over_is_refused_by_name(tmp_path, text, message):
    with pytest.raises(cc.ProblemError, match=message):
        cc.load_problem(write(tmp_path, "p.yaml", text))
