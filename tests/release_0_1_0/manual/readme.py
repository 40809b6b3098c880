import ccmrmp_fast as cc

floor = cc.Workspace([0, 0], [10, 8], obstacles=[cc.Box([5, 4], [1, 2])])
robots = [cc.Robot([1, 4], [9, 4]), cc.Robot([9, 3], [1, 5], model="unicycle", heading=3.14)]
problem = cc.Problem(floor, robots, p_safe=0.95)
plan = cc.solve(problem)
print(plan.status, plan.certificate.max_risk, plan.robots[0].controls[:3])
