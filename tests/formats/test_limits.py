import itertools
import zipfile

import numpy as np
import pytest

import ccmrmp_fast as cc
from ccmrmp_fast._base import limits
from file_examples import LIBMRP, PROBLEM, npy, write

DOUBLING = "a0: &a0 [1, 1, 1, 1]\n" + "".join(f"a{i}: &a{i} [{f'*a{i - 1}, ' * 9}1]\n" for i in range(1, 12))
CHAIN = "a0: &a0 [1]\n" + "".join(f"a{i}: &a{i} [*a{i - 1}]\n" for i in range(1, 50))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DOUBLING, "aliases expand to more than 5,000,000"),
        (CHAIN, "nested deeper"),
        ("robots: &a [*a]", "no finished anchor"),
        ("robots: " + "[" * 100_000, "nest"),
        ('{"robots": ' + "[" * 100_000 + "]" * 100_000 + "}", "nest"),
        (PROBLEM.replace("0.25", "9" * 5000), "must be finite"),
        (LIBMRP.replace("[5, 3]", "[1000000, 1000000]"), "100,000,000 cells"),
    ],
    ids=["aliases", "deep aliases", "cycle", "deep yaml", "deep json", "digits", "cells"],
)
def test_a_small_file_cannot_ask_for_much_work(tmp_path, text, message):
    with pytest.raises(cc.ProblemError, match=message):
        cc.load_problem(write(tmp_path, "p.yaml", text))


@pytest.mark.parametrize("load", [cc.load_problem, cc.load_plan, cc.load_map, cc.load_terrain])
def test_a_file_over_the_limit_is_refused(tmp_path, monkeypatch, load):
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    with pytest.raises(cc.ProblemError, match="larger than the limit"):
        load(write(tmp_path, "p", PROBLEM))


def test_an_archive_is_measured_unpacked(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "p.npz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("plan.npy", npy(np.zeros(100_000)))
    monkeypatch.setattr(limits, "FILE_BYTES", 10_000)
    with pytest.raises(cc.ProblemError, match="larger than the limit"):
        cc.load_plan(tmp_path / "p.npz")


def test_an_array_header_that_claims_terabytes_allocates_nothing(tmp_path):
    content = npy(np.zeros((2, 2))).replace(b"(2, 2), }" + b" " * 12, b"(9999999, 9999999), }")
    with pytest.raises(cc.ProblemError, match="does not match its shape"):
        cc.load_map(write(tmp_path, "m.npy", content))


def test_an_endless_team_is_refused():
    with pytest.raises(cc.ProblemError, match="more than 100,000"):
        cc.Problem(cc.Workspace([0, 0], [5, 5]), itertools.repeat(cc.Robot([1, 1], [2, 2])))


def test_a_plan_with_too_many_steps_is_refused(tmp_path):
    steps = limits.STEPS + 1
    cc.Plan(
        "solved", 1, (cc.RobotPlan("a", np.zeros((steps + 1, 2)), np.zeros((steps, 2)), np.eye(2)),)
    ).save(tmp_path / "p.npz")
    with pytest.raises(cc.ProblemError, match="200,001 rows"):
        cc.load_plan(tmp_path / "p.npz")
