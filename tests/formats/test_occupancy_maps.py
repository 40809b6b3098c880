import sys

import numpy as np
import pytest
from PIL import Image

import ccmrmp_fast as cc
from file_examples import BLOCKED, PGM, ROS_MAP, npy, write

GREYS = np.array([[0, 254, 205], [254, 254, 100]], np.uint8)
BOTTOM_UP = [[0, 0, 1], [1, 0, 1]]


def load(folder, image=PGM, settings=ROS_MAP):
    if isinstance(image, bytes):
        write(folder, "floor.pgm", image)
    else:
        image.save(folder / "floor.pgm", "PNG")  # the content decides, not the name
    return cc.load_map(write(folder, "floor.yaml", settings))


def test_a_ros_map_has_its_origin_at_the_bottom_and_blocks_the_unknown(tmp_path):
    load(tmp_path)
    text = "workspace: {map: floor.yaml}\nrobots: [{start: [-0.75, 2.25], goal: [-0.25, 2.75]}]"
    workspace = cc.load_problem(write(tmp_path, "p.yaml", text)).workspace
    assert workspace.map.blocked.tolist() == BOTTOM_UP
    assert (workspace.min.tolist(), workspace.max.tolist()) == ([-1, 2], [0.5, 3])


@pytest.mark.parametrize(
    "image",
    [
        b"P2 3 2 # size\n255\n0 254 205\n# a row\n254 254 100\n",
        b"P5\r\n3 2\r\n255\r\n" + GREYS.tobytes(),
        b"P5 3 2 65535\n" + (GREYS * np.uint16(257)).astype(">u2").tobytes() + b"\n",
        *(Image.fromarray(GREYS).convert(mode) for mode in ("L", "P", "RGB", "RGBA", "LA")),
        Image.fromarray(GREYS * np.uint16(257)),
    ],
)
def test_every_kind_of_image_gives_the_same_map(tmp_path, image):
    assert load(tmp_path, image).blocked.tolist() == BOTTOM_UP


def test_a_pixel_that_looks_like_a_space_is_still_a_pixel(tmp_path):
    assert load(tmp_path, b"P5 2 1 255\n\n\xfe").blocked.tolist() == [[1, 0]]


def test_transparent_pixels_block(tmp_path):
    pixels = np.array([[[254, 255], [254, 254]]], np.uint8)
    assert load(tmp_path, Image.fromarray(pixels)).blocked.tolist() == [[0, 1]]


@pytest.mark.parametrize(
    ("old", "new", "blocked"),
    [
        ("negate: 0", "negate: true", [[1, 1, 1], [0, 1, 1]]),
        ("negate: 0", "mode: raw", [[1, 1, 1], [0, 1, 1]]),
        ("negate: 0", "mode: scale", BOTTOM_UP),
        ("floor.pgm", "/home/gone/floor.pgm", BOTTOM_UP),
    ],
)
def test_the_settings_of_a_ros_map(tmp_path, old, new, blocked):
    assert load(tmp_path, settings=ROS_MAP.replace(old, new)).blocked.tolist() == blocked


def test_keys_that_nav2_ignores_are_passed_over(tmp_path, caplog):
    grid = load(tmp_path, settings=ROS_MAP + "map_type: occupancy\norigin_gps: [48, 11]\nsaved: {by: slam}")
    assert grid.blocked.tolist() == BOTTOM_UP
    assert "ignored ['map_type', 'origin_gps', 'saved']" in caplog.text


@pytest.mark.parametrize(
    ("written", "yaw"), [("3e-17", 0), ("-1e-9", 0), ("6.283185307179586", 0), ("1e-4", 1e-4), ("-2.5", -2.5)]
)
def test_a_yaw_is_kept_unless_it_is_left_over_from_rounding(tmp_path, written, yaw):
    grid = load(tmp_path, settings=ROS_MAP.replace("2.0, 0.0", f"2.0, {written}"))
    assert (grid.yaw, grid.origin.tolist(), grid.blocked.tolist()) == (yaw, [-1, 2], BOTTOM_UP)


def test_a_threshold_that_frees_unknown_space_is_followed_with_a_warning(tmp_path, caplog):
    load(tmp_path)
    assert not caplog.text
    assert load(tmp_path, settings=ROS_MAP.replace("0.196", "0.25")).blocked.tolist() == [
        [0, 0, 1],
        [1, 0, 0],
    ]
    assert "grey 205" in caplog.text


@pytest.mark.parametrize(
    ("image", "settings", "message"),
    [
        (PGM[:-1], ROS_MAP, "has 5 pixels"),
        (b"P5 99999 99999 255\n", ROS_MAP, "100,000,000 pixels"),
        (b"not an image", ROS_MAP, "not a usable"),
        *(
            (PGM, ROS_MAP.replace("2.0, 0.0", f"2.0, {yaw}"), "line 3: .* set it to 0")
            for yaw in ("nan", "-nan", ".NaN", "-nan(ind)")
        ),
        (PGM, ROS_MAP + "mod: raw", "did you mean 'mode'"),
        (PGM, ROS_MAP.replace("0.196", "19.6"), "free_thresh is 19.6"),
        (PGM, ROS_MAP.replace("negate", "negat"), "did you mean 'negate'"),
    ],
)
def test_a_bad_ros_map_is_refused(tmp_path, image, settings, message):
    with pytest.raises(cc.ProblemError, match=message):
        load(tmp_path, image, settings)


def test_only_png_needs_pillow(tmp_path, monkeypatch):
    load(tmp_path, Image.fromarray(GREYS))
    monkeypatch.setitem(sys.modules, "PIL", None)
    with pytest.raises(cc.ProblemError, match="pip install"):
        cc.load_map(tmp_path / "floor.yaml")
    assert load(tmp_path).blocked.tolist() == BOTTOM_UP


@pytest.mark.parametrize("dtype", [bool, np.int8, ">f4"])
@pytest.mark.parametrize("order", "CF")
def test_numpy_occupancy_arrays(tmp_path, dtype, order):
    cells = np.array(BLOCKED, dtype, order=order)
    np.savez_compressed(tmp_path / "m.npz", cells)
    for path in (write(tmp_path, "m.npy", npy(cells)), tmp_path / "m.npz"):
        grid = cc.load_map(path, resolution=0.1, origin=(3, 4))
        assert (grid.blocked.tolist(), grid.resolution, grid.origin.tolist()) == (BLOCKED, 0.1, [3, 4])


def test_grey_levels_in_an_array_are_remarked_on(tmp_path, caplog):
    cc.load_map(write(tmp_path, "m.npy", npy(GREYS)))
    assert "Threshold" in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (npy(np.array([[None]])), "not numbers"),
        (npy(GREYS)[:-1], "does not match"),
        (npy(GREYS[0]), "a matrix"),
        (PGM, "YAML file"),
    ],
)
def test_what_is_no_map_is_refused(tmp_path, content, message):
    with pytest.raises(cc.ProblemError, match=message):
        cc.load_map(write(tmp_path, "m.npy", content))
