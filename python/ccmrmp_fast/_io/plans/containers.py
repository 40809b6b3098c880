"""A plan's document, which is JSON data with NumPy arrays in it, as a JSON file or an .npz archive."""

from __future__ import annotations

import json
import math
from itertools import pairwise
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ..._base import checks as check
from ..._base import limits
from ..._core import ProblemError
from ..files.arrays import ZIP_MAGIC, read_npz
from ..files.text import decode

_HEADER = "plan"


def write_json(document: dict[str, Any], file: BinaryIO) -> None:
    """One line for each key and each robot, so that a large plan is never all in memory as text."""
    encode = json.JSONEncoder(separators=(",", ":"), allow_nan=False, default=np.ndarray.tolist).encode
    for index, (key, value) in enumerate(document.items()):
        file.write(f'{"," if index else "{"}\n"{key}": '.encode())
        if key == "robots" and value:
            for number, robot in enumerate(value):
                file.write(f"{',' if number else '['}\n{encode(robot)}".encode())
            file.write(b"\n]")
        else:
            file.write(encode(value).encode())
    file.write(b"\n}\n")


def write_npz(document: dict[str, Any], file: BinaryIO) -> None:
    """The arrays under each key are joined into one, and the document says where each lies in it."""
    pools: dict[str, list[NDArray[Any]]] = {}
    sizes: dict[str, int] = {}

    def pooled(key: str, value: object) -> object:
        if isinstance(value, dict):
            return {name: pooled(name, entry) for name, entry in value.items()}
        if isinstance(value, list):
            return [pooled(key, entry) for entry in value]
        if not isinstance(value, np.ndarray):
            return value
        offset = sizes.get(key, 0)
        sizes[key] = offset + value.size
        pools.setdefault(key, []).append(value.ravel())
        return {"array": key, "offset": offset, "shape": value.shape}

    import zipfile  # on use, to keep the package's import quick

    header = json.dumps(pooled("", document), separators=(",", ":"), allow_nan=False)
    pools[_HEADER] = [np.frombuffer(header.encode(), np.uint8)]
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for key, parts in pools.items():
            with archive.open(f"{key}.npy", "w", force_zip64=True) as member:
                np.save(member, np.concatenate(parts), allow_pickle=False)


def read_document(data: bytes, path: Path) -> object:
    """The document of a file of either kind."""
    pools = read_npz(data) if data.startswith(ZIP_MAGIC) else None
    if pools is not None and _HEADER not in pools:
        raise ProblemError(f"is not a plan: the archive has no array {_HEADER!r}")

    def mapping(pairs: list[tuple[str, Any]]) -> object:
        entry = dict(pairs)
        if len(entry) != len(pairs):
            keys = sorted(key for key, _ in pairs)
            raise ProblemError(f"the key {next(a for a, b in pairwise(keys) if a == b)!r} is given twice")
        return _slice(entry, pools) if pools and entry.keys() == {"array", "offset", "shape"} else entry

    text = decode(data if pools is None else pools[_HEADER].tobytes(), path, limits.FILE_BYTES)
    try:
        return json.loads(text, object_pairs_hook=mapping)
    except ProblemError:
        raise
    except json.JSONDecodeError as error:
        raise ProblemError(
            f"line {error.lineno}, column {error.colno}: not a plan in JSON: {error.msg}"
        ) from None
    except (ValueError, RecursionError):
        raise ProblemError(
            "is not a plan: it is nested too deeply, or has a number that is too long"
        ) from None


def _slice(entry: dict[str, Any], pools: dict[str, NDArray[Any]]) -> NDArray[Any]:
    pool = pools[check.choice("the array", entry["array"], pools)].reshape(-1)
    shape = [
        check.integer("a shape", side, 0, max(pool.size, 2**20))
        for side in check.items("a shape", entry["shape"], 3)
    ]
    offset, size = check.integer("an offset", entry["offset"], 0, pool.size), math.prod(shape)
    if offset + size > pool.size:
        raise ProblemError(
            f"the array {entry['array']!r} has {pool.size} numbers, but {offset + size} are needed"
        )
    return pool[offset : offset + size].reshape(shape)
