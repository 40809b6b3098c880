"""Checks an output path before the work whose result it is to hold."""

from __future__ import annotations

import argparse
import os

from .._core import ProblemError
from .._io.files.paths import as_path


def check_output(arguments: argparse.Namespace) -> None:
    if arguments.output is None:
        return
    path = as_path(arguments.output)
    if path.is_dir():
        raise ProblemError(f"{path} is a folder, but the output must be a file")
    if not path.parent.is_dir():
        raise ProblemError(f"{path} cannot be written: there is no folder {path.parent}")
    spare_inputs(arguments)


def spare_inputs(arguments: argparse.Namespace) -> None:
    path = as_path(arguments.output)
    for source in (getattr(arguments, name, None) for name in ("problem", "map", "scen", "plan")):
        if source and path.is_file() and os.path.isfile(source) and path.samefile(source):
            raise ProblemError(f"{path} is an input, and would be overwritten")
