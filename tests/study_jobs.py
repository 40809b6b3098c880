"""Small jobs for testing sweeps, and readers of their results. Worker processes import the jobs from here."""

import csv
import functools
import os
import time
from pathlib import Path

from ccmrmp_fast._bench.job import Job


def squares(numbers, trace):
    """Each run adds its number to the file `trace`. Number -1 kills its process, and -2 hangs."""
    return [Job({"number": number}, functools.partial(_square, number, str(trace))) for number in numbers]


def _square(number, trace):
    with Path(trace).open("a") as file:
        file.write(f"{number} {os.getpid()}\n")
    if number == -1:
        os._exit(9)
    if number == -2:
        time.sleep(300)
    return {"status": "solved", "square": number**2}


def traced(trace):
    """The number and the process of each run so far."""
    lines = trace.read_text().splitlines() if trace.exists() else []
    return [tuple(map(int, line.split())) for line in lines]


def rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return value
