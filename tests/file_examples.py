"""Small files of every kind that is read, problems and plans that use every field, and a deep comparison."""

import dataclasses
import io
import struct

import numpy as np

import ccmrmp_fast as cc

MAP = "type octile\nheight 3\nwidth 5\nmap\n..@..\n.GT.S\n.....\n"
BLOCKED = [[0, 0, 1, 0, 0], [0, 0, 1, 0, 0], [0, 0, 0, 0, 0]]
SCENARIO = "version 1\n0\tfloor.map\t5\t3\t0\t0\t4\t1\t5.4\n1\tfloor.map\t5\t3\t4\t0\t0\t2\t4.8\n"
PROBLEM = """\
version: 1
dt: 0.25
workspace:
  min: [0, 0]
  max: [8, 6]
  obstacles:
    - {type: box, center: [4, 3], size: [1, 2]}
    - {type: sphere, center: [2, 5], radius: 0.5}
defaults:
  radius: 0.2
  process_std: 0.05
robots:
  - name: Zoë
    start: [1, 1]
    goal: [7, 5]
  - name: cart
    model: unicycle
    start: [7, 1]
    heading: 3.0
    goal: [1, 3]
"""
DBCBS = """\
environment:
  min: [0, 0]
  max: [6, 4]
  obstacles:
    - {type: box, center: [3, 0.5], size: [0.4, 1]}
    - {type: sphere, center: [3, 3.5], size: [0.3]}
robots:
  - {type: double_integrator_0, start: [1, 1, 0.1, 0], goal: [5, 3, 0, 0]}
  - {type: unicycle2_v0, start: [5, 1, 1.5, 0.2, 0], goal: [1, 3, 0, 0, 0]}
"""
LIBMRP = """\
map:
  dimensions: [5, 3]
  obstacles:
    - !!python/tuple [2, 0]
    - [2, 1]
agents:
  - {name: left, start: [0, 0], goal: [4, 1]}
  - {name: right, start: [4, 0], goal: [0, 2]}
"""
ROS_MAP = """\
image: floor.pgm
resolution: 0.5
origin: [-1.0, 2.0, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
"""
PGM = b"P5\n# a comment\n3 2\n255\n" + bytes([0, 254, 205, 254, 254, 100])
HEIGHTS = "0.1,0.25,1.234\n-0.2,nan,0.3\n0,0.05,0.5\n"
CORNERS = [(1, 2, 0), (2, 2, 0.5), (2, 2.5, 0.5), (1, 2.5, 0)]
PLY = """\
ply
format ascii 1.0
element vertex 4
property float x
property float y
property float z
element face 1
property list uchar int vertex_indices
end_header
1 2 0
2 2 0.5
2 2.5 0.5
1 2.5 0
4 0 1 2 3
"""


def write(folder, name, content):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def binary_ply(order, faces):
    """With colours before each face's corners, as CAD programs write it."""
    header = PLY[: PLY.index("1 2 0")].replace("face 1", f"face {len(faces)}")
    header = header.replace("ascii", "binary_little_endian" if order == "<" else "binary_big_endian")
    header = header.replace("property list", "property uchar red\nproperty ushort alpha\nproperty list")
    vertices = b"".join(struct.pack(order + "3f", *corner) for corner in CORNERS)
    return (
        header.encode()
        + vertices
        + b"".join(struct.pack(f"{order}BHB{len(f)}i", 9, 9, len(f), *f) for f in faces)
    )


def every_key_problem():
    """This and the next are saved in formats/version_1, so neither may change."""
    shapes = [cc.Box([4, 4], [1, 0.5]), cc.Sphere([2, 6], 0.5), cc.Polygon([[6, 1], [7, 1], [7, 2]])]
    blocked = np.zeros((4, 5), bool)
    blocked[0, 4] = True
    workspace = cc.Workspace(walls=False, obstacles=shapes, map=cc.GridMap(blocked, 2.5, (-1, -1), True))
    eye = np.eye(2)
    robots = [
        cc.Robot([1, 1], [3, 1], name="007", sensing=[cc.Box([2, 1], [6, 4])], process_std=1e-5),
        cc.Robot(
            [1, 3],
            [2, 3],
            name="Zoë,\xa0<b>",
            model="unicycle",
            heading=0.1,
            body=[[0.2, 0], [0, 0.1], [0, -0.1]],
        ),
        cc.Robot(
            [5, 7, 0.1, 0],
            [6, 7],
            name="null",
            model="double_integrator",
            sensing="none",
            process_std=1e-3,
            start_std=0.02,
        ),
        cc.Robot(
            [8, 5],
            [8, 7],
            model="linear",
            A=eye,
            B=0.2 * eye,
            C=eye,
            Q=eye / 300,
            R=eye / 70,
            start_cov=eye / 90,
            gain=2 * eye,
            max_control=[1, 2],
        ),
    ]
    traffic = [cc.Traffic([[10, 8], [10, 7.8]], eye / 100, 0.3, "forklift")]
    team = cc.Cooperative(3.5, 0.1)
    return cc.Problem(
        workspace, robots, dt=0.25, p_safe=0.95, p_mission=0.5, cooperative=team, traffic=traffic
    )


def quadruped_problem():
    heights = np.zeros((13, 25))
    heights[:, 20:], heights[0, 24] = 0.01, np.nan
    robots = [
        cc.Quadruped([0, 0], [0.7, 0], name="ada", model="a1"),
        cc.Quadruped([0, 0.6], [0.7, 0.6], mass=15),
    ]
    return cc.QuadrupedProblem(cc.Terrain(heights, 0.125, (-0.75, -0.5)), robots, separation=0.5)


def gaussian_plan():
    """Well formed and with every field, though it solves nothing."""
    random = np.random.default_rng(0).random
    spreads = random((4, 2, 2))
    robots = (
        cc.RobotPlan(
            "=1+1", random((4, 4)), random((3, 2)), random((2, 4)), random(4), np.array([1, 3]), spreads
        ),
        cc.RobotPlan(
            'Zoë "b", 2',
            random((1, 2)),
            random((0, 2)),
            random((2, 2)),
            None,
            np.array([], int),
            spreads.copy(),
        ),
    )
    certificate = cc.Certificate(
        True, 0.01, 0.99, 0.03, ("a remark",), 1, 2, random(4), random(2), random(2), random(2)
    )
    options, statistics = {"seed": 2**63 - 1, "time_limit": float("inf")}, {"held_up_by": ["a"], "ratio": 1.5}
    return cc.Plan(
        "solved", 0.2, robots, certificate, "", np.array([[2, 0, 1]]), options, statistics, "0.0.9"
    )


def quadruped_plan():
    random = np.random.default_rng(1).random
    robot = cc.QuadrupedPlan(
        "ada", random((3, 6)), np.array([0, 1, 2]), random(3), random(3), random((3, 3)), random((2, 17))
    )
    return cc.Plan("solved", 0.03, (robot,), cc.QuadrupedCertificate(True, 0.2, 1.5, 0.9))


def assert_same(a, b, where="it"):
    """Problems, plans or their parts are equal to the last bit."""
    assert type(a) is type(b), where
    if dataclasses.is_dataclass(a):
        for name in (field.name for field in dataclasses.fields(a) if field.init and field.name != "problem"):
            assert_same(getattr(a, name), getattr(b, name), f"{where}.{name}")
    elif isinstance(a, tuple):
        assert len(a) == len(b), where
        for index, pair in enumerate(zip(a, b, strict=True)):
            assert_same(*pair, f"{where}[{index}]")
    elif isinstance(a, np.ndarray):
        np.testing.assert_array_equal(a, b, err_msg=where, strict=True)
    else:
        assert a == b, where
