"""Work a simulated shift with a Fleet: random goals on arrival, and stalls of 2 to 10 s."""

from __future__ import annotations

import argparse
import dataclasses
import math

import numpy as np

from .._base import checks as check
from .._base import limits
from .._base.checks import Floats
from .._core import ProblemError
from .._fleet.fleet import need_for_a_clock
from .._fleet.shift import Shift
from .._io.files.atomic import atomic_write
from .._io.files.paths import as_path
from .._problem import Problem
from .._viz.gaussian import problem_scene
from .._viz.page import page
from .._viz.scene import counted
from .outputs import check_output
from .problem_flags import add_problem_arguments, problem_from

_MOST_STEPS = 10**8
_MOST_POSES = 1_000_000  # in a replay; a longer shift keeps every second step, or fewer
_TRAIL_SECONDS = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    parser.add_argument("--seconds", type=float, default=600, help="of simulated time (default 600)")
    parser.add_argument(
        "--stalled", type=float, default=0.02, metavar="SHARE", help="of a robot's time (default 0.02)"
    )
    parser.add_argument("--seed", type=int, default=0, help="of goals, stalls, noise and plans (default 0)")
    parser.add_argument("-o", "--output", metavar="PAGE", help="a replay, in a file that ends in .html")
    parser.add_argument(
        "--progress", action=argparse.BooleanOptionalAction, help="a bar; by default on a terminal"
    )


def run(arguments: argparse.Namespace) -> bool:
    from tqdm import tqdm

    check_output(arguments)
    if arguments.output is not None and as_path(arguments.output).suffix.lower() not in (".html", ".htm"):
        raise check.refusal("the output", arguments.output, "a name that ends in .html")
    if not 0 <= arguments.stalled < 1:
        raise check.refusal("--stalled", arguments.stalled, "a share of the time: 0 or more, and below 1")
    problem = problem_from(arguments)
    if not isinstance(problem, Problem):
        raise ProblemError("a Fleet takes no quadrupeds; use plan")
    if (reason := need_for_a_clock(problem)) is not None:
        raise ProblemError(f"a fleet with {reason} takes no new goals or stalls; use plan and simulate")
    steps = math.ceil(check.positive("--seconds", arguments.seconds) / problem.dt)
    if steps > _MOST_STEPS:
        raise check.refusal("--seconds", arguments.seconds, f"at most {_MOST_STEPS * problem.dt:g}")

    shift = Shift(problem, arguments.stalled, check.integer("--seed", arguments.seed, 0, limits.SEED))
    stride = math.ceil(steps * len(problem.robots) / _MOST_POSES)
    frames, seconds = [np.hstack([shift.poses, shift.goals])], np.empty(steps)
    hidden = None if arguments.progress is None else not arguments.progress
    with tqdm(range(steps), disable=hidden, delay=0.5, leave=False, unit="step") as bar:
        for step in bar:
            seconds[step] = shift.step()
            bar.set_postfix_str(f"{shift.trips.sum():,} trips, {shift.contacts:,} contacts", refresh=False)
            if arguments.output is not None and (step + 1) % stride == 0:
                frames.append(np.hstack([shift.poses, shift.goals]))

    summary = _print_report(shift, steps * problem.dt, seconds)
    if arguments.output is not None:
        with atomic_write(as_path(arguments.output)) as file:
            file.write(_replay(problem, np.array(frames), stride * problem.dt, summary).encode())
    return shift.contacts == 0


def _print_report(shift: Shift, duration: float, seconds: Floats) -> str:
    """Returns its first line."""
    trips = int(shift.trips.sum())
    summary = (
        f"{counted(len(shift.trips), 'robot')}, {duration:g} s: {counted(trips, 'trip')}, "
        f"{trips * 3600 / duration:,.0f} an hour, {counted(shift.contacts, 'contact')}"
    )
    print(summary)
    print(f"trips of one robot: {shift.trips.min():,} to {shift.trips.max():,}")
    print(f"reports of a lost robot: {shift.losses:,}")
    median, most, longest = 1000 * np.quantile(seconds, [0.5, 0.99, 1])
    print(f"a step: median {median:.3g} ms, 99 of 100 under {most:.3g} ms, the longest {longest:.3g} ms")
    return summary


def _replay(problem: Problem, frames: Floats, dt: float, caption: str) -> str:
    """`frames` has the true pose and the goal, by frame and robot."""
    scene = problem_scene(problem)
    tracks = [
        dataclasses.replace(
            track,
            positions=own[:, :2],
            headings=None if track.headings is None else own[:, 2],
            goal_heading=None,
            later_goals=[
                (int(frame), own[frame, 3:])
                for frame in 1 + np.flatnonzero(np.diff(own[:, 3:], axis=0).any(1))
            ],
        )
        for track, own in zip(scene.tracks, frames.swapaxes(0, 1), strict=True)
    ]
    trail = math.ceil(_TRAIL_SECONDS / dt)
    return page(
        dataclasses.replace(scene, caption=caption, tracks=tracks, dt=dt, steps=len(frames) - 1, trail=trail)
    )
