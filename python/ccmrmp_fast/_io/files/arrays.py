"""Reads NumPy's .npy and .npz files without trusting their headers."""

from __future__ import annotations

import io
import math
import tokenize
import warnings
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base import limits
from ..._core import ProblemError
from .paths import check_size

NPY_MAGIC, ZIP_MAGIC = b"\x93NUMPY", b"PK\x03\x04"


def read_npy(data: bytes) -> NDArray[Any]:
    """A read-only array of numbers. `np.load` would allocate whatever size the header claims."""
    file = io.BytesIO(data)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            first = np.lib.format.read_magic(file) == (1, 0)
            read_header = (
                np.lib.format.read_array_header_1_0 if first else np.lib.format.read_array_header_2_0
            )
            shape, fortran, dtype = read_header(file)
        if dtype.kind not in "biuf":
            raise ValueError(f"it holds {dtype}, not numbers")
        if min(shape, default=0) < 0 or math.prod(shape) * dtype.itemsize != len(data) - file.tell():
            raise ValueError(f"its size does not match its shape {shape}")
        return np.frombuffer(data, dtype, offset=file.tell()).reshape(shape, order="F" if fortran else "C")
    except (ValueError, TypeError, SyntaxError, OverflowError, RecursionError, tokenize.TokenError) as error:
        raise ProblemError(f"is not a usable .npy array: {str(error)[:200]}") from None


def read_npz(data: bytes) -> dict[str, NDArray[Any]]:
    import zipfile  # on use, to keep the package's import quick

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            check_size(sum(member.file_size for member in members), limits.FILE_BYTES)
            for member in members:
                if not member.filename.endswith(".npy") or member.compress_type > zipfile.ZIP_DEFLATED:
                    raise zipfile.BadZipFile(f"NumPy did not write its member {member.filename!r}")
            contents = {m.filename[:-4]: archive.open(m).read(m.file_size) for m in members}
    except ProblemError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OverflowError) as error:
        raise ProblemError(f"is not a usable .npz archive: {str(error)[:200]}") from None
    return {name: read_npy(content) for name, content in contents.items()}


def read_matrix(data: bytes) -> NDArray[Any]:
    """The array of an .npy file, or the only one of an .npz file."""
    if data.startswith(NPY_MAGIC):
        return read_npy(data)
    arrays = read_npz(data)
    if len(arrays) != 1:
        raise ProblemError(f"holds {len(arrays)} arrays, but must hold one")
    return next(iter(arrays.values()))
