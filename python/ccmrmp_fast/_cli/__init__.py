"""The command `ccmrmp`.

Each subcommand is a module whose docstring is its help, with `add_arguments(parser)` and `run(arguments)`.
`run` returns whether the answer is yes (solved, or holds), and raises ProblemError for bad input.
"""

from __future__ import annotations

import argparse
import contextlib
import importlib
import io
import logging
import os
import sys
from collections.abc import Iterator, Sequence

from .._core import ProblemError
from .._version import __version__

_COMMANDS = (
    "demo",
    "plan",
    "verify",
    "simulate",
    "run",
    "show",
    "bench",
    "export",
    "convert",
)
_YES, _NO, _BAD_INPUT, _INTERRUPTED, _READER_GONE = 0, 1, 2, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Runs one command, and returns its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name may not fit the console's code page
    try:
        arguments = _parse(sys.argv[1:] if argv is None else list(argv))
        with _logging_to_stderr(logging.INFO if arguments.verbose else logging.WARNING):
            status = _YES if arguments.run(arguments) else _NO
        sys.stdout.flush()
        return status
    except SystemExit as stop:  # from argparse
        return stop.code if isinstance(stop.code, int) else _BAD_INPUT
    except KeyboardInterrupt:
        print("\nccmrmp: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes once more at exit
        return _READER_GONE
    except (ProblemError, OSError, MemoryError) as error:
        message = (
            f"{error.filename}: {error.strerror}" if isinstance(error, OSError) and error.filename else error
        )
        print(
            f"ccmrmp: error: {'out of memory' if isinstance(error, MemoryError) else message}",
            file=sys.stderr,
        )
        return _BAD_INPUT


def _parse(argv: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="ccmrmp",
        description="Certified motion planning for teams of noisy robots. To begin, try: ccmrmp demo",
        epilog="Exit status: 0 solved or holds, 1 no plan or does not hold, 2 bad input.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"ccmrmp_fast {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    named = argv[0] if argv and argv[0] in _COMMANDS else None
    for name in [named] if named else _COMMANDS:
        module = importlib.import_module(f".{name}", __name__)
        about = module.__doc__ or name
        command = commands.add_parser(name, help=about.splitlines()[0], description=about, allow_abbrev=False)
        module.add_arguments(command)
        command.add_argument("-v", "--verbose", action="store_true", help="say more about the work")
        command.set_defaults(run=module.run)
    if named is None:
        parser.parse_args(argv)
        parser.print_help(sys.stderr)
        raise SystemExit(_BAD_INPUT)
    return command.parse_intermixed_args(argv[1:])  # flags may stand between PROBLEM and PLAN


@contextlib.contextmanager
def _logging_to_stderr(level: int) -> Iterator[None]:
    logger, handler = logging.getLogger("ccmrmp_fast"), logging.StreamHandler()
    handler.setFormatter(logging.Formatter("ccmrmp: note: %(message)s"))
    before = logger.level
    logger.addHandler(handler)
    logger.setLevel(level)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(before)
