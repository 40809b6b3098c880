"""A map with a yaw, judged by turning points back into its cells."""

import dataclasses
import json

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import ccmrmp_fast as cc
from ccmrmp_fast._bench import worlds
from ccmrmp_fast._bench.job import fingerprint
from ccmrmp_fast._problem.core_problem import native_workspace
from file_examples import SCENARIO, assert_same, write

YAWS = [0.7, -2.1, np.pi / 2, 1e-4]


def placed(grid, cells):
    turn = Rotation.from_euler("z", grid.yaw).as_matrix()[:2, :2]
    return grid.origin + grid.resolution * np.asarray(cells) @ turn.T


def clearance(grid, points):
    """The distance to the nearest blocked cell or to the map's edge, by brute force."""
    cells = (points - grid.origin) @ Rotation.from_euler("z", grid.yaw).as_matrix()[:2, :2] / grid.resolution
    centres = np.argwhere(grid.blocked)[:, ::-1] + 0.5
    to_cells = np.linalg.norm(np.maximum(abs(cells[:, None] - centres) - 0.5, 0), axis=2).min(axis=1)
    to_edge = np.minimum(cells, grid.blocked.shape[::-1] - cells).min(axis=1)
    return grid.resolution * np.clip(to_edge, 0, to_cells)


def two_rooms(yaw):
    """The wall between them reaches the map's edge, so going round it outside the map would be shortest."""
    blocked = np.zeros((40, 60), bool)
    blocked[:27, 29:31] = True
    return cc.GridMap(blocked, 0.1, (3, -1), yaw=yaw)


@pytest.mark.parametrize("yaw", YAWS)
@pytest.mark.parametrize("walls", [True, False])
def test_the_cells_and_the_edge_are_where_the_yaw_puts_them(yaw, walls):
    random = np.random.default_rng(0)
    grid = cc.GridMap(np.repeat(random.random((6, 17)) < 0.25, [1, 3, 1, 2, 1, 4], 0), 0.3, (-4, 7), yaw=yaw)
    space = cc.Workspace(map=grid, walls=walls)
    corners = placed(grid, [(0, 0), (17, 0), (0, 12), (17, 12)])
    np.testing.assert_allclose([space.min, space.max], [corners.min(axis=0), corners.max(axis=0)])
    points = random.uniform(space.min, space.max, (2000, 2))
    np.testing.assert_allclose(
        native_workspace(space).clearance(points, 9), clearance(grid, points), atol=1e-9
    )


@pytest.mark.parametrize("yaw", YAWS[:3])
@pytest.mark.parametrize("model", ["single_integrator", "differential_drive", "car"])
def test_plans_are_in_the_frame_of_the_starts_and_goals(yaw, model):
    grid = two_rooms(yaw)
    start, goal = placed(grid, [(12, 8), (48, 8)])
    noise = (
        {"process_std": 0.02, "sensor_std": 0.02} if model == "single_integrator" else {"heading": yaw + 1}
    )
    robot = cc.Robot(start, goal, model=model, radius=0.2, goal_radius=0.3, start_std=0.02, **noise)
    plan = cc.solve(cc.Problem(cc.Workspace(map=grid), [robot]), threads=1)
    assert plan.status == "solved", plan.reason
    positions = plan.robots[0].positions
    assert positions[0].tolist() == start.tolist()
    assert np.linalg.norm(positions[-1] - goal) < 0.3
    assert clearance(grid, positions).min() > 0.2


@pytest.mark.parametrize("name", ["p.yaml", "p.json"])
def test_saving_keeps_the_yaw_and_a_study_tells_it_from_none(tmp_path, name):
    problem = worlds.on_map(two_rooms(0.7), 3)
    assert clearance(problem.workspace.map, np.array([r.start for r in problem.robots])).min() > 0.177
    cc.save_problem(problem, tmp_path / name)
    assert_same(cc.load_problem(tmp_path / name), problem)
    assert len({fingerprint(two_rooms(yaw)) for yaw in (0, 0.7, 0.8)}) == 3
    cc.save_problem(worlds.on_map(two_rooms(0), 1), tmp_path / "upright.json")
    assert "yaw" not in json.loads((tmp_path / "upright.json").read_text())["workspace"]["map"]


def test_a_scenario_turns_with_its_map(tmp_path):
    write(tmp_path, "s.scen", SCENARIO)
    text = "workspace: {map: {rows: [..@.., ..@.., .....], yaw: 0.7}}\nscenario: {file: s.scen}"
    problem = cc.load_problem(write(tmp_path, "p.yaml", text))
    robot = problem.robots[0]
    np.testing.assert_allclose(
        [robot.start, robot.goal], placed(problem.workspace.map, [(0.5, 0.5), (4.5, 1.5)])
    )


def test_a_blank_yaw_is_refused(tmp_path):
    with pytest.raises(cc.ProblemError, match="yaw has no value"):
        cc.load_problem(write(tmp_path, "p.yaml", "workspace: {map: {rows: [..], yaw: }}\nrobots: []"))


def test_a_start_beside_the_map_is_refused_and_an_empty_map_has_an_edge():
    grid = dataclasses.replace(two_rooms(0.7), blocked=np.zeros((40, 60)))
    with pytest.raises(cc.ProblemError, match="inside an obstacle"):
        cc.Problem(cc.Workspace(map=grid), [cc.Robot(*placed(grid, [(30, -8), (30, 20)]))])
