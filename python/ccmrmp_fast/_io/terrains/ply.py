"""Triangle meshes from PLY files, binary or ASCII."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base import checks as check
from ..._base.checks import Floats, Integers
from ..._core import ProblemError
from ..files.text import decode, numbered_lines

_ORDERS = {"binary_little_endian": "<", "binary_big_endian": ">", "ascii": "="}
_TYPES = {
    name: code
    for code, names in {
        "i1": "char int8",
        "u1": "uchar uint8",
        "i2": "short int16",
        "u2": "ushort uint16",
        "i4": "int int32",
        "u4": "uint uint32",
        "f4": "float float32",
        "f8": "double float64",
    }.items()
    for name in names.split()
}
_LONGEST_HEADER = 65536


@dataclass
class _Element:
    name: str
    count: int
    properties: dict[str, tuple[str | None, str]] = field(default_factory=dict)  # types of length and value


def is_ply(data: bytes) -> bool:
    letters = data[:64].translate(None, b"\0\xef\xbb\xbf\xfe\xff")  # in any encoding
    return re.match(rb"(?i)\s*(```\w*\s+)?ply\s", letters) is not None


def read_ply(data: bytes, path: Path) -> tuple[Floats, Integers]:
    """The vertices and the triangles. Faces with more corners must be convex."""
    if not re.search(rb"(?i)format\s+binary", data[:_LONGEST_HEADER]):
        data = decode(data, path).replace("\xa0", " ").encode()
    end = re.search(rb"(?i)[\r\n][ \t]*end_header[ \t]*(\r?\n|\r)", data[:_LONGEST_HEADER])
    if not end:
        raise ProblemError("the PLY header has no end_header")
    order, elements = _header(data[: end.start()].decode("ascii", "ignore").lower())
    body = data[end.end() :]
    if order == "=":  # as doubles, the text is read by the same code as a binary body
        try:
            body = np.array([float(figure) for figure in body.split()]).tobytes()
        except ValueError as error:
            raise ProblemError(
                f"the PLY body must be numbers with decimal points: {str(error)[:80]}"
            ) from None
    runs: dict[str, list[NDArray[Any]]] = {}
    offset = 0
    for element in elements:
        runs[element.name], offset = _records(element, order, body, offset)
    if body[offset:] if order == "=" else body[offset:].strip():
        raise ProblemError("the PLY file has more data than its header lists")
    vertices = np.concatenate(
        [np.stack([_column(run, axis) for axis in "xyz"], -1) for run in _runs(runs, "vertex")]
    )
    with np.errstate(invalid="ignore"):
        points = check.array("the vertices", vertices, 2)
    faces = [_column(run, "vertex_indices", "vertex_index") for run in _runs(runs, "face")]
    return points, np.concatenate([_triangles(corners, points) for corners in faces])


def _header(text: str) -> tuple[str, list[_Element]]:
    order, elements = None, list[_Element]()
    for number, line in numbered_lines(text.replace("\r\n", "\n").replace("\r", "\n")):
        match line.split():
            case ["ply"] | ["comment" | "obj_info", *_]:
                pass
            case ["format", name, _] if name in _ORDERS:
                order = _ORDERS[name]
            case ["element", name, count] if count.isdigit() and len(count) < 12:
                elements.append(_Element(name, int(count)))
            case ["property", kind, name] if (
                elements and kind in _TYPES and name not in elements[-1].properties
            ):
                elements[-1].properties[name] = None, _TYPES[kind]
            case ["property", "list", length, kind, name] if elements and {length, kind} <= _TYPES.keys():
                elements[-1].properties[name] = _TYPES[length], _TYPES[kind]
            case _:
                raise check.refusal(f"line {number}", line, "a PLY format, element, property or comment")
    if order is None:
        raise ProblemError("the PLY header gives no format")
    return order, [element for element in elements if element.properties]


def _records(element: _Element, order: str, body: bytes, offset: int) -> tuple[list[NDArray[Any]], int]:
    """The element's records, in runs whose lists are equally long, and the offset after them."""
    runs, left, window = [], element.count, 64
    while left:
        layout = _layout(element, order, body, offset)
        run = np.frombuffer(body, layout, min(left, window, (len(body) - offset) // layout.itemsize), offset)
        for name, (length, _) in element.properties.items():
            if length and (differs := run[f"{name} length"] != run[f"{name} length"][0]).any():
                run = run[: differs.argmax()]
        runs.append(run)
        left, offset, window = left - len(run), offset + run.nbytes, 2 * len(run)
    return runs, offset


def _layout(element: _Element, order: str, body: bytes, offset: int) -> np.dtype[Any]:
    """The type of the record at `offset`, which lies wholly within the body."""
    fields: list[tuple[Any, ...]] = []

    def take(name: str, code: str, shape: tuple[int, ...] = ()) -> Any:
        nonlocal offset
        dtype = np.dtype("f8" if order == "=" else order + code)
        at, offset = offset, offset + dtype.itemsize * (shape[0] if shape else 1)
        if offset > len(body):
            raise ProblemError(f"the PLY file ends within its {element.count:,} {element.name} records")
        fields.append((name, dtype, shape))
        return None if shape else np.frombuffer(body, dtype, 1, at)[0].item()

    for name, (length, code) in element.properties.items():
        if length is None:
            take(name, code)
        else:
            take(
                name,
                code,
                (check.integer(f"the length of {name}", take(f"{name} length", length), 0, 65535),),
            )
    return np.dtype(fields)


def _runs(runs: dict[str, list[NDArray[Any]]], name: str) -> list[NDArray[Any]]:
    if not runs.get(name):
        raise ProblemError(f"the PLY file has no {name} records; a terrain needs a mesh, not a point cloud")
    return runs[name]


def _column(run: NDArray[Any], *names: str) -> NDArray[Any]:
    """A coordinate of each vertex, or the corners of each face."""
    for name in names:
        if name in (run.dtype.names or ()) and run[name].ndim == (1 if name in "xyz" else 2):
            return run[name]
    raise ProblemError(f"the PLY file lacks the property {names[0]}")


def _triangles(corners: NDArray[Any], points: Floats) -> Integers:
    """Each face as a fan from its first corner."""
    if corners.shape[1] < 3 or not ((corners >= 0) & (corners < len(points))).all() or (corners % 1).any():
        raise ProblemError(f"a face must have 3 or more corners, numbered from 0 to {len(points) - 1}")
    first = np.broadcast_to(corners[:, :1], corners[:, 2:].shape)
    fans = np.stack([first, corners[:, 1:-1], corners[:, 2:]], -1).astype(np.int64)
    if corners.shape[1] > 3:
        a, b, c = (points[fans[..., corner]] for corner in range(3))
        normals = np.cross(b - a, c - a)
        whole = normals.sum(axis=1, keepdims=True)
        if ((normals * whole).sum(axis=2) < -1e-4 * (whole**2).sum(axis=2)).any():
            raise ProblemError("a face is concave; export the mesh with triangles")
    return fans.reshape(-1, 3)
