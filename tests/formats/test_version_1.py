"""Files that release 0.1.0 wrote. Every later release must open them whole: never regenerate them."""

import json
from pathlib import Path

import numpy as np
import pytest

import ccmrmp_fast as cc
from file_examples import assert_same, every_key_problem, quadruped_problem

SAMPLES = Path(__file__).with_name("version_1")
PROBLEMS = {"gaussian": every_key_problem, "quadruped": quadruped_problem}


@pytest.mark.parametrize("suffix", ["yaml", "json"])
@pytest.mark.parametrize("kind", PROBLEMS)
def test_problems(kind, suffix):
    assert_same(cc.load_problem(SAMPLES / f"{kind}_problem.{suffix}"), PROBLEMS[kind]())


@pytest.mark.parametrize("suffix", ["json", "npz"])
@pytest.mark.parametrize("kind", PROBLEMS)
def test_plans_keep_every_value_and_still_hold(kind, suffix):
    plan = cc.load_plan(SAMPLES / f"{kind}_plan.{suffix}")
    written = json.loads((SAMPLES / f"{kind}_plan.json").read_text())
    shared = written.pop("shared")
    entries = [(plan.certificate, written.pop("certificate")), (plan, written)]
    entries += zip(plan.robots, written.pop("robots"), strict=True)
    assert [written.pop(key) for key in ("format", "version", "kind")] == ["ccmrmp-plan", 1, kind]
    for record, entry in entries:
        for key, value in entry.items():
            np.testing.assert_equal(getattr(record, key), shared[key][value] if key in shared else value, key)
    assert cc.verify(PROBLEMS[kind](), plan)
