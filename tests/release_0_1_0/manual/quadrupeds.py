import ccmrmp_fast as cc

terrain = cc.Terrain.gap((8, 4), at=3, width=0.4)
robots = [cc.Quadruped((1, 1), (7, 3)), cc.Quadruped((1, 3), (7, 1), model="go2")]
problem = cc.QuadrupedProblem(terrain, robots, separation=0.7)
plan = cc.solve(problem, planner="cbs")
assert cc.verify(problem, plan) and 2 in plan.robots[0].phases  # it holds, and has a flight

cc.export(plan, "body_plans.json", format="quad-sdk")
