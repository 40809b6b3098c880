"""A robot without position fixes gets through a door by measuring a teammate. Draws escort.png."""

import ccmrmp_fast as cc

wall = [cc.Box([11, 3], [0.4, 6]), cc.Box([11, 10], [0.4, 4])]
problem = cc.Problem(
    cc.Workspace([0, 0], [22, 12], obstacles=wall),
    [
        cc.Robot([2, 2], [20, 3], name="guide"),
        cc.Robot([3, 9], [19, 9], name="blind", sensing="none", goal_radius=1.2),
    ],
    cooperative=cc.Cooperative(range=2.5, std=0.1),
)
plan = cc.solve(problem)
assert plan.status == "solved", plan.reason
print(f"{len(plan.links)} links, the first at step {plan.links[0, 0]}; {plan.certificate}")
print(cc.simulate(problem, plan))
cc.show(problem, plan, "escort.png")
