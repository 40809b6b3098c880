"""Certified motion planning for teams of robots whose movement and sensing are noisy.

The names in `__all__` and the modules `risk` and `cython_risk` are the public interface. Everything with a
leading underscore may change in any release.
"""

from ._core import ProblemError

__all__ = [
    "ProblemError",
]
