"""Marks on a dataclass's array fields, from which plan files are written and read.

Every field of a robot's plan or of a certificate is saved under its own name. Numbers, text and tuples of
text need no mark. A field without a default must be in the file.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Stored:
    rank: int
    dtype: type[np.generic]
    per_state: bool
    shared: bool


def stored(
    rank: int, dtype: type[np.generic] = np.float64, *, per_state: bool = False, shared: bool = False
) -> dict[str, Stored]:
    """The metadata of an array field with `rank` axes.

    `per_state`: it has one entry for each of the robot's states. `shared`: robots often have equal arrays,
    which a file then holds once.
    """
    return {"stored": Stored(rank, dtype, per_state, shared)}


LINKS = Stored(2, np.int64, per_state=False, shared=False)
