"""The HTML page in a real browser, worked with the mouse and judged by what is on the screen."""

import numpy as np
import pytest

import ccmrmp_fast as cc
import pictured
from browser import CHROMIUM, Browser
from ccmrmp_fast import _cli
from ccmrmp_fast._viz import colours
from pictured import pixels_of
from wheeled_examples import wheeled_plan, wheeled_problem

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs Chromium: apt-get install chromium")


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    started = Browser(tmp_path_factory.mktemp("profile"))
    yield started
    started.close()


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a picture. Afterwards, it must have asked for nothing but itself and met no error."""
    path = tmp_path / "plan.html"

    def visit(problem, plan=None):
        cc.show(problem, plan, path)
        browser.open(path)
        browser.run("ready.then(() => true)")
        browser.settle()

    yield visit
    assert {event["request"]["url"] for event in browser.seen("Network.requestWillBeSent")} <= {path.as_uri()}
    assert not browser.seen("Runtime.exceptionThrown")
    assert not [event for event in browser.seen("Log.entryAdded") if event["entry"]["level"] == "error"]


def text(browser, name):
    return browser.run(f"document.getElementById('{name}').textContent")


def step(browser):
    return int(browser.run("document.getElementById('scrub').value"))


def in_panels(browser, colour, tolerance=25):
    points = pixels_of(browser.screen(), colour, tolerance)
    box = browser.run("document.getElementById('panels').getBoundingClientRect().toJSON()")
    return points[(points[:, 1] > box["top"]) & (points[:, 1] < box["bottom"])]


def point_at(browser, x, y):
    browser.mouse("mouseMoved", float(x), float(y))
    browser.settle()
    name, _, place = text(browser, "pointer").rpartition(" (")
    return name, [float(value) for value in place[:-1].split(",")]


@pytest.mark.parametrize("shift", [0, 5e8])
def test_scrubbing_moves_the_robots_and_reads_the_risk(browser, visit, shift):
    problem, plan = pictured.crossing(shift=shift)
    visit(problem, plan)
    browser.click("#scrub", across=0.25)
    assert step(browser) == 10
    name, place = point_at(browser, *np.median(in_panels(browser, 0), axis=0))
    assert name == "first"
    assert place == pytest.approx([shift + 3, shift + 1], abs=0.1)
    label = browser.run("document.querySelector('#chart canvas').ariaLabel")
    assert float(label.split(": ")[1]) == pytest.approx(cc.verify(problem, plan).risk_by_step[10], rel=0.06)
    browser.click("#chart", across=0.995)
    assert text(browser, "clock") == "8.00 s, step 40 of 40"


def test_play_runs_to_the_end_and_pause_holds(browser, visit):
    visit(*pictured.crossing())
    until = "new Promise((done) => setInterval(() => ({}) && done(true), 10))".format
    browser.run("speed.value = 0.25")
    browser.click("#play")
    browser.run(until("scrub.value > 0"))
    browser.click("#play")
    held = step(browser)
    browser.run("new Promise((done) => { speed.value = 16; setTimeout(done, 100); })")
    assert 0 < step(browser) == held < 40
    browser.click("#play")
    browser.run(until("play.textContent == 'Play'"))
    assert step(browser) == 40


def test_zoom_and_pan(browser, visit):
    visit(*pictured.crossing())
    area = len(in_panels(browser, colours.OBSTACLE, 0))
    before = point_at(browser, 410, 190)[1]
    browser.mouse("mouseWheel", 410, 190, deltaX=0, deltaY=-200)
    assert len(in_panels(browser, colours.OBSTACLE, 0)) > 1.5 * area
    assert point_at(browser, 410, 190)[1] == pytest.approx(before, abs=0.02)
    browser.mouse("mousePressed", 410, 190, button="left")
    browser.mouse("mouseMoved", 340, 160, button="left")
    browser.mouse("mouseReleased", 340, 160, button="left")
    assert point_at(browser, 340, 160)[1] == pytest.approx(before, abs=0.02)
    browser.click("#fit")
    assert len(in_panels(browser, colours.OBSTACLE, 0)) == area


def test_each_layer_can_be_hidden(browser, visit):
    visit(*pictured.meeting())
    browser.click("#scrub")
    picture = "[...document.querySelectorAll('.panel canvas')].map((canvas) => canvas.toDataURL()).join()"
    seen = {browser.run(picture)}
    for layer in ("paths", "goals", "ellipses", "runs", "links", "names"):
        browser.click(f"#{layer}")
        seen.add(browser.run(picture))
    assert len(seen) == 7


def test_a_polygon_body_is_drawn_as_it_is_turned(browser, visit):
    visit(wheeled_problem(), wheeled_plan())
    cart, car = (pictured.extent(in_panels(browser, robot)) for robot in (0, 1))
    assert cart / car == pytest.approx([0.4 / 0.6, 1.2 / 0.6], rel=0.12)


def test_a_name_stays_text(browser, visit):
    visit(*pictured.crossing(pictured.HOSTILE))
    assert point_at(browser, *np.median(in_panels(browser, 0), axis=0))[0] == pictured.HOSTILE
    assert browser.run("[document.images.length, document.scripts.length]") == [0, 2]


def test_a_moving_ai_map_has_row_0_on_top(browser, visit):
    blocked = np.zeros((6, 8), bool)
    blocked[0, 2] = True
    visit(
        cc.Problem(
            cc.Workspace(map=cc.GridMap(blocked, rows_down=True), walls=False), [cc.Robot([4, 4], [6, 4])]
        )
    )
    block = np.median(in_panels(browser, colours.OBSTACLE, 0), axis=0)
    assert block[1] < np.median(in_panels(browser, 0), axis=0)[1]
    assert point_at(browser, *block)[1] == pytest.approx([2.5, 0.5], abs=0.05)


@pytest.mark.parametrize(
    ("make", "panels", "colour"),
    [
        (pictured.in_3d, 3, 0),
        (pictured.leap, 1, colours.FLIGHT),
        (pictured.busy, 1, colours.TRAFFIC),
        (pictured.fleet, 1, 9),
    ],
)
def test_each_kind_of_problem_is_drawn(browser, visit, make, panels, colour):
    visit(*make())
    browser.click("#closer")
    browser.click("#further")
    assert browser.run("document.querySelectorAll('.panel').length") == panels
    assert len(in_panels(browser, colour)) > 50


def test_the_place_without_a_way_is_marked(browser, visit):
    problem = pictured.narrow_door()
    visit(problem, cc.solve(problem))
    ring, wall = in_panels(browser, colours.LIMIT), in_panels(browser, colours.OBSTACLE, 2)
    (left, top), (right, bottom) = wall.min(axis=0), wall.max(axis=0)
    assert ring.mean(axis=0) == pytest.approx(
        [left + (right - left) * 3 / 8, top + (bottom - top) / 3], abs=5
    )


def test_a_turned_map_is_drawn_turned(browser, visit):
    visit(pictured.turned_map())
    pictured.assert_shows_turned_map(browser.screen())


def test_a_shift_is_replayed_to_its_end(browser, tmp_path):
    cc.save_problem(pictured.crossing()[0], tmp_path / "problem.yaml")
    _cli.main(["run", str(tmp_path / "problem.yaml"), "--seconds", "40", "-o", str(tmp_path / "shift.html")])
    browser.open(tmp_path / "shift.html")
    browser.run("ready.then(() => true)")
    browser.settle()
    before = np.median(in_panels(browser, 0), axis=0)
    browser.click("#scrub", across=0.999)
    assert step(browser) == 200
    assert np.linalg.norm(np.median(in_panels(browser, 0), axis=0) - before) > 10
    assert not browser.seen("Runtime.exceptionThrown")
