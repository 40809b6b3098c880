import ccmrmp_fast as cc

floor = cc.Workspace([0, 0], [12, 8], obstacles=[cc.Box([6, 4], [1, 3]), cc.Sphere([9, 6.5], 0.6)])
robots = [
    cc.Robot([1, 4], [11, 4], name="cart"),
    cc.Robot([11, 2], [1, 6], name="rover", model="unicycle", heading=3.14, radius=0.3, goal_radius=1.0),
]
problem = cc.Problem(floor, robots, p_safe=0.95)
plan = cc.solve(problem)
print(plan.status, plan.certificate.max_risk)

rover = plan.robots[1]  # a RobotPlan
print(rover.states.shape, rover.controls.shape, rover.headings[-1])
print(rover.gain, rover.covariances[-1])
print(plan.flowtime, plan.makespan, plan.length, plan.statistics["seconds"])

assert cc.verify(problem, plan).holds
runs = cc.simulate(problem, plan, runs=5000)
print(runs.step_collision_rate, runs.mission_collision_rate)

cc.show(problem, plan, "plan.html")
cc.save_problem(problem, "floor.yaml")
plan.save("plan.json")
assert cc.verify(cc.load_problem("floor.yaml"), cc.load_plan("plan.json"))
