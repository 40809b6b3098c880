"""Tells a title, which may be passed over, from a header that changes what a table's numbers mean."""

from __future__ import annotations

import math
import re

from ..._base import checks as check
from ..._core import ProblemError
from ..._problem import Terrain
from .table import Header

_VALUE = r"(?:[\W_]+m\b)?[^\w.+-]{0,12}([-+]?[0-9]*[.,]?[0-9]+(?:e[-+]?[0-9]+)?)"
_UNIT = re.compile(
    r"(?i)(?:^\W*|[(\[_/]\s*|\bin\s+|\bunits?\W+|\b(?:[xyz]|heights?|elevations?)\W+)"
    r"(mm|cm|dm|km|ft|feet|foot|inch(?:es)?|(?:milli|centi|deci|kilo)met(?:er|re)s?)(?![a-z])"
)
_SPACING = re.compile(
    rf"(?i)\b(?:resolution|res|spacing|d[xy]|(?:cell|pixel|grid|step)[ _]?size){_VALUE}\s*(mm|cm)?"
)
_POSITION = re.compile(
    r"(?i)\b(?:origin(?:[ _]?[xy])?|[xy](?:ll\w*|_?min|_?origin|(?=\s*=))|(?:north|south|east|west)(?=:))"
    rf"{_VALUE}(?:[\s,;]+([-+.0-9]+))?"
)
_NO_DATA = re.compile(rf"(?i)(?:no[ _-]?data|missing|fill|null|invalid)(?:[ _]?values?)?{_VALUE}")
_SCALE = re.compile(rf"(?i)\b(?:z[ _]?)?(?:(scale|factor|multiplier)|offset){_VALUE}(?!:)")
_OTHER_FORMATS = {"Surfer grid": r"DSAA\s*$", "GRASS grid": r"(?i)(rows|cols):\s*[0-9]+$"}
_METRES = {"": 1.0, "cm": 0.01, "mm": 0.001}


def check_format(headers: list[Header]) -> None:
    """Refuses a header that gives the numbers another layout, unit or scale."""
    for header in headers:
        for name, mark in _OTHER_FORMATS.items():
            if re.match(mark, header.text):
                raise _refusal(header, f"is the header of a {name}; convert it to an Esri ASCII grid")
        if unit := _UNIT.search(header.text):
            raise _refusal(header, f"gives the unit {unit[1]}, but lengths must be in metres")
        for scale in _SCALE.finditer(header.text):
            if _number(scale[2]) != (1 if scale[1] else 0):
                raise _refusal(header, "scales or shifts the heights; apply that, and delete the line")


def check_agreement(headers: list[Header], terrain: Terrain, *, spaced: bool, placed: bool) -> None:
    """Refuses a header that `terrain` does not follow. `spaced`, `placed`: it has its own spacing, origin."""
    for header in headers:
        for value, unit in () if spaced else _SPACING.findall(header.text):
            if not math.isclose(_number(value) * _METRES[unit.lower()], terrain.resolution):
                raise _refusal(header, "gives the spacing of the samples; give that as resolution")
        if not placed and re.search("[1-9]", "".join(map("".join, _POSITION.findall(header.text)))):
            raise _refusal(header, "gives the position of the samples; give the first one's as origin")
        for value in _NO_DATA.findall(header.text):
            if (terrain.heights == _number(value)).any():
                raise _refusal(header, f"makes {value} a hole; write nan in its place")


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _refusal(header: Header, what: str) -> ProblemError:
    return ProblemError(f"line {header.number}, {check.shown(header.text)}, {what}")
