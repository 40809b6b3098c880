import pickle

import numpy as np
import pytest
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import Delaunay

import ccmrmp_fast as cc
from ccmrmp_fast import _core
from legged_reference import lookup


def core_layers(terrain, points):
    return _core.terrain_layers(terrain.heights, terrain.resolution, terrain.origin, points)


def points_on(terrain, count=3000):
    size = terrain.resolution * (np.array(terrain.heights.T.shape) - 1)
    return terrain.origin + np.random.default_rng(0).uniform(0.0001, 0.9999, (count, 2)) * size


@pytest.mark.parametrize(
    ("size", "resolution"),
    [((4.1, 3.3), 0.05), ((2, 1.5), 0.03), ((9, 7), 0.1), ((20, 20), 0.5), ((0.3, 2), 0.05)],
)
@pytest.mark.parametrize("holes", [False, True])
def test_layers_match_scipy_across_tiles_and_at_edges(size, resolution, holes):
    heights = cc.Terrain.rough(size, height=0.4, wavelength=0.8, resolution=resolution).heights + 100
    if holes:
        heights[np.random.default_rng(1).random(heights.shape) < 0.003] = np.nan
        heights[10:35, 30:55] = np.nan  # at 0.05 m, too wide to fill
    terrain = cc.Terrain(heights, resolution, (-3, 1000))
    points = points_on(terrain)
    np.testing.assert_allclose(core_layers(terrain, points), lookup(terrain)(points), rtol=0, atol=1e-8)


@pytest.mark.parametrize("at", [3.0, 3.25, 3.75, 3.9])
def test_level_tiles_end_where_a_feature_bears_on_them(at):
    for terrain in cc.Terrain.step((7, 1), at=at, height=0.3), cc.Terrain.gap((7, 1), at=at, width=0.3):
        points = points_on(terrain)
        np.testing.assert_allclose(core_layers(terrain, points), lookup(terrain)(points), rtol=0, atol=1e-9)


def test_a_plane_keeps_its_slope_up_to_the_corners():
    terrain = cc.Terrain.slope((2, 2), grade=0.3)
    height, smooth, footing, along_x, along_y = core_layers(terrain, [[0, 0], [2, 2], [1.01, 0.5]]).T
    np.testing.assert_allclose([height, smooth], [[0, 0.6, 0.303]] * 2, atol=1e-12)
    np.testing.assert_allclose(footing, 1.02 - 1.25 * np.arctan(0.3))
    np.testing.assert_allclose([along_x - 0.3, along_y], 0, atol=1e-12)


def test_there_is_no_footing_beside_a_hole():
    terrain = cc.Terrain.gap((4, 1), at=2, width=0.4)
    assert core_layers(terrain, [[1.95, 0.5], [2, 0.5], [2.4, 0.5], [2.45, 0.5]])[:, 2] == pytest.approx(
        [1, 0, 0, 1]
    )


def test_generators():
    step = cc.Terrain.step((2, 1), at=0, height=-0.2, resolution=0.25, origin=(-1, 5))
    assert step.heights.tolist() == [[0] * 4 + [-0.2] * 5] * 5
    gap = cc.Terrain.gap((2, 1), at=0.5, width=0.75, resolution=0.25)
    assert np.flatnonzero(np.isnan(gap.heights[0])).tolist() == [3, 4]
    rough = cc.Terrain.rough((5, 4), height=0.3, seed=2)
    assert (rough.heights.min(), rough.heights.max()) == pytest.approx((0, 0.3))
    assert np.array_equal(rough.heights, cc.Terrain.rough((5, 4), height=0.3, seed=2).heights)
    assert not np.array_equal(rough.heights, cc.Terrain.rough((5, 4), height=0.3, seed=3).heights)
    assert np.array_equal(pickle.loads(pickle.dumps(rough)).heights, rough.heights)


@pytest.mark.parametrize("seed", range(3))
def test_a_mesh_matches_linear_interpolation(seed):
    vertices = np.random.default_rng(seed).uniform((-2, 7, 0), (2, 10, 0.3), (60, 3))
    terrain = cc.Terrain.from_mesh(vertices, Delaunay(vertices[:, :2]).simplices)
    y, x = np.indices(terrain.heights.shape) * 0.05 + terrain.origin[::-1, None, None]
    expected = LinearNDInterpolator(vertices[:, :2], vertices[:, 2])(x, y)
    inside = ~np.isnan(expected)
    np.testing.assert_allclose(terrain.heights[inside], expected[inside], atol=5e-3)
    assert np.median(abs(terrain.heights - expected)[inside]) < 1e-12
    assert np.isnan(terrain.heights[~inside]).mean() > 0.98


def test_a_mesh_shows_its_top_whichever_way_its_faces_wind():
    square = [[0, 0], [1, 0], [1, 1], [0, 1]]
    vertices = [[*corner, z] for z in (0.5, -1) for corner in square]
    faces = [[0, 1, 2], [0, 3, 2], [4, 5, 6], [4, 6, 7], [0, 1, 5]]
    assert np.array_equal(cc.Terrain.from_mesh(vertices, faces).heights, np.full((21, 21), 0.5))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: cc.Terrain([[0, 0], [0]]), "rows of equal length"),
        (lambda: cc.Terrain([[0, 0]]), "at least 2 by 2"),
        (lambda: cc.Terrain([[0, 0], [np.inf, 0]]), r"heights\[1, 0\] is inf"),
        (lambda: cc.Terrain(np.full((3, 3), np.nan)), "nan everywhere"),
        (lambda: cc.Terrain(np.zeros((3, 3)), 0.001), "at least 0.005"),
        (lambda: cc.Terrain.flat((1e4, 1e4)), "samples"),
        (lambda: cc.Terrain.gap((2, 2), at=5, width=0.4), "holds no sample"),
        (lambda: cc.Terrain.from_mesh(np.eye(3), [[0, 1, 3]]), "names vertex 3"),
        (lambda: cc.Terrain.from_mesh(np.eye(3) * 1e6, [[0, 1, 2]]), "over the limit"),
        (lambda: cc.Terrain.from_mesh(np.eye(3), [[0, 1]]), "3 columns"),
    ],
)
def test_bad_terrain_is_refused(make, message):
    with pytest.raises(cc.ProblemError, match=message):
        make()


def test_a_ragged_height_file_names_its_line(tmp_path):
    (tmp_path / "heights.csv").write_text("0,0,0\n0,0,0\n0,0\n")
    (tmp_path / "problem.yaml").write_text(
        "version: 1\nterrain: {file: heights.csv, resolution: 1}\nrobots: [{start: [1, 1], goal: [1, 1]}]\n"
    )
    with pytest.raises(cc.ProblemError, match=r"heights\.csv.*3"):
        cc.load_problem(tmp_path / "problem.yaml")
