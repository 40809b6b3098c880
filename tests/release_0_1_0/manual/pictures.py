import ccmrmp_fast as cc

workspace = cc.Workspace([0, 0], [10, 6], obstacles=[cc.Box([5, 3], [1, 2])])
problem = cc.Problem(workspace, [cc.Robot([1, 3], [9, 3]), cc.Robot([9, 3], [1, 3])])
plan = cc.solve(problem)

cc.show(problem, plan, "plan.html")
cc.show(problem, plan, "plan.png", runs=10)  # with ten simulated runs
cc.show(problem, path="problem.svg")
