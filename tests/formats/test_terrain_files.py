import numpy as np
import pytest

import ccmrmp_fast as cc
from file_examples import HEIGHTS, PLY, binary_ply, npy, write

EXPECTED = np.array([[0.1, 0.25, 1.234], [-0.2, np.nan, 0.3], [0, 0.05, 0.5]])


@pytest.mark.parametrize(
    "content",
    [
        HEIGHTS,
        HEIGHTS.replace(",", ", "),
        HEIGHTS.replace(",", ";"),
        HEIGHTS.replace(",", "\t"),
        HEIGHTS.replace(",", "  "),
        HEIGHTS.replace(",", ";").replace(".", ","),
        HEIGHTS.replace(",", " ").replace(".", ","),
        '"0,1","0,25","1,234"\n"-0,2",NaN,"0,3"\n0,"0,05","0,5"',
        HEIGHTS.replace("\n", ",\n"),
        HEIGHTS.replace("nan", ""),
        HEIGHTS.replace("-", "\u2212").replace("0.05", "5E-2"),
        "Yard survey, 2024,\n,,\nx0,x1,x2\n" + HEIGHTS + ",,\n",
        "sep=;\n# a comment\n" + HEIGHTS.replace(",", ";"),
        ",0,1,2\n" + "".join(f"{i},{row}\n" for i, row in enumerate(HEIGHTS.split())),
        npy(EXPECTED),
    ],
)
def test_every_spelling_of_a_table_gives_the_same_heights(tmp_path, content):
    np.testing.assert_array_equal(cc.load_terrain(write(tmp_path, "h.csv", content)).heights, EXPECTED)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEIGHTS.replace(",0.3", ""), "line 2 has 2 heights and line 1 has 3"),
        (HEIGHTS.replace(".", ","), "decimal commas"),
        (HEIGHTS.replace("0.1,", "O.1,"), "line 1, column 1 is 'O.1'"),
        (HEIGHTS.replace("0.3", "inf"), "line 2, column 3"),
        (HEIGHTS.replace("0.1,", "#DIV/0!,"), "line 1, column 1 is '#DIV/0!'"),
        ("0.1;1,234\n0.2;0.3", "may group thousands"),
        ("0,0\n,\n0,0", "line 2 has only empty cells"),
        (",0,0\n,0,0", "first column is empty"),
        ("just,words", "no heights"),
    ],
)
def test_a_ragged_or_ambiguous_table_is_refused(tmp_path, content, message):
    with pytest.raises(cc.ProblemError, match=message):
        cc.load_terrain(write(tmp_path, "h.csv", content))


@pytest.mark.parametrize(
    "content",
    [
        PLY,
        binary_ply("<", [(0, 1, 2), (0, 2, 3)]),
        binary_ply(">", [(0, 1, 2)] * 70 + [(0, 1, 2, 3), (0, 1, 2)]),
    ],
)
def test_a_mesh_of_a_ramp_gives_that_plane(tmp_path, content):
    terrain = cc.load_terrain(write(tmp_path, "m.ply", content), resolution=0.25)
    assert terrain.origin.tolist() == [1, 2]
    np.testing.assert_allclose(terrain.heights, [np.linspace(0, 0.5, 5)] * 3, atol=1e-6)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (binary_ply("<", [(0, 1, 2)])[:-1], "ends within its 1 face records"),
        (PLY.replace("vertex 4", "vertex 4000000000"), "ends within"),
        (PLY + "3 0 1 2\n", "more data"),
        (PLY.replace("2 3\n", "2 4\n"), "numbered from 0 to 3"),
        (PLY.replace("face 1", "face 0").replace("4 0 1 2 3", ""), "point cloud"),
        (PLY.replace("2 2 0.5", "1.2 2.4 0.1"), "concave"),
        (PLY.replace("float z", "float w"), "lacks the property z"),
    ],
)
def test_a_damaged_mesh_is_refused(tmp_path, content, message):
    with pytest.raises(cc.ProblemError, match=message):
        cc.load_terrain(write(tmp_path, "m.ply", content))


def test_a_file_with_a_terrain_is_a_quadruped_problem(tmp_path):
    write(tmp_path, "yard.npy", npy(np.zeros((21, 41))))
    text = """
    terrain: {file: yard.npy, resolution: 0.1, origin: [-1, -1]}
    separation: 0.8
    defaults: {model: A1, friction: 0.3}
    robots: [{start: [0, 0], goal: [2, 0]}, {start: [2, 0], goal: [0, 0], mass: 20}]
    """
    problem = cc.load_problem(path := write(tmp_path, "p.yaml", text))
    assert (problem.separation, problem.terrain.resolution, problem.terrain.origin.tolist()) == (
        0.8,
        0.1,
        [-1, -1],
    )
    assert [(robot.mass, robot.friction) for robot in problem.robots] == [(13.7, 0.3), (20, 0.3)]
    with pytest.raises(cc.ProblemError, match="noise does not apply to quadrupeds"):
        cc.load_problem(path, noise=0.1)
