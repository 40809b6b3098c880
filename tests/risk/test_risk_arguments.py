import numpy as np
import pytest

import ccmrmp_fast as cc
from ccmrmp_fast import risk

ROUND = 0.02 * np.eye(2)
PAIR = {"offset": (1, 0), "covariance_a": ROUND, "covariance_b": ROUND, "contact": 0.3}
ROOM = cc.Workspace((0, 0), (4, 4))


def test_leading_axes_broadcast():
    offsets = np.random.default_rng(0).normal(size=(3, 1, 2))
    covariances, contacts = (
        np.multiply.outer([1, 2, 3, 4], [[0.1, 0.02], [0.02, 0.2]]),
        np.array([[0.1], [0.2], [0.3]]),
    )
    one_by_one = [
        [risk.pair_risk(offsets[i, 0], c, ROUND, contacts[i, 0]) for c in covariances] for i in range(3)
    ]
    np.testing.assert_array_equal(risk.pair_risk(offsets, covariances, ROUND, contacts), one_by_one)
    assert risk.obstacle_risk(ROOM, (1, 1), covariances, contacts).shape == (3, 4)
    assert risk.round_pair_risk(1, [0.1, 0.2], contacts).shape == (3, 2)


def test_empty_batches():
    assert risk.pair_risk(np.empty((0, 2)), ROUND, ROUND, 1).shape == (0,)
    assert risk.obstacle_risk(ROOM, (1, 1), np.empty((0, 2, 2)), 1).shape == (0,)
    assert risk.round_pair_risk([], 1, 1).shape == (0,)


def test_single_precision_strided_and_swapped_arrays():
    offsets = np.random.default_rng(0).normal(size=(2, 40)).astype(np.float32).T[::-2]
    singular = np.outer([0.3, 0.7], [0.3, 0.7])
    expected = risk.pair_risk(offsets.tolist(), singular, ROUND, 0.3)
    np.testing.assert_allclose(
        risk.pair_risk(offsets, singular.astype(np.float32), ROUND.astype(">f8"), 0.3), expected, rtol=1e-4
    )


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"offset": [(1, 0), (1, np.nan)]}, r"offset\[1, 1\] is nan"),
        ({"offset": (np.inf, 0)}, r"offset\[0\] is inf"),
        ({"offset": 1}, "2 or 3 coordinates"),
        ({"offset": (1, 0, 0)}, r"covariance_a has shape \(2, 2\), but must end in \(3, 3\)"),
        ({"offset": (1j, 0)}, "real numbers"),
        ({"offset": [(1, 0), (1,)]}, "equal length"),
        ({"offset": np.ones((3, 2)), "contact": (1, 2)}, r"broadcast.*offset \(3,\).*contact \(2,\)"),
        ({"covariance_a": 0.1}, "must end in"),
        ({"covariance_a": (0.1, 0.1)}, "must end in"),
        ({"covariance_a": [ROUND, [[1, 2], [2, 1]]]}, r"covariance_a of case 1 is \[\[1, 2\], \[2, 1\]\]"),
        ({"covariance_b": [[1, 0.5], [0, 1]]}, "symmetric"),
        ({"covariance_b": -ROUND}, "positive semi-definite"),
        ({"covariance_b": [[0, 1], [1, 0]]}, "positive semi-definite"),
        (
            {"offset": (1, 0, 0), "covariance_a": np.eye(3), "covariance_b": 1.6 * np.eye(3) - 0.6},
            "semi-definite",
        ),
        ({"contact": -1}, "contact is -1"),
        ({"checker": "polytop"}, "did you mean 'polytope'"),
        ({"grid_cells": 0}, "grid_cells is 0"),
        ({"p_safe": 1}, "p_safe is 1"),
    ],
)
def test_bad_pairs_are_refused_with_the_reason(change, words):
    with pytest.raises(cc.ProblemError, match=words):
        risk.pair_risk(**PAIR | change)


def test_other_bad_arguments():
    with pytest.raises(cc.ProblemError, match="must be a Workspace"):
        risk.obstacle_risk([], (1, 1), ROUND, 0.1)
    with pytest.raises(cc.ProblemError, match=r"position has shape \(3,\)"):
        risk.obstacle_risk(ROOM, (1, 1, 1), ROUND, 0.1)
    with pytest.raises(cc.ProblemError, match="variance is -1"):
        risk.round_pair_risk(1, -1, 1)
    with pytest.raises(cc.ProblemError, match="dim is 4"):
        risk.round_pair_risk(1, 1, 1, dim=4)
    with pytest.raises(cc.ProblemError, match="must be a Problem"):
        risk.equal_share(ROOM)


@pytest.mark.parametrize("checker", ["exact", "contour", "polytope", "grid"])
@pytest.mark.parametrize("dim", [2, 3])
def test_extreme_sizes_still_give_probabilities(checker, dim):
    rng = np.random.default_rng(0)
    sizes = np.array([0, 1e-150, 1e-15, 1e-3, 1, 1e14])
    places, radii = rng.choice(sizes, (400, dim)), rng.choice(sizes, 400)
    covariances = rng.choice(sizes, (400, dim, 1)) ** 2 * np.eye(dim)
    workspace = cc.Workspace(
        [-4] * dim, [4] * dim, obstacles=[cc.Sphere([2] * dim, 1), cc.Box([-2] * dim, [1] * dim)]
    )
    pairs = risk.pair_risk(places, covariances, 0 * covariances, radii, checker=checker)
    obstacles = risk.obstacle_risk(workspace, places, covariances, radii, checker=checker)
    assert ((pairs >= 0) & (pairs <= 1) & (obstacles >= 0) & (obstacles <= 1)).all()
    deep_inside = radii > 100 * (np.linalg.norm(places, axis=1) + np.sqrt(covariances.max(axis=(1, 2))))
    assert (pairs[deep_inside] > 0.999).all()
