"""Image files, read back pixel by pixel; the command; and bad input."""

import dataclasses
import html
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from PIL import Image

import ccmrmp_fast as cc
import pictured
from ccmrmp_fast._cli import main
from ccmrmp_fast._viz import colours
from pictured import pixels_of
from scripted import changed
from wheeled_examples import wheeled_plan, wheeled_problem


def svg_texts(path):
    return [element.text for element in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


@pytest.mark.parametrize("rows_down", [False, True])
def test_a_map_lies_the_right_way_up(tmp_path, rows_down):
    blocked = np.zeros((8, 24), bool)
    blocked[:2, :2] = True
    space = cc.Workspace(map=cc.GridMap(blocked, rows_down=rows_down), walls=False)
    cc.show(cc.Problem(space, [cc.Robot([4, 1], [6, 6], radius=0.5)]), path=tmp_path / "map.PNG")
    with Image.open(tmp_path / "map.PNG") as image:
        block, robot = (np.median(pixels_of(image, colour, 0), axis=0) for colour in (colours.OBSTACLE, 0))
        assert block[0] < robot[0]
        assert block[1] == pytest.approx(robot[1], abs=10)
        assert (block[1] < image.height / 2) == rows_down


def test_a_turned_map_is_drawn_turned(tmp_path):
    cc.show(pictured.turned_map(), path=tmp_path / "map.png")
    with Image.open(tmp_path / "map.png") as image:
        pictured.assert_shows_turned_map(image)


def test_names_stay_text_in_an_svg_whatever_the_settings(tmp_path):
    with matplotlib.rc_context({"text.usetex": True, "svg.fonttype": "path"}):
        cc.show(*pictured.crossing(pictured.HOSTILE), tmp_path / "plan.svg", runs=2)
        assert matplotlib.rcParams["text.usetex"]
    assert {pictured.HOSTILE, "budget 0.1", "simulated runs"} <= set(svg_texts(tmp_path / "plan.svg"))


@pytest.mark.parametrize(
    ("make", "texts", "colour"),
    [
        (pictured.meeting, {"link"}, colours.INK),
        (pictured.busy, {"sensing region", "traffic"}, colours.SENSING),
        (pictured.in_3d, {"x", "y", "z"}, colours.OBSTACLE),
        (pictured.leap, {"flight", "ground height (m)"}, colours.FLIGHT),
        (pictured.fleet, {"95% ellipse"}, colours.ROBOTS[9]),
    ],
)
def test_each_kind_of_problem_is_drawn(tmp_path, make, texts, colour):
    cc.show(*make(), tmp_path / "plan.svg")
    assert texts <= set(svg_texts(tmp_path / "plan.svg"))
    panels = ElementTree.parse(tmp_path / "plan.svg").find(".//*[@id='axes_1']")
    assert any(
        colour in e.get("style", "") for e in panels.iter() if "clip-path" in e.attrib or "use" in e.tag
    )


def test_a_polygon_body_is_drawn_as_it_is_turned(tmp_path):
    cc.show(wheeled_problem(), wheeled_plan(), tmp_path / "plan.gif")
    with Image.open(tmp_path / "plan.gif") as movie:
        movie.seek(10)
        cart, car = (pictured.extent(pixels_of(movie.convert("RGB"), robot)) for robot in (0, 1))
    assert cart / car == pytest.approx([0.4 / 0.6, 1.2 / 0.6], rel=0.12)


def test_the_caption_says_that_a_certificate_is_statistical(tmp_path):
    problem, plan = wheeled_problem(), wheeled_plan()
    plan = dataclasses.replace(plan, certificate=cc.verify(problem, plan, confidence=0.9999))
    cc.show(problem, plan, tmp_path / "plan.html")
    assert "Certified by simulation, with 99.99% confidence" in (tmp_path / "plan.html").read_text("utf-8")


def test_robots_move_in_a_gif(tmp_path):
    cc.show(*pictured.crossing(), tmp_path / "plan.gif")
    with Image.open(tmp_path / "plan.gif") as movie:
        assert movie.n_frames == 41
        places = []
        for frame in (0, 20, 40):
            movie.seek(frame)
            places.append(np.median(pixels_of(movie.convert("RGB"), 1), axis=0)[0])
    assert places[0] - places[1] == pytest.approx(places[1] - places[2], abs=3)
    assert places[0] - places[2] > 0.6 * movie.width


def test_a_plan_displays_in_a_notebook():
    problem, loaded = pictured.crossing()
    frame = cc.solve(problem)._repr_html_()
    assert frame.startswith('<iframe sandbox="allow-scripts"')
    assert "Certified" in html.unescape(frame)
    assert loaded._repr_html_() is None
    assert "Certified" in cc.show(problem, loaded)._repr_html_()


def test_a_timeout_is_drawn_as_the_problem_with_its_reason():
    page = cc.show(pictured.crossing()[0], cc.Plan("timeout", 0.2, reason="held up by <b>")).source
    assert "2 robots. No plan (timeout): held up by &lt;b&gt;" in page


def test_bad_input_is_refused_and_the_old_file_kept(tmp_path):
    problem, plan = pictured.crossing()
    path = tmp_path / "plan.html"
    path.write_text("old")
    one = dataclasses.replace(plan, robots=plan.robots[:1])
    legged = cc.QuadrupedProblem(cc.Terrain(np.zeros((60, 60))), [cc.Quadruped([1, 1], [2, 2])])
    for arguments, message in [
        ((problem, plan, tmp_path / "plan.jpg"), r"ends in \.png"),
        ((problem, path), r"path=\.\.\."),
        ((plan, problem, path), "a Problem"),
        ((problem, one, path), "has 1 robots, but the problem has 2"),
        ((legged, one, path), "another kind of robot"),
        ((pictured.in_3d()[0], one, path), "does not fit"),
        ((problem, changed(plan, 0, states=plan.robots[0].states * np.nan), path), "states"),
        ((problem, dataclasses.replace(plan, links=np.array([[1, 0, 7]])), path), "link"),
    ]:
        with pytest.raises(cc.ProblemError, match=message):
            cc.show(*arguments)
    with pytest.raises(cc.ProblemError, match="runs is -1"):
        cc.show(problem, plan, path, runs=-1)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("plan.html", "old")]


def test_a_page_needs_no_plotting_library(tmp_path):
    script = """
import sys
sys.modules["matplotlib"] = sys.modules["PIL"] = None
import ccmrmp_fast as cc
problem = cc.Problem(cc.Workspace([0, 0], [4, 4]), [cc.Robot([1, 1], [3, 3])])
cc.show(problem, path="a.html")
cc.show(problem, path="a.png")
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert "ProblemError: a .png picture needs" in done.stderr
    assert [file.name for file in tmp_path.iterdir()] == ["a.html"]


def test_the_command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.map").write_text("type octile\nheight 3\nwidth 4\nmap\n....\n....\n...@\n")
    (tmp_path / "a.scen").write_text("version 1\n0\ta.map\t4\t3\t0\t0\t2\t1\t2\n")
    cc.solve(cc.load_problem("a.scen")).save("plan.json")
    for flags, caption in [
        (["a.scen", "plan.json"], "Certified"),
        (["--map", "a.map", "--scen", "a.scen", "plan.json"], "Certified"),
        (["a.scen", "--map", "a.map", "-n", "1"], "<h1>1 robot</h1>"),
    ]:
        assert main(["show", *flags]) == 0
        assert caption in (tmp_path / "plan.html").read_text("utf-8")
    assert main(["show", "a.scen", "-o", "missing/plan.html"]) == 2


def test_the_command_marks_where_a_saved_solve_was_held_up(tmp_path):
    problem = pictured.narrow_door()
    cc.save_problem(problem, tmp_path / "door.yaml")
    cc.solve(problem).save(tmp_path / "plan.json")
    assert (
        main(
            ["show", str(tmp_path / "door.yaml"), str(tmp_path / "plan.json"), "-o", str(tmp_path / "a.png")]
        )
        == 0
    )
    with Image.open(tmp_path / "a.png") as image:
        ring, wall = (pixels_of(image, colour, 0) for colour in (colours.LIMIT, colours.OBSTACLE))
    (left, top), (right, bottom) = wall.min(axis=0), wall.max(axis=0)
    ring = ring[ring[:, 1] < bottom]  # without the key's
    assert ring.mean(axis=0) == pytest.approx(
        [left + (right - left) * 3 / 8, top + (bottom - top) / 3], abs=5
    )


def test_a_place_of_the_wrong_shape_is_refused():
    with pytest.raises(cc.ProblemError, match="place"):
        cc.show(pictured.narrow_door(), cc.Plan("timeout", 0.2, statistics={"place": [1, 2, 3]}))
