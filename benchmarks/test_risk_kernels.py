"""The risk kernels beside SciPy and their portable twins, on one thread. Each table shows the ratios.

pytest benchmarks/test_risk_kernels.py --benchmark-columns=min,median -s
"""

import numpy as np
import pytest

from ccmrmp_fast import _core, risk
from ccmrmp_fast._bench import worlds
from instruction_sets import SETS, running_on

CHECKERS = ["exact", "contour", "polytope", "grid"]
COUNT = 50_000


@pytest.fixture
def path(request):
    """The peer or the instruction set to time."""
    with running_on(request.param) as name:
        yield name


@pytest.mark.parametrize("path", [*SETS, "scipy.special.chndtr", "scipy.stats.ncx2"], indirect=True)
@pytest.mark.parametrize(
    ("dim", "deviation", "contact"), [(2, 0.22, 0.354), (3, 0.22, 0.354), (2, 0.06, 0.5)]
)
def test_pair_risk(benchmark, path, dim, deviation, contact):
    """Every pair is within five deviations of touching, so none is dismissed as far."""
    special, stats = pytest.importorskip("scipy.special"), pytest.importorskip("scipy.stats")
    benchmark.group = (
        f"exact risk of {COUNT:,} near pairs in {dim}D, deviation {deviation}, contact {contact}"
    )
    rng = np.random.default_rng(0)
    variance = (deviation * rng.uniform(0.9, 1.1, COUNT)) ** 2
    distance = contact + deviation * rng.uniform(0, 5, COUNT)

    def with_scipy(cdf):
        return cdf(contact**2 / variance, dim, distance**2 / variance)

    if path in SETS:
        found = benchmark.pedantic(
            risk.round_pair_risk, (distance, variance, contact), {"dim": dim}, rounds=200
        )
    else:
        cdf = special.chndtr if path == "scipy.special.chndtr" else stats.ncx2.cdf
        found = benchmark.pedantic(with_scipy, (cdf,), rounds=20)
    excess = found / with_scipy(special.chndtr) - 1
    benchmark.extra_info["relative_error"] = [excess.min(), excess.max()]
    print(f"\n{benchmark.group}, {path}: too high by {excess.min():.4%} to {excess.max():.4%}")
    assert -1e-6 <= excess.min() <= excess.max() <= 0.01


@pytest.mark.parametrize("path", SETS, indirect=True)
@pytest.mark.parametrize("count", [128, 1000])
def test_conflict_scan(benchmark, path, count):
    benchmark.group = f"conflict scan: all pairs of {count:,} robots, each within reach of about one"
    centers = np.random.default_rng(0).uniform(0, 2 * np.sqrt(count), (3, count)) * [[1], [1], [0]]
    found = benchmark.pedantic(_core.meeting_boxes, (np.vstack([centers - 0.5, centers + 0.5]),), rounds=300)
    assert len(found) == np.triu(abs(centers[:, None] - centers[..., None]).max(axis=0) <= 1, 1).sum()


@pytest.mark.parametrize("checker", CHECKERS)
@pytest.mark.parametrize(
    "covariance", [[[0.025, 0], [0, 0.025]], [[0.03, 0.01], [0.01, 0.02]]], ids=["round", "skew"]
)
def test_pair_checkers(benchmark, checker, covariance):
    benchmark.group = f"checkers on {COUNT:,} pairs, covariance {covariance}"
    offsets = np.random.default_rng(0).uniform(-1, 1, (COUNT, 2))
    found = benchmark.pedantic(
        risk.pair_risk, (offsets, covariance, covariance, 0.354), {"checker": checker}, rounds=10
    )
    assert (found * 1.01 >= risk.pair_risk(offsets, covariance, covariance, 0.354)).all()


@pytest.mark.parametrize("checker", CHECKERS)
@pytest.mark.parametrize(("world", "deviation"), [("warehouse", 0.16), ("rooms", 0.16), ("hall", 0.05)])
def test_obstacle_checkers(benchmark, checker, world, deviation):
    benchmark.group = f"obstacle risk at {COUNT:,} free places: {world}"
    problem = getattr(worlds, world)(1)
    workspace, radius = problem.workspace, problem.robots[0].radius
    places = np.random.default_rng(0).uniform(workspace.min, workspace.max, (10 * COUNT, 2))
    free = places[risk.obstacle_risk(workspace, places, np.zeros((2, 2)), radius) < 1][:COUNT]
    arguments = workspace, free, deviation**2 * np.eye(2), radius
    found = benchmark.pedantic(risk.obstacle_risk, arguments, {"checker": checker}, rounds=10)
    assert 0 < (found <= 0.1).sum() < COUNT == len(free)
