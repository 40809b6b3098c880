"""Occupancy maps: Moving AI, ROS and arrays."""

from .loading import load_map

__all__ = ["load_map"]
