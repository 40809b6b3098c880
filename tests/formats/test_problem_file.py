import dataclasses
import importlib.resources
import json

import jsonschema
import pytest
import yaml

import ccmrmp_fast as cc
from file_examples import MAP, PROBLEM, SCENARIO, assert_same, every_key_problem, quadruped_problem, write

SCHEMA = json.loads((importlib.resources.files("ccmrmp_fast") / "problem.schema.json").read_text())


def test_a_file_gives_the_problem_that_it_describes(tmp_path):
    shared = {"radius": 0.2, "process_std": 0.05}
    expected = cc.Problem(
        cc.Workspace([0, 0], [8, 6], obstacles=[cc.Box([4, 3], [1, 2]), cc.Sphere([2, 5], 0.5)]),
        [
            cc.Robot([1, 1], [7, 5], name="Zoë", **shared),
            cc.Robot([7, 1], [1, 3], name="cart", model="unicycle", heading=3, **shared),
        ],
        dt=0.25,
    )
    assert_same(cc.load_problem(write(tmp_path, "p.yaml", PROBLEM)), expected)
    assert_same(cc.load_problem(write(tmp_path, "p.txt", json.dumps(yaml.safe_load(PROBLEM)))), expected)


def test_options_win_over_the_file(tmp_path):
    text = PROBLEM.replace("radius: 0.2", "Q: [[1, 0], [0, 1]]\n  body: [[0.4, 0], [0, 0.1], [0, -0.1]]")
    problem = cc.load_problem(
        write(tmp_path, "p.yaml", text), count=1, noise=0.01, radius=0.1, dt=1, walls=False
    )
    (robot,) = problem.robots
    assert (robot.radius, robot.process_std, robot.start_std, robot.Q) == (0.1, 0.01, 0.01, None)
    assert (problem.dt, problem.workspace.walls) == (1, False)


def test_anchors_and_merges_work(tmp_path):
    text = """
    workspace: {min: [0, 0], max: [8, 8]}
    robots:
      - &first {start: [1, 1], goal: &there [7, 7], radius: 0.3}
      - {<<: *first, start: *there}
    """
    second = cc.load_problem(write(tmp_path, "p.yaml", text)).robots[1]
    assert (second.start.tolist(), second.radius) == ([7, 7], 0.3)


@pytest.mark.parametrize("name", ["007", "no", "1.10", "1e3", "12:30", "2024-01-02"])
def test_a_name_keeps_its_spelling(tmp_path, name):
    assert cc.load_problem(write(tmp_path, "p.yaml", PROBLEM.replace("cart", name))).robots[1].name == name


def test_paths_are_relative_to_the_file_and_may_come_from_windows(tmp_path):
    (tmp_path / "maps").mkdir()
    write(tmp_path / "maps", "floor.map", MAP)
    write(tmp_path, "trips.scen", SCENARIO)
    text = "workspace:\n  map: {file: Maps\\FLOOR.map, resolution: 2, origin: [10, 0]}\n"
    text += "scenario: {file: trips.scen}"
    problem = cc.load_problem(write(tmp_path, "p.yaml", text))
    assert [robot.start.tolist() for robot in problem.robots] == [[11, 1], [19, 1]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("heading", "haeding", "line 19: the key 'haeding' is unknown; did you mean 'heading'"),
        ("workspace", "workspce", "line 3: .* did you mean 'workspace'"),
        ("center: [2", "centre: [2", "line 8: .* did you mean 'center'"),
        ("dt: 0.25", "dt: 0,25", "line 2: dt is '0,25', but must be a number"),
        ("dt: 0.25", "dt: 0.25\nDT: 1", "line 3: the key 'dt' is given twice"),
        ("radius: 0.2", "radius:", "line 10: defaults: radius has no value"),
        ("dt: 0.25", "// a remark\ndt: 0.25", "line 2: .* a comment must begin with #"),
        ("radius: 0.2", "radius: -2", "line 10: robot 'Zoë': radius is -2"),
        ("    goal: [1, 3]\n", "", "line 16: robot 'cart': goal is missing"),
        ("[7, 1]", "[7, .nan]", "line 18: robot 'cart': start is"),
        ("[7, 1]", "[7, yes]", "line 18: robot 'cart': start is"),
        ("size: [1, 2]", "radius: 1", "line 7: the key 'radius' is unknown"),
        ("version: 1", "version: 2", "needs a newer"),
        ("max: [8, 6]", "max: [8, 6", "not valid YAML"),
        ("  max:", "\tmax:", "line 5: .* indent with spaces"),
        ("dt: 0.25", "dt: !!python/name:math.pi ''", "line 2: the tag"),
        ("defaults:", "---\ndefaults:", "a second document"),
        ("defaults:", "scenario: {file: x}\ndefaults:", "not both"),
        ("min: [0, 0]", "map: absent.map", "there is no file 'absent.map'"),
    ],
)
def test_errors_name_the_file_the_line_and_the_rule(tmp_path, old, new, message):
    with pytest.raises(cc.ProblemError, match=rf"p\.yaml: .*{message}"):
        cc.load_problem(write(tmp_path, "p.yaml", PROBLEM.replace(old, new)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("# nothing", "empty"),
        (MAP, "no robots"),
        ('{"format": "ccmrmp-plan"}', "is a plan"),
        (b"\1\0\0\2", "binary"),
    ],
)
def test_a_file_of_another_kind_is_recognised(tmp_path, content, message):
    with pytest.raises(cc.ProblemError, match=message):
        cc.load_problem(write(tmp_path, "p.yaml", content))


@pytest.mark.parametrize("suffix", ["yaml", "json"])
@pytest.mark.parametrize("make", [every_key_problem, quadruped_problem])
def test_a_saved_problem_comes_back_whole_and_obeys_the_schema(tmp_path, make, suffix):
    cc.save_problem(make(), path := tmp_path / f"p.{suffix}")
    assert_same(cc.load_problem(path), make())
    jsonschema.validate((json.loads if suffix == "json" else yaml.safe_load)(path.read_text("utf-8")), SCHEMA)


@pytest.mark.parametrize(
    ("old", "new"), [("heading", "haeding"), ("radius: 0.2", "radius: -2"), ("box", "cube")]
)
def test_the_schema_refuses_what_the_reader_refuses(old, new):
    validator = jsonschema.Draft202012Validator(SCHEMA)
    assert validator.is_valid(yaml.safe_load(PROBLEM))
    assert not validator.is_valid(yaml.safe_load(PROBLEM.replace(old, new)))


@pytest.mark.parametrize(
    ("name", "example"),
    [
        ("robot", cc.Robot([1, 1], [2, 2])),
        ("quadruped", cc.Quadruped([1, 1], [2, 2])),
        ("workspace", cc.Workspace([1, 1], [2, 2])),
        ("traffic", cc.Traffic([1, 1], [[1, 0], [0, 1]], 1)),
    ],
)
def test_the_schema_has_every_key_and_the_true_defaults(name, example):
    keys = SCHEMA["$defs"][name]["properties"]
    assert set(keys) == {field.name for field in dataclasses.fields(example)}
    stated = {key: rule["default"] for key, rule in keys.items() if "default" in rule}
    assert stated == {key: getattr(example, key) for key in stated}
