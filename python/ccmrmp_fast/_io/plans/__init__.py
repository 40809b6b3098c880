"""Plan files, as JSON or as a NumPy archive."""

from ..._plan import Plan
from .loading import load_plan
from .saving import save_plan

Plan._write = save_plan

__all__ = ["load_plan"]
