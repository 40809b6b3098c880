"""Writes a file whole or not at all."""

from __future__ import annotations

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from .paths import FilePath, as_path


@contextmanager
def atomic_write(path: FilePath) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` once the block has ended without an error."""
    target = as_path(path)
    if target.exists() and not target.is_file():  # a pipe or device must not be replaced; a folder raises
        with target.open("wb") as file:
            yield file
        return
    target = Path(os.path.realpath(target))
    draft = target.with_name(f".{os.urandom(8).hex()}.part")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    except OSError as error:
        if error.filename == str(draft):
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        raise
    finally:
        if draft.exists():
            draft.unlink()


@contextmanager
def atomic_folder(path: Path) -> Iterator[Path]:
    """A place for a new folder, which moves to `path` once the block has ended without an error."""
    import tempfile  # slow to load

    if os.path.lexists(path):
        raise FileExistsError(errno.EEXIST, "exists already, and a folder is never overwritten", str(path))
    try:
        scratch = tempfile.TemporaryDirectory(prefix=".", suffix=".part", dir=path.parent)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    with scratch as folder:
        yield Path(folder, path.name)
        Path(folder, path.name).rename(path)
