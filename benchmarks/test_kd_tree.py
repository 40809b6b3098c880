"""The kd-tree beside SciPy's cKDTree and nanoflann, on one thread. Each table shows the ratios.

pip install scipy pynanoflann
pytest benchmarks/test_kd_tree.py --benchmark-columns=min,median
"""

import numpy as np
import pytest

from ccmrmp_fast import _core
from instruction_sets import SETS, running_on

PEERS = ["cKDTree", "nanoflann"]
REBUILD_EVERY = 128


def builder(name):
    """A function from points to a function from queries to the index of each one's nearest point."""
    if name == "cKDTree":
        spatial = pytest.importorskip("scipy.spatial")
    elif name == "nanoflann":
        pynanoflann = pytest.importorskip("pynanoflann")

    def build(points):
        if name == "cKDTree":
            tree = spatial.cKDTree(points)
            return lambda queries: tree.query(queries)[1]
        if name == "nanoflann":
            tree = pynanoflann.KDTree(n_neighbors=1)
            tree.fit(points)
            return lambda queries: tree.index.kneighbors(queries, 1)[1][:, 0]  # past its Python checks
        tree = _core.KdTree(points.shape[1])
        tree.insert(0, points)
        return tree.nearest

    return build


def brute_force(points, query):
    offsets = points - query
    return np.einsum("ij,ij->i", offsets, offsets).argmin()


@pytest.mark.parametrize("name", ["ours", *PEERS])
@pytest.mark.parametrize(("count", "dim"), [(1000, 2), (100_000, 2), (100_000, 4), (20_000, 8)])
def test_queries(benchmark, name, count, dim):
    benchmark.group = f"kd-tree: 5,000 queries among {count:,} points in {dim} dimensions"
    rng = np.random.default_rng(0)
    points, queries = rng.random((count, dim)), rng.random((5000, dim))
    found = benchmark.pedantic(builder(name)(points), (queries,), rounds=15)
    assert list(found[:20]) == [brute_force(points, query) for query in queries[:20]]


def alternate_ours(points, queries):
    tree = _core.KdTree(points.shape[1])
    found = []
    for index, (point, query) in enumerate(zip(points, queries, strict=True)):
        tree.insert(index, point)
        found.append(tree.nearest(query)[0])
    return found


def alternate_static(build, points, queries):
    """The peers cannot insert. They are rebuilt now and then, and the newest points are scanned."""
    found = []
    for index, query in enumerate(queries):
        if index % REBUILD_EVERY == 0:
            nearest, built = build(points[: index + 1]), index
        old = int(nearest(query[None])[0])
        new = built + brute_force(points[built : index + 1], query)
        a, b = points[old] - query, points[new] - query
        found.append(old if a @ a <= b @ b else new)
    return found


@pytest.mark.parametrize("name", ["ours", *PEERS])
def test_inserts_and_queries_alternate(benchmark, name):
    benchmark.group = "kd-tree: 10,000 inserts, each followed by a query, in 4 dimensions"
    points, queries = np.random.default_rng(0).random((2, 10_000, 4))
    if name == "ours":
        found = benchmark.pedantic(alternate_ours, (points, queries), rounds=3)
    else:
        found = benchmark.pedantic(alternate_static, (builder(name), points, queries), rounds=3)
    assert found[::500] == [brute_force(points[: i + 1], queries[i]) for i in range(0, 10_000, 500)]


@pytest.mark.parametrize("instruction_set", SETS)
@pytest.mark.parametrize("dim", [2, 4, 8])
def test_leaf_kernel(benchmark, instruction_set, dim):
    benchmark.group = f"kd-tree: 2,000 queries scan 12 leaves in {dim} dimensions"
    rng = np.random.default_rng(0)
    leaves, queries = rng.random((12, dim, 32)), rng.random((2000, dim))
    with running_on(instruction_set):
        found = benchmark.pedantic(_core.scan_leaves, (leaves, queries), rounds=200)
    points = leaves.transpose(0, 2, 1).reshape(-1, dim)
    assert list(found[:20]) == [brute_force(points, query) for query in queries[:20]]
