"""What pictures say, before anything is drawn."""

import dataclasses

import numpy as np
import pytest

import ccmrmp_fast as cc
import pictured
from ccmrmp_fast._viz import gaussian, raster
from ccmrmp_fast._viz.scene import ellipses
from scripted import changed


@pytest.mark.parametrize("view", [(0, 1), (0, 2), (1, 2)])
def test_an_ellipse_holds_95_percent_of_the_samples(view):
    random = np.random.default_rng(view)
    root = random.normal(size=(3, 3))
    major, minor, angle = ellipses((root @ root.T)[None], view)[0]
    x, y = (root @ random.normal(size=(3, 100_000)))[list(view)]
    along, across = x * np.cos(angle) + y * np.sin(angle), y * np.cos(angle) - x * np.sin(angle)
    assert np.mean(np.hypot(along / major, across / minor) < 1) == pytest.approx(0.95, abs=0.003)


def test_ellipses_grow_without_fixes_and_shrink_after_a_link():
    scene = gaussian.plan_scene(*pictured.meeting(), runs=0)
    sizes = ellipses(scene.tracks[0].covariances, (0, 1))[:, 0]
    assert sizes[17] > 2 * sizes[0]
    assert sizes[24] < 0.6 * sizes[17]


def test_a_plans_own_claims_are_not_drawn():
    problem, plan = pictured.crossing()
    forged = dataclasses.replace(
        changed(plan, 0, covariances=np.zeros((41, 2, 2))), certificate=cc.Certificate(True, 0.0, 1.0)
    )
    blocked = cc.Workspace([0, 0], [10, 6], obstacles=[cc.Sphere([5, 1], 0.5)])
    scene = gaussian.plan_scene(dataclasses.replace(problem, workspace=blocked), forged, runs=0)
    assert "Does not hold" in scene.caption
    assert scene.tracks[0].covariances[0] == pytest.approx(0.01 * np.eye(2))
    assert scene.chart.series[0][1][20] > 0.99 > scene.chart.budget == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("risk", "shown"), [(0.03101, "0.032"), (0.0999, "0.1"), (1.7, "1"), (2.01e-7, "2.1e-07")]
)
def test_the_caption_rounds_risks_up(risk, shown):
    assert gaussian._rounded_up(risk) == shown


def test_a_thin_wall_survives_on_a_huge_map():
    blocked = np.zeros((10, 9000), bool)
    blocked[:, 4501] = True
    image = raster.of_map(cc.GridMap(blocked, 0.1))
    (column,) = np.flatnonzero(image.cells.all(axis=0))
    assert image.cells.shape[1] <= 4096
    assert column * image.resolution <= 450.15 <= (column + 1) * image.resolution
