"""Problem files, other tools' formats, and export."""

from .loading import load_problem
from .maps import load_map
from .saving import save_problem
from .terrains import load_terrain

__all__ = ["load_map", "load_problem", "load_terrain", "save_problem"]
