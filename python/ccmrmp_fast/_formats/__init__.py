"""Problem files, other tools' formats, and export."""

from .loading import load_problem
from .maps import load_map

__all__ = ["load_map", "load_problem"]
