import csv
import dataclasses
import sys

import numpy as np
import pytest
import yaml
from rosbags.highlevel import AnyReader
from scipy.spatial.transform import Rotation

import ccmrmp_fast as cc
from file_examples import gaussian_plan, quadruped_plan


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def read_bag(path):
    with AnyReader([path]) as reader:
        paths = [connection for connection in reader.connections if connection.msgtype == "nav_msgs/msg/Path"]
        return {c.topic: reader.deserialize(raw, c.msgtype).poses for c, _, raw in reader.messages(paths)}


def renamed(*names):
    plan = gaussian_plan()
    return dataclasses.replace(plan, robots=tuple(dataclasses.replace(plan.robots[1], name=n) for n in names))


def test_csv_has_every_step_of_a_mixed_team_to_the_last_bit(tmp_path):
    cc.export(plan := gaussian_plan(), tmp_path / "p.csv")
    *rows, other = read_csv(tmp_path / "p.csv")
    robot = plan.robots[0]
    assert [row["time"] for row in rows] == ["0", "0.2", "0.4", "0.6"]
    assert [
        [float(row[key]) for key in ("x", "y", "state_2", "state_3")] for row in rows
    ] == robot.states.tolist()
    assert [float(row["control_1"]) for row in rows] == [*robot.controls[:, 1], 0]
    assert [float(row["cov_xy"]) for row in rows] == robot.covariances[:, 0, 1].tolist()
    assert (other["robot"], other["heading"], other["state_2"]) == ('Zoë "b", 2', "", "")


def test_csv_of_quadrupeds(tmp_path):
    cc.export(plan := quadruped_plan(), tmp_path / "p.txt", format="csv")
    rows = read_csv(tmp_path / "p.txt")
    assert [row["phase"] for row in rows] == ["0", "1", "2"]
    assert [float(row["force_z"]) for row in rows] == plan.robots[0].forces[:, 2].tolist()


def test_no_name_becomes_a_formula(tmp_path):
    names = ["=1+1", "+1", "-1", "@SUM(1)", " =1"]
    cc.export(renamed(*names), tmp_path / "p.csv")
    assert [row["robot"] for row in read_csv(tmp_path / "p.csv")] == [f"'{name}" for name in names]


@pytest.mark.parametrize("plan", [gaussian_plan(), quadruped_plan()])
def test_a_bag_reads_back_with_times_positions_and_orientations(tmp_path, plan):
    cc.export(plan, tmp_path / "bag")
    paths, robot = read_bag(tmp_path / "bag"), plan.robots[0]
    assert len(paths) == len(plan.robots)
    poses = paths["/ada/path" if robot.name == "ada" else "/robot_1_1/path"]
    times = [p.header.stamp.sec + p.header.stamp.nanosec / 1e9 for p in poses]
    assert times == pytest.approx(plan.dt * np.arange(len(robot.states)))
    points = np.array([[getattr(p.pose.position, axis) for axis in "xyz"] for p in poses])
    np.testing.assert_array_equal(points[:, : robot.positions.shape[1]], robot.positions)
    angles = Rotation.from_quat([[getattr(p.pose.orientation, a) for a in "xyzw"] for p in poses]).as_euler(
        "ZYX"
    )
    expected = (robot.yaw, robot.pitch) if robot.name == "ada" else (robot.headings, np.zeros(len(poses)))
    np.testing.assert_allclose(angles, np.c_[np.transpose(expected), np.zeros(len(poses))], atol=1e-12)


@pytest.mark.parametrize(("dt", "seconds"), [(0.5, [0, 0.5, 1, 1.5]), (0.2, [0, 0.2, 0.4, 0.6, 1])])
def test_a_bag_plays_every_pose_in_time_and_keeps_the_paths_for_late_subscribers(tmp_path, dt, seconds):
    cc.export(plan := dataclasses.replace(gaussian_plan(), dt=dt), tmp_path / "bag")
    about = yaml.safe_load((tmp_path / "bag" / "metadata.yaml").read_text())["rosbag2_bagfile_information"]
    assert about["duration"]["nanoseconds"] / 1e9 == pytest.approx(seconds[-1])
    topics = [entry["topic_metadata"] for entry in about["topics_with_message_count"]]
    offers = [(topic["name"][-4:], *yaml.safe_load(topic["offered_qos_profiles"])) for topic in topics]
    # In ROS 2's numbers, durability 1 is transient-local and 2 volatile; reliability 1 is reliable.
    assert [(kind, qos["durability"], qos["reliability"]) for kind, qos in offers] == [
        ("path", 1, 1),
        ("pose", 2, 1),
    ] * 2
    with AnyReader([tmp_path / "bag"]) as reader:
        played = [(c.topic, time, reader.deserialize(raw, c.msgtype)) for c, time, raw in reader.messages()]
    for robot, topic in zip(plan.robots, topics[1::2], strict=True):
        times, poses = zip(*((t, pose) for name, t, pose in played if name == topic["name"]), strict=True)
        assert np.divide(times, 1e9) == pytest.approx(seconds)
        assert [p.header.stamp.sec * 10**9 + p.header.stamp.nanosec for p in poses] == list(times)
        held = np.minimum(range(len(seconds)), len(robot.states) - 1)
        assert [[p.pose.position.x, p.pose.position.y] for p in poses] == robot.positions[held].tolist()


def test_topics_are_legal_and_distinct(tmp_path):
    cc.export(renamed("a b", "a-b", "7", "ロボ"), tmp_path / "bag")
    assert set(read_bag(tmp_path / "bag")) == {"/a_b/path", "/a_b_1/path", "/robot_7/path", "/robot_3/path"}


def test_refusals_leave_nothing_behind(tmp_path, monkeypatch):
    with pytest.raises(FileExistsError):
        cc.export(gaussian_plan(), tmp_path, format="ros2")
    with pytest.raises(cc.ProblemError, match="nothing to export"):
        cc.export(cc.Plan("timeout", 0.2), tmp_path / "p.csv")
    with pytest.raises(cc.ProblemError, match="names no format"):
        cc.export(gaussian_plan(), tmp_path / "p.xlsx")
    monkeypatch.setitem(sys.modules, "rosbags.rosbag2", None)
    with pytest.raises(cc.ProblemError, match="pip install"):
        cc.export(gaussian_plan(), tmp_path / "bag")
    assert not list(tmp_path.iterdir())
