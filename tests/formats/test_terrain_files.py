import numpy as np
import pytest

import ccmrmp_fast as cc
from file_examples import HEIGHTS, PLY, binary_ply, npy, write

EXPECTED = np.array([[0.1, 0.25, 1.234], [-0.2, np.nan, 0.3], [0, 0.05, 0.5]])
ESRI = """\
ncols         3
nrows         3
xllcorner     99.875
yllcorner     -7.125
cellsize      0.25
NODATA_value  -9999
0 0.05 0.5
-0.2 -9999 0.3
0.1 0.25 1.234
"""
POINTS = [(100 + column / 4, row / 4 - 7, z) for (row, column), z in np.ndenumerate(EXPECTED)]


def listed(line, points=POINTS):
    return "".join(line.format(i=i, x=x, y=y, z=z) + "\n" for i, (x, y, z) in enumerate(points))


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
        "Step of 25 cm, north yard, scale 1:50\n# resolution: 5 cm, origin (0, 0), nodata -1\n" + HEIGHTS,
        "# height by x and y\nlat 48.1 lon 11.6\n" + HEIGHTS.replace(",", " "),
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
        ("Heights [mm]\n" + HEIGHTS, "line 1, .* the unit mm"),
        ("Yard\n# units: feet\n" + HEIGHTS, "line 2, .* the unit feet"),
        ("cellsize,0.5\n" + HEIGHTS, "give that as resolution"),
        ("# origin = (0, -2.5)\n" + HEIGHTS, "as origin"),
        ("x=0.0,x=0.5,x=1.0\n" + HEIGHTS, "as origin"),
        ("# NoData value: 0.3\n" + HEIGHTS, "makes 0.3 a hole"),
        ("z scale 0.001\n" + HEIGHTS, "scales or shifts"),
        ("DSAA\n2 2\n0 1\n0 1\n0 3\n0 1\n2 3", "Surfer grid"),
        ("north: 2\nsouth: 0\neast: 2\nwest: 0\nrows: 2\ncols: 2\n0 1\n2 3", "GRASS grid"),
        (",0.0,0.5\n2.0,0,0\n2.5,0,0", "look like x and y"),
        (ESRI.replace("nrows         3", "nrows 4"), "nrows 4, but the grid has 9 heights"),
        (ESRI.replace("0.5\n-0.2", "0.5 -0.2\n"), "line 7 has 4 heights, but ncols is 3"),
        (ESRI.replace("cellsize  ", "dx 0.5\ndy"), "0.5 by 0.25, but must be square"),
        (ESRI.replace("cellsize      0.25", "cellsize 0.00028"), "in degrees"),
        (ESRI.replace("cellsize", "cellsise"), "line 5: .* did you mean 'cellsize'"),
        (ESRI.replace("yllcorner     -7.125\n", ""), "either yllcorner or yllcenter"),
        ("x,y,z\n" + listed("{x},{y},{z}", POINTS + POINTS[:1]), "lines 2 and 11 have the same x and y"),
        ("x,y,z\n" + listed("{x},{y},{z}", [(x, 2 * y, z) for x, y, z in POINTS]), "must be square"),
        ("x,y,z\n0,0,1\n1.3,0.2,1\n0.4,2,1\n3,3,1", "scattered"),
        ("0,0,1\n1.3,0.2,1\n0.4,2,1\n3,3,1", "looks like a list of x, y, z points"),
        (listed("{x} {y} {z} 255"), "looks like a list of x, y, z points"),
        ("lon,lat,alt\n" + listed("{x},{y},{z}"), "latitude or longitude"),
        ("x,y,z\ncm,cm,cm\n" + listed("{x},{y},{z}"), "line 2, .* the unit cm"),
        ("id,z,y,x\n1,0,0,0\n2,0,0,O.5", "line 3, column 4 is 'O.5'"),
        ("x_mm,y_mm,z_mm\n" + listed("{x},{y},{z}"), "the unit mm"),
    ],
)
def test_a_ragged_or_ambiguous_table_is_refused(tmp_path, content, message):
    with pytest.raises(cc.ProblemError, match=message):
        cc.load_terrain(write(tmp_path, "h.csv", content))


@pytest.mark.parametrize(
    "content",
    [
        ESRI,
        ESRI.upper().replace(".", ","),
        ESRI.replace("corner     99.875", "center 100").replace("corner     -7.125", "center -7"),
        ESRI.replace("NODATA_value  -9999\n", ""),
        ESRI.replace("-9999", "nan"),
        ESRI.replace("-9999\n", "-3.4028234663852886e+38\n").replace("-9999", "-3.402823e+38"),
        ESRI.replace("0.5\n", "0.5 ").replace("cellsize  ", "dx 0.25\ndy"),
        "x,y,z\n" + listed("{x},{y},{z}"),
        listed("{x} {y} {z}", POINTS[::-1]),
        "y,x,z\nm,m,m\n" + listed("{y},{x},{z}"),
        "# x y z\n" + listed("{x} {y} {z}", [point for point in POINTS if not np.isnan(point[2])]),
        "Survey\n;Height (m);Northing;Easting\n" + listed("{i};{z};{y};{x}").replace(".", ","),
    ],
)
def test_esri_grids_and_lists_of_points_bring_their_own_spacing_and_place(tmp_path, content):
    terrain = cc.load_terrain(write(tmp_path, "h.txt", content))
    np.testing.assert_array_equal(terrain.heights, EXPECTED)
    assert (terrain.resolution, terrain.origin.tolist()) == (0.25, [100, -7])


def test_coordinates_that_were_rounded_still_make_a_grid(tmp_path):
    points = [(column / 3, row / 3, column) for row in range(2) for column in range(301)]
    terrain = cc.load_terrain(write(tmp_path, "h.xyz", listed("{x:.3f} {y:.3f} {z}", points)))
    assert terrain.resolution == pytest.approx(1 / 3)
    np.testing.assert_array_equal(terrain.heights, [range(301)] * 2)


def test_a_given_spacing_and_origin_win_over_those_of_the_file(tmp_path, caplog):
    for content in (ESRI, "# resolution 0.25, origin 100 -7\n" + HEIGHTS):
        terrain = cc.load_terrain(write(tmp_path, "h.txt", content), resolution=0.05, origin=(1, 2))
        assert (terrain.resolution, terrain.origin.tolist()) == (0.05, [1, 2])
    assert "samples are 0.25 apart" in caplog.text


def test_a_usual_mark_for_no_data_is_remarked_on(tmp_path, caplog):
    cc.load_terrain(write(tmp_path, "h.csv", HEIGHTS.replace("nan", "-9999")))
    assert "-9999 was read as a height" in caplog.text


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
