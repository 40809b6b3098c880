"""Switching among the builds of the vector kernels."""

import platform
from contextlib import contextmanager

import pytest

from ccmrmp_fast import ProblemError, _core

VECTOR_SETS = ["neon"] if platform.machine().lower() in ("aarch64", "arm64") else ["avx2", "avx512"]
SETS = ["portable", *VECTOR_SETS]


@contextmanager
def running_on(name):
    """Skips the test if this CPU lacks the set. The name of a peer, which is no set, changes nothing."""
    before = _core.instruction_set()
    try:
        _core.use_instruction_set(name if name in SETS else before)
    except ProblemError:
        pytest.skip(f"this CPU lacks {name}")
    try:
        yield name
    finally:
        _core.use_instruction_set(before)
