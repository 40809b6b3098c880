"""Two quadrupeds cross paths on rough ground and leap over a gap. Writes a page and a body plan."""

import numpy as np

import ccmrmp_fast as cc

bumps = cc.Terrain.rough((8, 4), height=0.15, seed=1)
gap = cc.Terrain.gap((8, 4), at=3.8, width=0.35)
terrain = cc.Terrain(bumps.heights + gap.heights)  # a hole stays a hole

robots = [
    cc.Quadruped((1, 1), (7, 3), name="spirit"),
    cc.Quadruped((1, 3), (7, 1), name="go2", model="go2"),
]
problem = cc.QuadrupedProblem(terrain, robots)
plan = cc.solve(problem, planner="cbs")
print(plan, cc.verify(problem, plan), sep="\n")
for motion in plan.robots:
    print(f"{motion.name} is in the air for {plan.dt * np.sum(motion.phases == 2):.2f} s")

cc.show(problem, plan, "quadrupeds.html")
cc.export(plan, "body_plans.json", format="quad-sdk")
