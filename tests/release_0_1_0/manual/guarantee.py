import ccmrmp_fast as cc

robots = [cc.Robot([1, 4], [7, 4]), cc.Robot([7, 4], [1, 4])]
problem = cc.Problem(cc.Workspace([0, 0], [8, 8]), robots, p_safe=0.9)
plan = cc.solve(problem)

certificate = cc.verify(problem, plan)
assert certificate.holds and certificate.max_risk <= 0.1

simulation = cc.simulate(problem, plan, runs=10_000)
print(certificate.max_risk, simulation.step_collision_rate)  # at one step
print(certificate.mission_risk, simulation.mission_collision_rate)  # over the whole run

import dataclasses

careful = dataclasses.replace(problem, p_mission=0.99)
assert cc.solve(careful).certificate.mission_risk <= 0.01

crowded = dataclasses.replace(problem, robots=[dataclasses.replace(r, radius=0.9) for r in robots])
assert not cc.verify(crowded, plan)
print(cc.verify(crowded, plan).faults)
