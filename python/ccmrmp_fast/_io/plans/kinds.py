"""The kinds of plan that a file can hold."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..._plan.certificate import Certificate
from ..._plan.legged import QuadrupedCertificate, QuadrupedPlan
from ..._plan.robot_plan import RobotPlan

FORMAT = "ccmrmp-plan"
VERSION = 2  # the newest. It adds wheeled robots and statistical certificates, and is written only for those


@dataclass(frozen=True)
class Kind:
    robot: type[Any]
    certificate: type[Any]


KINDS = {"gaussian": Kind(RobotPlan, Certificate), "quadruped": Kind(QuadrupedPlan, QuadrupedCertificate)}
DEFAULT_KIND = "gaussian"
