"""Plans and certificates as plain data. Pickles name these modules, so the classes must stay in them.

Making one checks nothing, so that it costs nothing. `load_plan` and `verify` do the checking.
"""

from .certificate import Certificate
from .legged import QuadrupedCertificate, QuadrupedPlan
from .plan import Plan
from .robot_plan import RobotPlan

__all__ = ["Certificate", "Plan", "QuadrupedCertificate", "QuadrupedPlan", "RobotPlan"]
