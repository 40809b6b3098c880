"""Decodes text as editors, Windows and spreadsheets save it."""

from __future__ import annotations

import codecs
import logging
import re
from collections.abc import Iterator
from pathlib import Path

from ..._base import limits
from ..._core import ProblemError
from .paths import check_size

_log = logging.getLogger(__name__)

_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def decode(data: bytes, path: Path, limit: int = limits.TEXT_BYTES) -> str:
    """The text, with no byte-order mark and with \\n for every line end."""
    check_size(len(data), limit)
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise ProblemError(f"is {encoding.upper()} text that is damaged at byte {error.start}") from None
        text = data.decode("utf-8", "surrogateescape").translate(_WINDOWS_1252)  # a file may mix the two
        if "\0" not in text:
            line = data.count(b"\n", 0, error.start) + 1
            _log.warning(
                "%s: line %d is not UTF-8, and was read as Windows-1252. If names look wrong, save as UTF-8",
                path,
                line,
            )
    if "\0" in text:
        raise ProblemError("is a binary file of a kind that cannot be used here")
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if fence := re.match(r"(\s*)```\w*", text):  # copied from Markdown
        text = fence[1] + text[fence.end() :].rstrip().removesuffix("```")
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    zeros = [byte == 0 for byte in data[:4]]  # UTF-16 with no mark: our formats all begin in ASCII
    if zeros == [False, True, False, True]:
        return "utf-16-le"
    return "utf-16-be" if zeros == [True, False, True, False] else None


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, trimmed, with their numbers from 1."""
    for number, line in enumerate(text.split("\n"), 1):
        if line := line.strip():
            yield number, line
