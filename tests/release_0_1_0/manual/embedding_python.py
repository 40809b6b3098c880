import numpy as np

import ccmrmp_fast as cc

floor = cc.Workspace([0, 0], [12, 8], obstacles=[cc.Box([6, 6.5], [2, 2])])
robots = [cc.Robot([1, 4], [11, 4], name="ours"), cc.Robot([11, 3], [1, 3], name="theirs")]
problem = cc.Problem(floor, robots)
plan = cc.solve(problem)

rng = np.random.default_rng(0)
position = rng.normal([1, 4], 0.1)  # stands in for the real robot

executor = cc.Executor(problem, plan, "ours")
for _ in range(10):
    position = rng.normal(position + problem.dt * executor.control, 0.1)
    executor.advance(rng.normal(position, 0.1))

import dataclasses

ours = dataclasses.replace(executor.as_robot(), goal=[10, 1.5])
others = cc.as_traffic(problem, plan, step=executor.step, without=["ours"])
revised = dataclasses.replace(problem, robots=[ours], traffic=others)

new_plan = cc.solve(revised, time_limit=5)
assert new_plan.status == "solved"
executor = cc.Executor(revised, new_plan, "ours")  # its step 0 is now

from concurrent.futures import ThreadPoolExecutor

with ThreadPoolExecutor(2) as pool:
    plans = list(pool.map(lambda seed: cc.solve(problem, seed=seed, threads=1), range(4)))
assert all(each.status == "solved" for each in plans)

import logging

logging.getLogger("ccmrmp_fast").setLevel(logging.INFO)
