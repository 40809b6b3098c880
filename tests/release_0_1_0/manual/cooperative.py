import ccmrmp_fast as cc

beacon = cc.Box([9, 1.5], [6, 3])
robot = cc.Robot([1.5, 8], [14, 7], sensing=[beacon], process_std=0.04, start_std=0.5, goal_radius=0.8)
plan = cc.solve(cc.Problem(cc.Workspace([0, 0], [16, 10]), [robot]))
print(plan.robots[0].fixes)

team = [cc.Robot([2, 2], [22, 2]), cc.Robot([4, 9], [20, 9], sensing="none", goal_radius=1)]
problem = cc.Problem(cc.Workspace([0, 0], [24, 14]), team, cooperative=cc.Cooperative(range=2.5, std=0.1))
plan = cc.solve(problem)
print(len(plan.links), cc.simulate(problem, plan, runs=500).missed_rate)
