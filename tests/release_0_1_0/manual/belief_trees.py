import ccmrmp_fast as cc

room = cc.Workspace((0, 0), (12, 10), obstacles=[cc.Box((6, 3), (1, 6))])
problem = cc.Problem(room, [cc.Robot((2, 2), (10, 2)), cc.Robot((10, 8), (2, 8), model="unicycle")])
for tree in ["rrt", "sst", "est"]:
    plan = cc.solve(problem, planner="cbs", low_level=tree, seed=1)
    print(tree, plan.status, plan.flowtime)

team = [
    cc.Robot((2, 3), (14, 2), goal_radius=1.2),
    cc.Robot((2, 6), (14, 7), goal_radius=1.2, sensing="none"),
]
problem = cc.Problem(cc.Workspace((0, 0), (16, 9)), team, cooperative=cc.Cooperative(range=2.5, std=0.1))
plan = cc.solve(problem, planner="cooperative", low_level="rrt", cloning=0.3)
print(plan.status, len(plan.links))
