"""Finds and reads input files."""

from __future__ import annotations

import os
import stat
import unicodedata
from pathlib import Path, PureWindowsPath

from ..._base import checks as check
from ..._base import limits
from ..._core import ProblemError

FilePath = str | os.PathLike[str]


def as_path(value: object) -> Path:
    name = os.fspath(value) if isinstance(value, os.PathLike) else value
    try:
        if isinstance(name, str) and name and b"\0" not in os.fsencode(name):
            return Path(name)
    except UnicodeEncodeError:
        pass
    raise check.refusal("the path", value, "the name of a file")


def beside(file: Path, name: str) -> Path:
    """The file that `file` refers to as `name`, which may have been written on Windows."""
    exact = file.parent / as_path(name)
    if os.path.isfile(exact):
        return exact
    found = file.parent
    for part in Path(PureWindowsPath(name).as_posix()).parts:
        found = found / _in_any_case(found, part)
    if not os.path.isfile(found):
        raise ProblemError(
            f"there is no file {check.shown(name)}; paths are relative to {file.absolute().parent}"
        )
    return found


def _in_any_case(folder: Path, name: str) -> str:
    if os.path.exists(folder / name):
        return name
    try:
        matches = [entry for entry in os.listdir(folder) if _folded(entry) == _folded(name)]
    except OSError:
        return name
    return matches[0] if len(matches) == 1 else name


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def read_bytes(path: Path) -> bytes:
    """A file's content, which is neither empty nor over the limit. The caller names the file in errors."""
    try:
        with path.open("rb") as file:
            status = os.fstat(file.fileno())
            if stat.S_ISREG(status.st_mode):
                check_size(status.st_size, limits.FILE_BYTES)
                data = file.read()
            else:  # a pipe, whose size nobody knows
                data = file.read(limits.TEXT_BYTES + 1)
                check_size(len(data), limits.TEXT_BYTES)
    except OSError as error:
        raise ProblemError(f"cannot be read: {error.strerror}") from None
    if not data:
        raise ProblemError("the file is empty")
    return data


def check_size(size: int, limit: int) -> None:
    if size > limit:
        raise ProblemError(f"the content is larger than the limit of {limit >> 20:,} MiB")
