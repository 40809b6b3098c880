import os
import subprocess
import sys

import numpy as np
import pytest
from scipy import special

from ccmrmp_fast import _core, risk


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("count", [1, 3, 7, 8, 13, 5001])
def test_round_risk_agrees_with_the_portable_path_and_scipy(instruction_set, dim, count):
    rng = np.random.default_rng(count)
    contact = 10 ** rng.uniform(-2, 1.5, count)
    distance = abs(contact + rng.uniform(-9, 9, count))
    variance = (rng.random(count) > 0.05).astype(float)
    truth = np.where(variance > 0, special.chndtr(contact**2, dim, distance**2), distance <= contact)
    bound = risk.round_pair_risk(distance, variance, contact, dim=dim)
    assert (bound >= truth * (1 - 1e-12)).all()
    _core.use_instruction_set("portable")
    np.testing.assert_allclose(bound, risk.round_pair_risk(distance, variance, contact, dim=dim), rtol=1e-8)


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("count", [0, 1, 5, 203])
def test_conflict_scan_agrees_with_brute_force(instruction_set, dim, count):
    rng = np.random.default_rng(count)
    flat = np.arange(3)[:, None] < dim
    centers, halves = rng.integers(0, 12, (3, count)) * flat, rng.integers(0, 3, (3, count)) * flat
    meeting = (abs(centers[:, None] - centers[..., None]) <= halves[:, None] + halves[..., None]).all(axis=0)
    found = _core.meeting_boxes(np.vstack([centers - halves, centers + halves]))
    np.testing.assert_array_equal(found, np.argwhere(np.triu(meeting, 1)))


def run_with(variable, code):
    environment = os.environ | {"CCMRMP_SIMD": variable}
    return subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, text=True, check=False
    )


def test_the_environment_variable_forces_a_path(instruction_set):
    done = run_with(instruction_set, "from ccmrmp_fast import _core; print(_core.instruction_set())")
    assert done.stdout.strip() == instruction_set


@pytest.mark.parametrize(
    "code", ["from ccmrmp_fast import risk; risk.round_pair_risk(1, 1, 1)", "import ccmrmp_fast.cython_risk"]
)
def test_an_unknown_instruction_set_is_an_error(code):
    done = run_with("sse9", code)
    assert done.returncode == 1
    assert "CCMRMP_SIMD is 'sse9'" in done.stderr
