"""Plans with wheeled robots or a statistical certificate. Never regenerate the samples."""

import csv
import json
from pathlib import Path

import jsonschema
import numpy as np
import pytest

import ccmrmp_fast as cc
from file_examples import assert_same, every_key_problem, gaussian_plan
from wheeled_examples import wheeled_plan, wheeled_problem

SAMPLES = Path(__file__).with_name("version_2")


@pytest.mark.parametrize("suffix", ["json", "npz"])
def test_the_samples_keep_every_value_and_still_hold(suffix):
    plan, problem = cc.load_plan(SAMPLES / f"plan.{suffix}"), cc.load_problem(SAMPLES / "problem.yaml")
    written = json.loads((SAMPLES / "plan.json").read_text())
    assert (written["version"], plan.certificate.method) == (2, "statistical")
    for record, entry in zip(
        (plan.certificate, *plan.robots), (written["certificate"], *written["robots"]), strict=True
    ):
        for key, value in entry.items():
            np.testing.assert_equal(np.ravel(getattr(record, key)), np.ravel(value), key)
    assert_same(problem, wheeled_problem())
    assert cc.verify(problem, plan)


@pytest.mark.parametrize("suffix", ["json", "npz"])
def test_a_plan_comes_back_whole(tmp_path, suffix):
    (plan := wheeled_plan()).save(tmp_path / f"p.{suffix}")
    assert_same(cc.load_plan(tmp_path / f"p.{suffix}"), plan)


def test_what_needs_nothing_new_is_saved_as_the_first_release_reads_it(tmp_path):
    gaussian_plan().save(tmp_path / "plan.json")
    cc.save_problem(every_key_problem(), tmp_path / "problem.json")
    assert json.loads((tmp_path / "plan.json").read_text())["version"] == 1
    released = SAMPLES.with_name("version_1") / "gaussian_problem.json"
    assert json.loads((tmp_path / "problem.json").read_bytes()) == json.loads(released.read_bytes())


def test_a_saved_problem_obeys_the_schema_and_gives_no_warning(tmp_path, caplog):
    cc.save_problem(wheeled_problem(), path := tmp_path / "p.json")
    schema = json.loads(Path(cc.__file__).with_name("problem.schema.json").read_text())
    jsonschema.validate(json.loads(path.read_text()), schema)
    assert_same(cc.load_problem(path), wheeled_problem())
    assert not caplog.messages


def test_csv_has_the_heading_and_the_commands(tmp_path):
    cc.export(wheeled_plan(), tmp_path / "p.csv")
    rows = list(csv.DictReader((tmp_path / "p.csv").read_text().splitlines()))
    cart, car, puck = (next(row for row in rows if row["robot"] == name) for name in ("cart", "car", "puck"))
    assert (float(cart["heading"]), float(car["control_0"]), puck["heading"]) == (np.pi / 2, -0.125, "")
    assert not {"z", "state_2"} & set(cart)


def test_a_bag_has_the_heading_as_yaw(tmp_path):
    highlevel = pytest.importorskip("rosbags.highlevel")
    cc.export(wheeled_plan(), tmp_path / "bag")
    with highlevel.AnyReader([tmp_path / "bag"]) as reader:
        connection, _, data = next(entry for entry in reader.messages() if entry[0].topic == "/cart/path")
        pose = reader.deserialize(data, connection.msgtype).poses[0].pose
    assert (pose.position.z, pose.orientation.z, pose.orientation.w) == pytest.approx((0, 0.5**0.5, 0.5**0.5))
