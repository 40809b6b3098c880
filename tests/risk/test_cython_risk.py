import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import special

import ccmrmp_fast
from ccmrmp_fast import cython_risk

pytestmark = pytest.mark.filterwarnings("error")

DOWNSTREAM = """
# cython: language_level=3
from ccmrmp_fast cimport cython_risk

def risks():
    cdef double[2] offset = [0.6, 0.8]
    cdef double[4] covariance = [0.25, 0, 0, 0.25]
    cdef double distance_squared = 1, variance = 0.25, radius = 0.5
    cdef double[5] out
    with nogil:
        out[0] = cython_risk.round_ball_upper(1, 0.25, 0.5, 2)
        cython_risk.round_ball_upper_many(&distance_squared, &variance, &radius, 1, 2, &out[1])
        out[2] = cython_risk.ball_upper(offset, covariance, 0.5, 2)
        out[3] = cython_risk.ball_lower(offset, covariance, 0.5, 2)
        out[4] = cython_risk.round_ball_upper(1, 0.25, 0.5, 7)
    return out
"""


def test_a_downstream_module_calls_the_kernels_without_the_gil(tmp_path, monkeypatch):
    pytest.importorskip("Cython")
    (tmp_path / "downstream.pyx").write_text(DOWNSTREAM)
    monkeypatch.setenv("PYTHONPATH", str(Path(ccmrmp_fast.__file__).parents[1]))
    monkeypatch.setenv("CFLAGS", "-O0")
    for arguments in (
        ["-m", "Cython.Build.Cythonize", "-i", "downstream.pyx"],
        ["-c", "import downstream; print(*downstream.risks())"],
    ):
        done = subprocess.run(
            [sys.executable, *arguments], cwd=tmp_path, capture_output=True, text=True, check=False
        )
        assert done.returncode == 0, done.stderr
    *uppers, lower, invalid = map(float, done.stdout.split())
    truth = special.chndtr(1, 2, 4)
    assert 0.99 * truth <= lower <= truth <= min(uppers) <= max(uppers) <= 1.01 * truth
    assert np.isnan(invalid)


def test_the_round_ufunc_broadcasts_over_strides_types_and_dimensions():
    squared = np.linspace(0, 4, 1400, dtype=np.float32)[::-2]
    variance, dim = np.array([[0.1], [0.3]]), np.where(np.arange(700) % 300 < 290, 2, 3)
    out = np.empty((700, 2)).T
    assert cython_risk.round_ball_upper(squared, variance, 1, dim, out=out) is out
    np.testing.assert_allclose(out, special.chndtr(1 / variance, dim, squared / variance), rtol=0.01)


@pytest.mark.parametrize("dim", [2, 3])
def test_the_general_ufuncs_broadcast(dim):
    offsets = np.random.default_rng(0).normal(size=(dim, 5, 1)).transpose(1, 2, 0)
    variances = np.array([0.3, 0.5, 2])
    covariances = np.asfortranarray(np.multiply.outer(variances, np.eye(dim)))
    truth = special.chndtr(1 / variances, dim, (offsets**2).sum(axis=-1) / variances)
    lower, upper = (
        bound(offsets, covariances, 1) for bound in (cython_risk.ball_lower, cython_risk.ball_upper)
    )
    assert ((lower <= truth) & (truth <= upper)).all()
    np.testing.assert_allclose(lower, upper, rtol=0.01)


def test_zero_variance_raises_no_warning():
    assert list(cython_risk.round_ball_upper([0, 4], 0, 1, 2)) == [1, 0]


def test_bad_input_gives_nan():
    assert np.isnan(
        cython_risk.round_ball_upper(
            [-1, np.nan, 1, 1, 1], [1, 1, -1, 1, 1], [1, 1, 1, np.inf, 1], [2, 2, 2, 2, 2**32 + 2]
        )
    ).all()
    for bound in (cython_risk.ball_lower, cython_risk.ball_upper):
        assert np.isnan(bound([1, 0], [[1, 2], [2, 1]], 1))
        assert np.isnan(bound([np.nan, 0], np.eye(2), 1))
        for dim in (0, 1, 4, 50):
            assert np.isnan(bound(np.ones(dim), np.eye(dim), 1))
