"""Solves and judges random problems. The exit status is 1 if anything was found."""

import argparse
import multiprocessing
import os
import re
import sys
import time
from collections import Counter, defaultdict
from multiprocessing.connection import wait

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # before NumPy loads

import ccmrmp_fast as cc

from .generator import TIME_LIMIT, draw
from .real import TIME_LIMIT as REAL_TIME_LIMIT
from .real import draw_real
from .trial import Outcome, trial


def say(line):
    sys.stdout.write(f"{line}\n")
    sys.stdout.flush()


def serve(pipe, time_limit, real):
    while True:
        pipe.send(trial(pipe.recv(), timing=True, real=real, time_limit=time_limit))


def outcomes(seeds, jobs, time_limit, patience, real):
    """Each trial runs in a worker process, so that a crash or a hang is a finding and the rest go on."""
    seeds, busy = iter(seeds), {}

    def assign(pipe=None, process=None):
        if (seed := next(seeds, None)) is None:
            return
        if process is None:
            pipe, theirs = multiprocessing.Pipe()
            process = multiprocessing.Process(target=serve, args=(theirs, time_limit, real), daemon=True)
            process.start()
            theirs.close()
        pipe.send(seed)
        busy[pipe] = process, seed, time.monotonic()

    for _ in range(jobs):
        assign()
    while busy:
        ready = wait(list(busy), timeout=1)
        for pipe, (process, seed, began) in list(busy.items()):
            if pipe not in ready and time.monotonic() < began + patience:
                continue
            del busy[pipe]
            try:
                outcome = pipe.recv() if pipe.poll() else None
            except (EOFError, ConnectionError):
                process.join()
                yield Outcome(seed, findings=[("crash", f"the process ended with {process.exitcode}")])
                assign()
                continue
            if outcome is None:
                process.kill()
                yield Outcome(seed, "hang", findings=[("hang", f"no answer within {patience:g} s")])
                assign()
            else:
                assign(pipe, process)
                yield outcome


def report(results):
    mean = sum(r.seconds for r in results) / len(results)
    say(f"\n{len(results)} problems, {1e3 * mean:.0f} ms of CPU each")
    for status, count in Counter(r.status for r in results).most_common():
        say(f"{count:7} {status}")
    for share in (0.1, 0.5):
        say(f"{sum(r.budget_used > share for r in results):7} plans use over {share:.0%} of a risk budget")
    say("\nreasons")
    reasons = defaultdict(list)
    for r in results:
        if r.reason:
            general = re.sub(r"'?\b(r|traffic)\d+'?(, r\d+)*|-?\d[\d.]*(e[-+]?\d+)?", "_", r.reason)
            reasons[f"{r.status}: {general}"].append(r.seed)
    for reason, seeds in sorted(reasons.items(), key=lambda item: -len(item[1])):
        say(f"{len(seeds):7} {reason} (seed {min(seeds)})")
    say("\ntimeouts by feature")
    drawn = Counter(feature for r in results for feature in r.features)
    late = Counter(feature for r in results if r.status == "timeout" for feature in r.features)
    for feature in sorted(drawn, key=lambda feature: -late[feature] / drawn[feature]):
        say(f"{late[feature] / drawn[feature]:7.0%} of {drawn[feature]:5} {feature}")
    say("\nfindings")
    bad = defaultdict(set)
    for r in results:
        for kind, _ in r.findings:
            bad[kind].add(r.seed)
    for kind, seeds in bad.items():
        say(f"{len(seeds):7} {kind}: seeds {' '.join(map(str, sorted(seeds)))}")
    if not bad:
        say("   none")


def main():
    parser = argparse.ArgumentParser(prog="python -m random_problems", description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--jobs", type=int, default=1, help="worker processes")
    parser.add_argument("--time-limit", type=float, help="seconds for each solve")
    parser.add_argument("--real", action="store_true", help="draw wheeled and clipped robots")
    parser.add_argument(
        "--patience", type=float, default=60, help="more seconds until a trial counts as hung"
    )
    parser.add_argument("--replay", type=int, nargs="+", metavar="SEED", help="run these seeds, in detail")
    parser.add_argument("--save", metavar="FILE", help="write the problem of the one seed to replay")
    arguments = parser.parse_args()
    if arguments.count < 1 or arguments.jobs < 1 or min(arguments.replay or [arguments.first]) < 0:
        parser.error("--count and --jobs must be 1 or more, and seeds 0 or more")
    make = draw_real if arguments.real else draw
    if arguments.time_limit is None:
        arguments.time_limit = REAL_TIME_LIMIT if arguments.real else TIME_LIMIT
    if arguments.save:
        if len(arguments.replay or ()) != 1:
            parser.error("--save needs --replay with one seed")
        cc.save_problem(make(arguments.replay[0]).problem, arguments.save)
    seeds, results = arguments.replay or range(arguments.first, arguments.first + arguments.count), []
    for outcome in outcomes(
        seeds,
        arguments.jobs,
        arguments.time_limit,
        arguments.patience + 2 * arguments.time_limit,
        arguments.real,
    ):
        results.append(outcome)
        if arguments.replay:
            problem, options, features = make(outcome.seed)
            say(f"seed {outcome.seed}: {outcome.status} {outcome.reason}\n  {problem}")
            say(f"  {options | {'time_limit': arguments.time_limit}}\n  {', '.join(sorted(features))}")
        for kind, sentence in outcome.findings:
            say(f"seed {outcome.seed}: {kind}: {sentence}")
    if not arguments.replay:
        report(results)
    return int(any(outcome.findings for outcome in results))


if __name__ == "__main__":
    sys.exit(main())
