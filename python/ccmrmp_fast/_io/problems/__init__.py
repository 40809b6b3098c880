"""Problem files: ours, and those of other planners."""

from .loading import load_problem
from .saving import save_problem

__all__ = ["load_problem", "save_problem"]
