"""Maps of ROS's map_server: a YAML file beside an image."""

from __future__ import annotations

import logging
import math
import os
import re
from pathlib import Path, PureWindowsPath

import numpy as np

from ..._base import checks as check
from ..._base.checks import Floats
from ..._core import ProblemError
from ..._problem import GridMap
from ..files.paths import beside, read_bytes
from ..files.section import Section, word
from .images import read_image

_log = logging.getLogger(__name__)
_KEYS = ("image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh", "mode")
_RESIDUE = 1e-6  # of a cell: a yaw that moves no cell further is left over from rounding
_UNKNOWN_GREY = 205  # what map savers write for unexplored space


def is_ros_map(document: Section) -> bool:
    return "image" in document or "free_thresh" in document


def read_ros_map(document: Section, path: Path) -> GridMap:
    """Every cell that is not known to be free is blocked."""
    with document.located():
        _pass_over_other_keys(document, path)
        resolution = check.positive("resolution", document.need("resolution"))
        origin, yaw = _pose(document.need("origin"))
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
    is_turned = abs(math.remainder(yaw, math.tau)) * math.hypot(*blocked.shape) > _RESIDUE
    return GridMap(blocked[::-1], resolution, origin, yaw=yaw if is_turned else 0.0)


def _pass_over_other_keys(document: Section, path: Path) -> None:
    """Nav2 ignores them. But a misspelling of a key that is missing would change the map."""
    import difflib  # slow to load

    missing = [key for key in _KEYS if key not in document]
    others = [key for key in document if key not in _KEYS]
    ignored = [key for key in others if not difflib.get_close_matches(key[:80], missing, cutoff=0.75)]
    document.only(_KEYS, ignoring=ignored)
    if ignored:
        _log.warning("%s: ignored %s, as Nav2 does", path, check.shown(ignored))


def _pose(value: object) -> tuple[Floats, float]:
    if (
        isinstance(value, list)
        and len(value) == 3
        and re.fullmatch(r"(?i)[-+]?\.?nan(\(ind\))?", str(value[2]))
    ):
        raise ProblemError(
            f"origin has the yaw {value[2]}, which some map savers write for no turn; set it to 0"
        )
    x, y, *yaw = check.point("origin", value).tolist()
    return np.array([x, y]), yaw[0] if yaw else 0.0


def _find_image(path: Path, name: str) -> Path:
    """Map savers write the image's absolute path, which is stale once the two files have been moved."""
    written = PureWindowsPath(name)
    if written.root and not os.path.isfile(name):
        name = written.name or name
    return beside(path, name)
