"""The kinds of plan that a file can hold."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .certificate import Certificate
from .legged import QuadrupedCertificate, QuadrupedPlan
from .robot_plan import RobotPlan

FORMAT, VERSION = "ccmrmp-plan", 1


@dataclass(frozen=True)
class Kind:
    robot: type[Any]
    certificate: type[Any]


KINDS = {"gaussian": Kind(RobotPlan, Certificate), "quadruped": Kind(QuadrupedPlan, QuadrupedCertificate)}
DEFAULT_KIND = "gaussian"
