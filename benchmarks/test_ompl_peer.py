"""Belief-SST beside OMPL's control SST, on one robot among 50 boxes. It prints the figures and their ratios.

    apt-get install libompl-dev libeigen3-dev cmake
    pytest -s benchmarks/test_ompl_peer.py

Without OMPL it is skipped. The peer is in ompl_peer/, and each figure of its is the best over three pairs of
radii. Both sides get the same longest motion and are timed in CPU seconds. A first plan is timed for the
search alone, as the peer's is, with our set-up counted and the peer's not; and again for a whole `solve`.
"""

import json
import math
import shutil
import statistics
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

import ccmrmp_fast as cc
from ccmrmp_fast import _core

SIDE, START, GOAL, GOAL_RADIUS = 32, (2.5, 2.5), (29.5, 29.5), 1.0
RADIUS, DT, SPEED, GAIN, DEVIATION, P_SAFE = 0.177, 0.2, 1.0, 1.5, 0.1, 0.9
PEER_RADII = [(0.2, 0.1), (1.0, 0.5), (2.0, 1.0)]  # for selection and pruning, from OMPL's default up
LONGEST_MOTION = 18
ITERATIONS = 20_000


@pytest.fixture(scope="module")
def peer(tmp_path_factory):
    folder, source = tmp_path_factory.mktemp("ompl_peer"), Path(__file__).parent / "ompl_peer"
    configure = ["cmake", "-S", source, "-B", folder]
    if not shutil.which("cmake") or subprocess.run(configure, capture_output=True, check=False).returncode:
        pytest.skip("the peer needs OMPL: apt-get install libompl-dev libeigen3-dev cmake")
    subprocess.run(["cmake", "--build", folder], stdout=subprocess.DEVNULL, check=True)
    return folder / "ompl_peer"


def box_centres(seed):
    cells = np.random.default_rng(seed).permutation(np.indices((SIDE, SIDE)).reshape(2, -1).T) + 0.5
    return [cell for cell in cells if min(math.dist(cell, START), math.dist(cell, GOAL)) > 2][:50]


def problem(seed):
    boxes = [cc.Box(centre, (1, 1)) for centre in box_centres(seed)]
    noise = dict.fromkeys(["process_std", "sensor_std", "start_std"], DEVIATION)
    robot = cc.Robot(
        START, GOAL, goal_radius=GOAL_RADIUS, radius=RADIUS, max_speed=SPEED, gain=GAIN * np.eye(2), **noise
    )
    return cc.Problem(cc.Workspace((0, 0), (SIDE, SIDE), obstacles=boxes), [robot], dt=DT, p_safe=P_SAFE)


def run_peer(peer, seed, iterations, until, radii):
    numbers = [SIDE, SIDE, *START, *GOAL, GOAL_RADIUS, RADIUS, DT, SPEED, GAIN, DEVIATION, P_SAFE]
    numbers += [number for centre in box_centres(seed) for number in (*centre, 1, 1)]
    command = [str(word) for word in (peer, seed, iterations, until, *radii, LONGEST_MOTION)]
    done = subprocess.run(
        command, input=" ".join(map(str, numbers)), capture_output=True, text=True, check=True
    )
    return json.loads(done.stdout)


def certifies(seed, positions):
    """Whether the peer has solved the same problem, by our certificate."""
    states = np.array(positions)
    robot = cc.RobotPlan("r0", states, np.diff(states, axis=0) / DT, GAIN * np.eye(2))
    return bool(cc.verify(problem(seed), cc.Plan("solved", DT, (robot,))))


def test_iterations_a_second(benchmark, peer):
    seeds = range(3)

    def our_rate(seed):
        tree = _core.BeliefTree(problem(seed)._native, "sst", seed)
        began = time.thread_time()
        tree.grow(ITERATIONS, _core.Deadline(math.inf))
        assert tree.plan() is not None
        return tree.iterations / (time.thread_time() - began)

    def peer_rate(seed, radii):
        run = run_peer(peer, seed, ITERATIONS, "all", radii)
        return run["iterations"] / run["seconds"]

    ours = benchmark.pedantic(lambda: statistics.median(map(our_rate, seeds)), rounds=1)
    theirs = max(statistics.median(peer_rate(seed, radii) for seed in seeds) for radii in PEER_RADII)
    benchmark.extra_info.update(ours=ours, ompl=theirs, ratio=ours / theirs)
    print(f"\niterations a second: ours {ours:,.0f}, OMPL {theirs:,.0f}, ratio {ours / theirs:.1f}")


def test_time_to_a_first_plan(benchmark, peer):
    seeds = range(21)

    def search_seconds(seed):
        task, forever = problem(seed)._native, _core.Deadline(math.inf)
        began = time.thread_time()
        tree = _core.BeliefTree(task, "sst", seed)
        while math.isinf(tree.cost):
            tree.grow(16, forever)
        return time.thread_time() - began

    def solve_seconds(seed):
        task = problem(seed)
        began = time.thread_time()
        plan = cc.solve(task, planner="cbs", low_level="sst", seed=seed, threads=1)
        assert plan.status == "solved"
        return time.thread_time() - began

    def peer_seconds(seed, radii):
        run = run_peer(peer, seed, 1_000_000, "first", radii)
        assert certifies(seed, run["positions"])
        return run["seconds"]

    ours = benchmark.pedantic(lambda: statistics.median(map(search_seconds, seeds)), rounds=1)
    whole = statistics.median(map(solve_seconds, seeds))
    theirs = min(statistics.median(peer_seconds(seed, radii) for seed in seeds) for radii in PEER_RADII)
    benchmark.extra_info.update(ours=ours, ompl=theirs, ratio=theirs / ours)
    print(f"\nfirst plan: ours {1e3 * ours:.2f} ms, OMPL {1e3 * theirs:.2f} ms, ratio {theirs / ours:.1f}")
    print(f"a whole solve, with its certificate: {1e3 * whole:.2f} ms, ratio {theirs / whole:.1f}")
