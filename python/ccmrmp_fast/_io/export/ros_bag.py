"""A plan as a ROS 2 bag, with one nav_msgs/Path for each robot."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any, Final

import numpy as np

from ..._core import ProblemError
from ..._plan import Plan
from ..files.atomic import atomic_folder
from .orientation import quaternions

_PATH, _FRAME = "nav_msgs/msg/Path", "map"
_BAG_VERSION: Final = 8  # the oldest that rosbags writes, for the sake of older ROS 2 releases


def write_bag(plan: Plan[Any, Any], path: Path) -> None:
    """Pose k is stamped k · dt. Every path is recorded at time 0."""
    try:
        from rosbags.rosbag2 import Writer
        from rosbags.typesys import Stores, get_typestore
    except ImportError:
        raise ProblemError("a ROS 2 bag needs rosbags: pip install 'ccmrmp_fast[ros]'") from None
    if plan.makespan >= 2**31:
        raise ProblemError(f"the plan lasts {plan.makespan:g} s, but a ROS time stamp holds less than 2^31 s")
    store = get_typestore(Stores.ROS2_HUMBLE)
    with atomic_folder(path) as folder, Writer(folder, version=_BAG_VERSION) as writer:
        for robot, topic in zip(plan.robots, _topics([robot.name for robot in plan.robots]), strict=True):
            connection = writer.add_connection(topic, _PATH, typestore=store)
            writer.write(connection, 0, store.serialize_cdr(_message(robot, plan.dt, store.types), _PATH))


def _topics(names: list[str]) -> list[str]:
    """/NAME/path, with each name cut down to what ROS allows, and still distinct."""
    taken: dict[str, None] = {}
    for index, name in enumerate(names):
        token = re.sub("[^A-Za-z0-9]+", "_", name).strip("_")
        token = token if token[:1].isalpha() else f"robot_{token or index}"
        while token in taken:
            token += f"_{index}"
        taken[token] = None
    return [f"/{token}/path" for token in taken]


def _message(robot: Any, dt: float, types: dict[str, Any]) -> Any:
    def header(seconds: float) -> Any:
        stamp = types["builtin_interfaces/msg/Time"](*divmod(round(seconds * 1e9), 10**9))
        return types["std_msgs/msg/Header"](stamp, _FRAME)

    stamped, pose, point, quaternion = (
        types[f"geometry_msgs/msg/{name}"] for name in ("PoseStamped", "Pose", "Point", "Quaternion")
    )
    positions = np.pad(robot.positions, ((0, 0), (0, 3 - robot.positions.shape[1])))
    poses = [
        stamped(header(step * dt), pose(point(*position), quaternion(*turn)))
        for step, (position, turn) in enumerate(
            zip(positions.tolist(), quaternions(robot).tolist(), strict=True)
        )
    ]
    return types[_PATH](header(0), poses)
