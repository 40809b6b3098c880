"""A plan as a ROS 2 bag: each robot's whole path, and its pose as time goes by."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any, Final

import numpy as np

from ..._core import ProblemError
from ..._plan import Plan
from ..files.atomic import atomic_folder
from .orientation import quaternions

_PATH, _POSE, _FRAME = "nav_msgs/msg/Path", "geometry_msgs/msg/PoseStamped", "map"
_BAG_VERSION: Final = 8  # the oldest that rosbags writes, for the sake of older ROS 2 releases
_SHORTEST = 10**9  # ns; subscribers need a moment to discover the player


def write_bag(plan: Plan[Any, Any], path: Path) -> None:
    """Paths are recorded at time 0, and pose k at k · dt. A robot that has arrived repeats its last pose."""
    try:
        from rosbags.rosbag2 import Writer
        from rosbags.typesys import Stores, get_typestore
    except ImportError:
        raise ProblemError("a ROS 2 bag needs rosbags: pip install 'ccmrmp_fast[ros]'") from None
    if plan.makespan >= 2**31:
        raise ProblemError(f"the plan lasts {plan.makespan:g} s, but a ROS time stamp holds less than 2^31 s")
    store = get_typestore(Stores.ROS2_HUMBLE)
    times = [round(step * plan.dt * 1e9) for step in range(max(len(robot.states) for robot in plan.robots))]
    times += [_SHORTEST] if times[-1] < _SHORTEST else []
    headers = [_header(time, store.types) for time in times]
    with atomic_folder(path) as folder, Writer(folder, version=_BAG_VERSION) as writer:

        def record(topic: str, kind: str, messages: list[Any], *, latched: bool) -> None:
            connection = writer.add_connection(
                topic, kind, typestore=store, offered_qos_profiles=[_qos(latched)]
            )
            for time, message in zip(times, messages, strict=False):
                writer.write(connection, time, store.serialize_cdr(message, kind))

        for robot, name in zip(plan.robots, _namespaces([robot.name for robot in plan.robots]), strict=True):
            poses = _stamped_poses(robot, headers, store.types)
            whole = store.types[_PATH](headers[0], poses[: len(robot.states)])
            record(f"{name}/path", _PATH, [whole], latched=True)
            record(f"{name}/pose", _POSE, poses, latched=False)


def _qos(latched: bool) -> Any:
    """The player offers what was recorded, and a transient-local message reaches late subscribers too."""
    from rosbags.interfaces import Qos, QosDurability, QosHistory, QosLiveliness, QosReliability, QosTime

    unlimited = QosTime(0, 0)
    return Qos(
        history=QosHistory.KEEP_LAST,
        depth=1 if latched else 10,
        reliability=QosReliability.RELIABLE,
        durability=QosDurability.TRANSIENT_LOCAL if latched else QosDurability.VOLATILE,
        deadline=unlimited,
        lifespan=unlimited,
        liveliness=QosLiveliness.AUTOMATIC,
        liveliness_lease_duration=unlimited,
        avoid_ros_namespace_conventions=False,
    )


def _namespaces(names: list[str]) -> list[str]:
    """/NAME, with each name cut down to what ROS allows, and still distinct."""
    taken: dict[str, None] = {}
    for index, name in enumerate(names):
        token = re.sub("[^A-Za-z0-9]+", "_", name).strip("_")
        token = token if token[:1].isalpha() else f"robot_{token or index}"
        while token in taken:
            token += f"_{index}"
        taken[token] = None
    return [f"/{token}" for token in taken]


def _header(nanoseconds: int, types: dict[str, Any]) -> Any:
    stamp = types["builtin_interfaces/msg/Time"](*divmod(nanoseconds, 10**9))
    return types["std_msgs/msg/Header"](stamp, _FRAME)


def _stamped_poses(robot: Any, headers: list[Any], types: dict[str, Any]) -> list[Any]:
    pose, point, quaternion = (types[f"geometry_msgs/msg/{name}"] for name in ("Pose", "Point", "Quaternion"))
    positions = np.pad(robot.positions, ((0, 0), (0, 3 - robot.positions.shape[1])))
    poses = [
        pose(point(*position), quaternion(*turn))
        for position, turn in zip(positions.tolist(), quaternions(robot).tolist(), strict=True)
    ]
    return [types[_POSE](header, poses[min(step, len(poses) - 1)]) for step, header in enumerate(headers)]
