"""The file of a study's results: one JSON record a line, appended as they come."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from .._core import ProblemError
from .job import Record

_LINE_START = b'{"key": '


class Journal:
    """The records so far, by their jobs' keys."""

    def __init__(self, file: BinaryIO, path: Path) -> None:
        self._file = file
        self.records: dict[str, Record] = {}
        file.seek(0)
        for number, line in enumerate(file.read().splitlines(keepends=True), 1):
            is_whole = line.endswith(b"\n")
            try:
                if line.strip():
                    record = json.loads(line)
                    self.records.setdefault(record["key"], record)
            except (ValueError, KeyError, TypeError):
                if is_whole or not _LINE_START.startswith(line[: len(_LINE_START)]):
                    raise ProblemError(
                        f"{path}, line {number}: not a study's record; delete the line to run it again"
                    ) from None
                file.truncate(file.tell() - len(line))  # a write that was cut short
            else:
                if not is_whole:
                    file.write(b"\n")

    def append(self, key: str, record: Record) -> None:
        line = json.dumps({"key": key, **record})
        self._file.write(line.encode() + b"\n")
        self._file.flush()
        os.fsync(self._file.fileno())
        self.records[key] = json.loads(line)


@contextmanager
def open_journal(path: Path) -> Iterator[Journal]:
    """Open or create the file, for this process alone."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a+b") as file:
        try:
            _lock(file)
        except (BlockingIOError, PermissionError):
            raise ProblemError(f"{path}: another study is writing to this file") from None
        yield Journal(file, path)


def _lock(file: BinaryIO) -> None:
    """The system drops this lock when the process ends, however it ends."""
    if sys.platform == "win32":
        import msvcrt

        file.seek(0)
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
