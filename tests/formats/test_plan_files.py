import dataclasses
import json
import os
import pickle

import numpy as np
import pytest

import ccmrmp_fast as cc
from ccmrmp_fast._io.files.atomic import atomic_write
from file_examples import assert_same, gaussian_plan, quadruped_plan, write

LEAST = """{"format": "ccmrmp-plan", "version": 1, "status": "solved", "dt": 0.5,
 "robots": [{"name": "a", "states": [[0, 0], [3, 4]], "controls": [[6, 8]], "gain": [[1, 0], [0, 1]]}],
 "certificate": {"max_risk": 0.02, "min_goal_probability": 0.98}}"""


@pytest.mark.parametrize("suffix", ["json", "npz"])
@pytest.mark.parametrize(
    "plan", [gaussian_plan(), quadruped_plan(), cc.Plan("timeout", 0.2, reason="held up by Zoë")]
)
def test_a_plan_comes_back_whole(tmp_path, plan, suffix):
    plan.save(tmp_path / f"p.{suffix}")
    loaded = cc.load_plan((tmp_path / f"p.{suffix}").rename(tmp_path / "renamed"))
    assert_same(loaded, plan)
    assert_same(pickle.loads(pickle.dumps(loaded)), plan)


def test_the_json_is_strict_and_holds_equal_covariances_once(tmp_path):
    gaussian_plan().save(tmp_path / "p.json")
    document = json.loads((tmp_path / "p.json").read_text(), parse_constant=pytest.fail)
    assert len(document["shared"]["covariances"]) == 1
    first, second = cc.load_plan(tmp_path / "p.json").robots
    assert first.covariances is second.covariances


def test_numpy_alone_reads_the_archive(tmp_path):
    (plan := gaussian_plan()).save(tmp_path / "p.npz")
    with np.load(tmp_path / "p.npz") as archive:
        place = json.loads(archive["plan"].tobytes())["robots"][1]["states"]
        assert archive[place["array"]][place["offset"] :].tolist() == plan.robots[1].states[0].tolist()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_with_only_the_needed_fields_loads(tmp_path, encoding):
    plan = cc.load_plan(write(tmp_path, "p.json", LEAST.encode(encoding)))
    assert (plan.flowtime, plan.makespan, plan.length) == (0.5, 0.5, 5)
    assert plan.certificate
    assert plan.certificate.mission_risk == 1  # nothing is claimed


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("ccmrmp-plan", "other", "is not a plan"),
        ('"version": 1', '"version": 3', "needs a newer"),
        ("0.98}}", '0.98, "method": "guess"}}', "method 'guess' is unknown"),
        ("0.98}}", '0.98, "method": "statistical"}}', "confidence is 1.0, but must be above 0 and below 1"),
        ("solved", "done", "status 'done' is unknown"),
        ("[[6, 8]]", "[]", r"robots\[0\]: controls is 0 × 2, but must be 1 × 2"),
        ("[3, 4]", "[3, NaN]", "finite"),
        ("[3, 4]", "[3]", "equal length"),
        ('"gain"', '"gian"', "gain is missing"),
        ('"name": "a"', '"name": "a", "headings": [1]', "1 entries for 2 states"),
        ('"name": "a"', '"name": "a", "fixes": [0.5]', "whole numbers"),
        ('"name": "a"', '"name": "a", "covariances": 0', "shared.covariances"),
        ('"dt": 0.5', '"dt": 0.5, "links": [[0, 0, 1]]', "numbered from 0 to 0"),
        ('"dt": 0.5', '"dt": 0.5, "dt": 1', "given twice"),
        ("0.98}}", "0.98}", "line 3"),
    ],
)
def test_a_malformed_plan_is_refused(tmp_path, old, new, message):
    with pytest.raises(cc.ProblemError, match=message):
        cc.load_plan(write(tmp_path, "p.json", LEAST.replace(old, new)))


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path):
    path = write(tmp_path, "p.json", "old")

    def interrupted():
        with atomic_write(path) as file:
            file.write(b"half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    with pytest.raises(cc.ProblemError, match="cannot be saved"):
        dataclasses.replace(gaussian_plan(), statistics={"odd": object()}).save(path)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


def test_a_missing_folder_is_reported_under_the_name_given(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"p\.json"):
        gaussian_plan().save(tmp_path / "absent" / "p.json")


@pytest.mark.skipif(os.name == "nt", reason="links and modes are POSIX")
def test_saving_keeps_a_link_and_a_mode(tmp_path):
    (target := write(tmp_path, "p.json", "old")).chmod(0o600)
    (link := tmp_path / "latest.json").symlink_to(target)
    gaussian_plan().save(link)
    assert link.is_symlink()
    assert target.stat().st_mode & 0o777 == 0o600
    assert cc.load_plan(target).status == "solved"
