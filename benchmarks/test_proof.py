"""The statistical proof on one thread, and its runs beside NumPy plants that Executors drive.

pytest benchmarks/test_proof.py -s --benchmark-columns=min,median
"""

import numpy as np
import pytest

import ccmrmp_fast as cc
from instruction_sets import SETS, running_on
from real_robots import CAR, CART, driven, motion, staged


def slalom(keys, robots, p_mission):
    """Each robot weaves for 300 steps along a lane of its own, between walls 0.5 m or so away."""
    turn = 0.25 if keys is CART else 0.15
    legs = [(1, 0, 10), *[(1, turn, 6), (1, -turn, 12), (1, turn, 6)] * 12]
    motions = [motion(keys, [1, 2 * lane + 0.85, 0], legs, 0.1) for lane in range(robots)]
    walls = [cc.Box([17, 2 * lane], [34, 0.2]) for lane in range(1, robots)]
    return staged(cc.Workspace([0, 0], [34, 2 * robots], obstacles=walls), motions, 0.1, p_mission=p_mission)


@pytest.mark.parametrize("name", SETS)
@pytest.mark.parametrize(
    ("model", "robots", "p_mission"),
    [("cart", 2, 0.99), ("cart", 20, 0.99), ("car", 20, 0.99), ("cart", 500, 0.95)],
)
def test_proof(benchmark, name, model, robots, p_mission):
    benchmark.group = f"proving p_mission {p_mission} for {robots} {model}s"
    problem, plan = slalom(CART if model == "cart" else CAR, robots, p_mission)
    with running_on(name):
        proof = benchmark.pedantic(cc.verify, (problem, plan), {"threads": 1}, rounds=2)
    assert proof, proof.faults
    steps = proof.runs * sum(len(robot.controls) for robot in plan.robots)
    print(f"\n{proof.runs} runs, {1e9 * benchmark.stats['min'] / steps:.0f} ns a robot's step")


@pytest.mark.parametrize("name", ["ours", "NumPy"])
def test_runs(benchmark, name):
    benchmark.group = "100 runs of one cart; NumPy tests no contacts"
    problem, plan = slalom(CART, 1, 0.99)
    path = plan.robots[0].states
    ours = lambda: cc.simulate(problem, plan, 100, threads=1, keep=100).samples[:, :, 0]  # noqa: E731
    peer = lambda: driven(problem, plan, 0, 100, len(path) - 1, np.random.default_rng(0))[..., :2]  # noqa: E731
    errors = benchmark.pedantic(ours if name == "ours" else peer, rounds=2) - path[:, :2]
    assert 0.005 < errors.std() < 0.02
