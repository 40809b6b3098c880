"""A plan is often made on one machine and verified on another, so no certificate may depend on the CPU."""

from pathlib import Path

import numpy as np
import pytest

import ccmrmp_fast as cc
from instruction_sets import VECTOR_SETS, running_on
from puzzles import cluttered, ring
from wheeled_floors import floor

SAMPLES = Path(__file__).parents[1] / "formats" / "version_2"
PROBLEMS = {
    "a ring": lambda: ring(9),
    "mixed models": lambda: cluttered(1, ["single_integrator", "double_integrator", "unicycle"] * 2),
    "3D": lambda: cluttered(2, ["single_integrator", "double_integrator"] * 2, dim=3),
    "clipped": lambda: ring(5, clipped=True, process_std=0.02),
    "wheeled": lambda: floor("mixed", 0),
}


def assert_same_bounds(found, expected):
    assert found.holds
    assert (found.method, found.runs) == (expected.method, expected.runs)
    for key in ("risk_by_step", "max_risk_by_robot", "mission_risk_by_robot", "goal_probability_by_robot"):
        np.testing.assert_allclose(getattr(found, key), getattr(expected, key), 1e-6, 1e-12, err_msg=key)


@pytest.mark.parametrize("kind", PROBLEMS)
@pytest.mark.parametrize("name", VECTOR_SETS)
def test_the_portable_kernels_confirm_a_certificate(name, kind):
    problem = PROBLEMS[kind]()
    with running_on(name):
        plan = cc.solve(problem, time_limit=120)
    assert plan.status == "solved"
    with running_on("portable"):
        assert_same_bounds(cc.verify(problem, plan), plan.certificate)


def test_a_statistical_proof_from_x86_is_repeated(instruction_set):
    plan = cc.load_plan(SAMPLES / "plan.json")
    assert_same_bounds(cc.verify(cc.load_problem(SAMPLES / "problem.yaml"), plan), plan.certificate)
