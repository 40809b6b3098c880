"""Problems and plans whose pictures the tests look at. Most need no planner, so their geometry is known."""

import dataclasses

import numpy as np
from scipy import ndimage

import ccmrmp_fast as cc
from ccmrmp_fast._viz import colours
from scripted import straight

HOSTILE = "</script><img src=x onerror=document.title='x'><!-- $\\frac$ &amp; \"é"


def crossing(name="first", shift=0.0):
    """In 40 steps robot 0 goes right along y = 1, and robot 1 left along y = 5, on either side of a box."""

    def at(x, y):
        return x + shift, y + shift

    space = cc.Workspace(at(0, 0), at(10, 6), obstacles=[cc.Box(at(5, 3), [2, 1])])
    robots = [cc.Robot(at(1, 1), at(9, 1), name=name), cc.Robot(at(9, 5), at(1, 5))]
    problem = cc.Problem(space, robots)
    return problem, straight(problem, 40)


def meeting():
    """A robot without fixes passes a teammate that has them, and measures it at steps 18 to 22."""
    robots = [cc.Robot([2, 3], [10, 3], sensing="none", goal_radius=2), cc.Robot([10, 5.5], [2, 5.5])]
    problem = cc.Problem(cc.Workspace([0, 0], [12, 8]), robots, cooperative=cc.Cooperative(6, 0.05))
    return problem, straight(problem, 40, links=np.array([[step, 0, 1] for step in range(18, 23)]))


def busy():
    """`crossing` with a sensing region and traffic."""
    problem, plan = crossing()
    lit = dataclasses.replace(problem.robots[0], sensing=[cc.Box([3, 1], [4, 2])], process_std=0.01)
    other = cc.Traffic(np.linspace([1, 3], [3, 3], 20), 0.01 * np.eye(2), 0.4)
    return dataclasses.replace(problem, robots=[lit, problem.robots[1]], traffic=[other]), plan


def in_3d():
    space = cc.Workspace([0, 0, 0], [8, 6, 4], obstacles=[cc.Sphere([2, 4.5, 3], 0.7)])
    problem = cc.Problem(space, [cc.Robot([1, 1, 1], [7, 5, 3])])
    return problem, straight(problem, 30)


def turned_map():
    """A map of 16 × 16 cells with a yaw of 2. The robot is at (12, 7) in it, beside its only block."""
    blocked = np.zeros((16, 16), bool)
    blocked[2:6, 10:14] = True
    grid = cc.GridMap(blocked, origin=(5, -3), yaw=2.0)
    start = grid.origin + 12 * np.array([np.cos(2), np.sin(2)]) + 7 * np.array([-np.sin(2), np.cos(2)])
    return cc.Problem(cc.Workspace(map=grid), [cc.Robot(start, start, radius=0.8, goal_radius=0.1)])


def assert_shows_turned_map(image):
    """Looks up places around the robot, in the map's cells. Its disc gives the picture's scale."""
    disc = pixels_of(image, 0, 60)
    labels, _ = ndimage.label(ndimage.binary_opening(_mask(disc), np.ones((5, 5))))
    body = np.argwhere(labels == np.bincount(labels[labels > 0]).argmax())
    solid = _mask(pixels_of(image, colours.OBSTACLE), np.shape(image)[1::-1])
    scale = np.ptp(body[:, 0]) / 1.6
    for cell, is_blocked in {(0, -3): True, (0, 3): False, (-5, -3): False, (5.5, 0): True}.items():
        offset = complex(*cell) * np.exp(2j) * scale
        x, y = np.rint(body.mean(axis=0) + np.array([offset.real, -offset.imag])).astype(int)
        assert solid[x, y] == is_blocked, cell


def _mask(pixels, shape=None):
    mask = np.zeros(pixels.max(axis=0) + 9 if shape is None else shape, bool)
    mask[tuple(pixels.T)] = True
    return mask


def fleet():
    """Just over the 200 robots at which pictures change for the last time."""
    robots = [cc.Robot([x, y], [x + 1, y + 1], radius=0.7) for x in range(2, 65, 3) for y in range(2, 32, 3)]
    problem = cc.Problem(cc.Workspace([0, 0], [66, 33]), robots)
    return problem, straight(problem, 10)


def leap():
    heights = np.zeros((41, 121))
    heights[:, 59:62] = np.nan
    problem = cc.QuadrupedProblem(cc.Terrain(heights), [cc.Quadruped([1, 1], [5, 1])])
    return problem, cc.solve(problem)


def pixels_of(image, colour, tolerance=12):
    """The (x, y) of the pixels that have this colour, or this robot's."""
    code = colours.of_robot(colour) if isinstance(colour, int) else colour
    pixels = np.asarray(image)
    near = np.ones(pixels.shape[:2], bool)
    for band, level in enumerate(bytes.fromhex(code[1:])):
        near &= abs(pixels[..., band].astype(np.int16) - level) <= tolerance
    return np.argwhere(near)[:, ::-1]


def extent(pixels):
    """The width and height of the largest solid shape among these pixels, whatever thin lines cross it."""
    solid = ndimage.binary_closing(ndimage.binary_opening(_mask(pixels), np.ones((5, 5))), np.ones((7, 7)))
    labels, _ = ndimage.label(solid)
    return np.ptp(np.argwhere(labels == np.bincount(labels[solid]).argmax()), axis=0)


def narrow_door():
    """The only door, at (3, 4), is too narrow for the robot."""
    walls = [cc.Box([3, 1.95], [0.3, 3.9]), cc.Box([3, 5.05], [0.3, 1.9])]
    return cc.Problem(cc.Workspace([0, 0], [8, 6], obstacles=walls), [cc.Robot([1, 1], [7, 1])])
