"""Terrains: tables of heights and meshes."""

from .loading import load_terrain

__all__ = ["load_terrain"]
