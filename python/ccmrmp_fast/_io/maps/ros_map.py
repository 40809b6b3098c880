"""Maps of ROS's map_server: a YAML file beside an image."""

from __future__ import annotations

import logging
import os
from pathlib import Path, PureWindowsPath

import numpy as np

from ..._base import checks as check
from ..._core import ProblemError
from ..._problem import GridMap
from ..files.paths import beside, read_bytes
from ..files.section import Section, word
from .images import read_image

_log = logging.getLogger(__name__)
_UNKNOWN_GREY = 205  # what map savers write for unexplored space


def is_ros_map(document: Section) -> bool:
    return "image" in document or "free_thresh" in document


def read_ros_map(document: Section, path: Path) -> GridMap:
    """Every cell that is not known to be free is blocked."""
    with document.located():
        document.only(("image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh", "mode"))
        resolution = check.positive("resolution", document.need("resolution"))
        origin = check.point("origin", document.need("origin"))
        if origin[2:].any():
            raise check.refusal("origin", origin, "[x, y, 0]: rotated maps are not supported")
        negate = document.get("negate", 0)
        if negate not in (0, 1):
            raise check.refusal("negate", negate, "0 or 1")
        free, occupied = (check.number(key, document.need(key)) for key in ("free_thresh", "occupied_thresh"))
        if not 0 <= free <= occupied <= 1:
            raise ProblemError(
                f"free_thresh is {free} and occupied_thresh {occupied}, but they must rise from 0 to 1"
            )
        mode = word(document.text("mode")) if "mode" in document else "trinary"
        check.choice("mode", mode, ("trinary", "scale", "raw"))
        image = _find_image(path, document.text("image"))
    with check.place(image):
        levels, white, transparent = read_image(read_bytes(image))

    every_level = np.arange(white + 1)
    grey = every_level * 255 / white
    occupancy = (
        np.round(grey) / 100 if mode == "raw" else (every_level if negate else white - every_level) / white
    )
    blocks = (occupancy > free) | (occupancy >= occupied)
    blocked = blocks[levels] if transparent is None else blocks[levels] | transparent
    if mode == "trinary" and (unexplored := np.count_nonzero((grey == _UNKNOWN_GREY)[levels] & ~blocked)):
        _log.warning(
            "%s: free_thresh %g makes %d pixels of grey 205 free, though map savers mean unknown by it. "
            "Set free_thresh to 0.196 to keep robots out of them",
            path,
            free,
            unexplored,
        )
    return GridMap(blocked[::-1], resolution, origin[:2])


def _find_image(path: Path, name: str) -> Path:
    """Map savers write the image's absolute path, which is stale once the two files have been moved."""
    written = PureWindowsPath(name)
    if written.root and not os.path.isfile(name):
        name = written.name or name
    return beside(path, name)
