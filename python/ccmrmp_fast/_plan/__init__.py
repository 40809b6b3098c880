"""Plans and certificates as plain data, and their files.

Making one checks nothing, so that it costs nothing. `load_plan` and `verify` do the checking.
"""

from .certificate import Certificate
from .legged import QuadrupedCertificate, QuadrupedPlan
from .loading import load_plan
from .plan import Plan
from .robot_plan import RobotPlan

__all__ = ["Certificate", "Plan", "QuadrupedCertificate", "QuadrupedPlan", "RobotPlan", "load_plan"]
