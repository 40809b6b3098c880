"""Grey levels of a map's image. PGM needs nothing more; other kinds need Pillow."""

from __future__ import annotations

import io
import re
import struct
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base import limits
from ..._core import ProblemError
from ..files.paths import check_size

_GAP = rb"(?:\s|#[^\r\n]*[\r\n])+"
_PGM_HEADER = re.compile(rb"P([25])" + 3 * (_GAP + rb"([0-9]{1,9})") + rb"(?:#[^\r\n]*)?\s")
_MAGICS = (b"P2", b"P5", b"\x89PNG", b"BM", b"\xff\xd8")


def is_image(data: bytes) -> bool:
    return data.startswith(_MAGICS)


def read_image(data: bytes) -> tuple[NDArray[Any], int, NDArray[np.bool_] | None]:
    """The levels with the top row first, the level of white, and which pixels are transparent."""
    if data.startswith((b"P2", b"P5")):
        return *_read_pgm(data), None
    return _read_with_pillow(data)


def _check_pixels(width: int, height: int) -> None:
    if not 0 < width * height <= limits.CELLS:
        raise ProblemError(f"the image is {width} × {height}, but must have 1 to {limits.CELLS:,} pixels")


def _read_pgm(data: bytes) -> tuple[NDArray[Any], int]:
    header = _PGM_HEADER.match(data[:65536])
    if not header:
        raise ProblemError("the PGM header must give the width, the height and the level of white")
    kind, width, height, white = map(int, header.groups())
    _check_pixels(width, height)
    if not 0 < white < 65536:
        raise ProblemError(f"the level of white is {white}, but must be from 1 to 65535")
    body = data[header.end() :]
    levels: NDArray[Any]
    if kind == 2:
        check_size(len(body), limits.TEXT_BYTES)
        body = re.sub(rb"#[^\r\n]*", b"", body)
        if re.search(rb"[^0-9\s]|[0-9]{6}", body):
            raise ProblemError("the pixels of a plain PGM must be whole numbers up to 65535")
        levels = np.array(body.split(), np.int32)
    else:
        dtype = np.dtype(">u2" if white > 255 else "u1")
        size = width * height * dtype.itemsize
        if len(body) > size and header[0].endswith(b"\r") and body.startswith(b"\n"):
            body = body[1:]  # the header has Windows line ends
        body = body if body[size:].strip() else body[:size]
        levels = np.frombuffer(body, dtype, len(body) // dtype.itemsize)
    if levels.size != width * height:
        raise ProblemError(f"the image has {levels.size:,} pixels, but its header says {width} × {height}")
    if levels.max() > white:
        raise ProblemError(f"a pixel is {levels.max()}, but the header says that white is {white}")
    return levels.reshape(height, width), white


def _read_with_pillow(data: bytes) -> tuple[NDArray[Any], int, NDArray[np.bool_] | None]:
    try:
        from PIL import Image, UnidentifiedImageError
    except ImportError:
        raise ProblemError("an image other than PGM needs Pillow: pip install 'ccmrmp_fast[png]'") from None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)  # our own limit follows
            image = Image.open(io.BytesIO(data), formats=("PNG", "BMP", "JPEG"))
        _check_pixels(*image.size)
        if image.mode.startswith("I"):  # 16-bit grey, which a conversion would clip
            levels = np.asarray(image)
            return levels, 65535, levels == image.info.get("transparency", -1)
        pixels = np.asarray(image.convert("RGBA"))
    except ProblemError:
        raise
    except (OSError, ValueError, SyntaxError, struct.error, Image.DecompressionBombError) as error:
        cause = "" if isinstance(error, UnidentifiedImageError) else f": {error}"
        raise ProblemError(f"is not a usable PGM, PNG, BMP or JPEG image{cause}") from None
    return pixels[..., :3].sum(axis=2, dtype=np.uint16), 3 * 255, pixels[..., 3] < 255
