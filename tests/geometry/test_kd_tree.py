"""The kd-tree against brute force, on every instruction set of this CPU."""

import math

import numpy as np
import pytest

from ccmrmp_fast import ProblemError, _core

CLOUDS = {
    "uniform": lambda rng, shape: rng.random(shape),
    "sorted": lambda rng, shape: np.sort(rng.random(shape), axis=0),
    "duplicates": lambda rng, shape: rng.integers(0, 3, shape) / 2,
    "one point": lambda rng, shape: np.full(shape, 0.5),
    "many scales": lambda rng, shape: rng.random(shape) * np.logspace(0, -12, shape[0])[:, None],
}


def filled(points):
    tree = _core.KdTree(points.shape[1])
    tree.insert(0, points)
    return tree


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("cloud", CLOUDS)
@pytest.mark.parametrize("dim", [1, 2, 5, 24])
def test_agrees_with_brute_force_under_inserts_and_removals(cloud, dim):
    rng = np.random.default_rng(dim)
    points = CLOUDS[cloud](rng, (1200, dim))
    penalties = rng.random(len(points))
    present = np.zeros(len(points), bool)
    tree = _core.KdTree(dim)
    for first, share_removed in zip(range(0, 1200, 200), [0, 0.3, 0, 0.1, 0.95, 0.5], strict=True):
        tree.insert(first, points[first : first + 200])
        present[first : first + 200] = True
        for index in rng.permutation(np.flatnonzero(present & (rng.random(len(points)) < share_removed))):
            tree.remove(index)
            present[index] = False
        assert len(tree) == present.sum()
        for query in [*rng.uniform(-0.5, 1.5, (3, dim)), *rng.choice(points, 3)]:
            squared = np.where(present, ((points - query) ** 2).sum(axis=1), np.inf)
            assert squared[tree.nearest(query)[0]] <= squared.min() * (1 + 1e-12)
            penalised = squared + penalties**2
            assert penalised[tree.nearest_penalised(query, penalties)[0]] <= penalised.min() * (1 + 1e-12)
            radius = 1.01 * math.sqrt(np.median(squared[present]))
            assert sorted(tree.within(query, radius)) == list(np.flatnonzero(squared <= radius**2))


def test_ties_fall_as_on_the_portable_path(instruction_set):
    rng = np.random.default_rng(0)
    tree, queries = filled(rng.integers(0, 9, (3000, 3)) / 8), rng.integers(0, 18, (500, 3)) / 16
    found = tree.nearest(queries)
    _core.use_instruction_set("portable")
    assert np.array_equal(found, tree.nearest(queries))


@pytest.mark.parametrize("cloud", CLOUDS)
def test_stays_shallow(cloud):
    tree = filled(CLOUDS[cloud](np.random.default_rng(0), (20_000, 2)))
    assert tree.depth <= math.log(20_000 / 16, 4 / 3)


def test_within_includes_its_edge():
    tree = filled(np.arange(200.0)[:, None])
    for centre in range(3, 197):
        assert sorted(tree.within([centre], 3)) == list(range(centre - 3, centre + 4))
    assert len(tree.within([0], math.inf)) == 200


@pytest.mark.parametrize("empty", [_core.KdTree.clear, lambda tree: [tree.remove(i) for i in range(300)]])
def test_an_emptied_tree_finds_nothing_and_takes_its_ids_again(empty):
    tree = filled(np.random.default_rng(0).random((300, 2)))
    empty(tree)
    assert tree.nearest([0, 0])[0] == -1
    assert len(tree.within([0, 0], math.inf)) == 0
    tree.insert(7, [5, 5])
    assert tree.nearest([0, 0])[0] == 7


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda tree: _core.KdTree(0), "at least 1"),
        (lambda tree: tree.insert(0, [1, 1]), "distinct"),
        (lambda tree: tree.insert(-1, [1, 1]), "not negative"),
        (lambda tree: tree.insert(2**30, [1, 1]), "limit"),
        (lambda tree: tree.insert(5, [1, math.nan]), "nan"),
        (lambda tree: tree.nearest([1, 2, 3]), "shape"),
        (lambda tree: tree.remove(9), "not in"),
    ],
)
def test_bad_input_is_refused(call, words):
    with pytest.raises(ProblemError, match=words):
        call(filled(np.zeros((1, 2))))
