import pytest

import ccmrmp_fast as cc
from file_examples import BLOCKED, MAP, SCENARIO, write

ELEVEN = SCENARIO.replace("5.4", "Point\tUncertain-Unicycle-Model\t5.4").replace(
    "4.8", "Rectangle\t2D-Uncertain-Linear-Model\t4.8"
)


@pytest.fixture
def folder(tmp_path):
    write(tmp_path, "floor.map", MAP)
    return tmp_path


@pytest.mark.parametrize("name", ["floor.map", "maps/mapf/floor.map", "C:\\my maps\\floor.map"])
def test_a_scenario_finds_its_map_and_uses_cell_centres(folder, name):
    problem = cc.load_problem(write(folder, "s.scen", SCENARIO.replace("floor.map", name)))
    assert problem.workspace.map.blocked.tolist() == BLOCKED
    assert problem.workspace.map.rows_down
    assert [(*r.start, *r.goal) for r in problem.robots] == [(0.5, 0.5, 4.5, 1.5), (4.5, 0.5, 0.5, 2.5)]


def test_a_stale_map_name_needs_the_option(folder):
    path = write(folder, "s.scen", SCENARIO.replace("floor", "stale"))
    with pytest.raises(cc.ProblemError, match=r"'stale\.map' is not beside it"):
        cc.load_problem(path)
    assert len(cc.load_problem(path, map=folder / "floor.map", count=1).robots) == 1


def test_a_scenario_that_names_two_maps_needs_one_chosen(folder, caplog):
    write(folder, "attic.map", MAP)
    path = write(folder, "s.scen", SCENARIO.replace("1\tfloor", "1\tattic"))
    with pytest.raises(
        cc.ProblemError, match=r"line 2 names the map 'floor.map' and line 3 names 'attic.map'"
    ):
        cc.load_problem(path)
    cc.load_problem(path, count=1)
    cc.load_problem(write(folder, "t.scen", SCENARIO.replace("1\tfloor", "1\tmaps/Floor")))
    assert not caplog.text
    assert len(cc.load_problem(path, map=folder / "floor.map").robots) == 2
    assert "line 3 names 'attic.map'" in caplog.text


def test_eleven_fields_give_shape_and_model_unless_the_problem_does(folder):
    robots = cc.load_problem(write(folder, "s.scen", ELEVEN)).robots
    assert [(r.model, r.radius) for r in robots] == [("unicycle", 0), ("single_integrator", 0.177)]
    text = "workspace: {map: floor.map}\nscenario: {file: s.scen}\n"
    text += "defaults: {model: double_integrator, radius: 0.1}"
    robots = cc.load_problem(write(folder, "p.yaml", text)).robots
    assert {(r.model, r.radius) for r in robots} == {("double_integrator", 0.1)}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\t4.8", "", "line 3: there are 8 fields"),
        ("\t4.8", "\t1\t4.8", "line 3: there are 10 fields"),
        ("0\t0\t4\t1", "0\t0.5\t4\t1", "line 2: start y is '0.5'"),
        ("0\t0\t4\t1", "0\t0\t2\t1", r"line 2: the goal cell \(2, 1\) is blocked$"),
        ("0\t0\t4\t1", "-1\t0\t4\t1", "outside the map"),
        ("version 1", "version 2", "line 1"),
        ("5.4", "Blob\tUncertain-Unicycle-Model\t5.4", "the shape 'blob' is unknown"),
    ],
)
def test_no_line_of_a_scenario_is_dropped_or_misread(folder, old, new, message):
    with pytest.raises(cc.ProblemError, match=message):
        cc.load_problem(write(folder, "s.scen", SCENARIO.replace(old, new)))


def test_a_scenario_for_a_map_of_another_size_is_remarked_on(folder, caplog):
    cc.load_problem(write(folder, "s.scen", SCENARIO.replace("5\t3\t4", "32\t32\t4")))
    assert "for a map of 32 × 32" in caplog.text


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (".GT.S", ".GT.", "line 6 has 4 cells, but the width is 5"),
        (".GT.S", ".G#.S", "line 6, column 3: the cell is '#'"),
        (".....\n", "", "the height is 3, but the map has 2 rows"),
        ("width 5\n", "", "must give the height and the width"),
        ("height 3", "height 999999999", "100,000,000 cells"),
    ],
)
def test_a_damaged_map_is_refused(tmp_path, old, new, message):
    with pytest.raises(cc.ProblemError, match=message):
        cc.load_map(write(tmp_path, "m.map", MAP.replace(old, new)))
