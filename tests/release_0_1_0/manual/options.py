import ccmrmp_fast as cc

ends = [([1, y], [9, 10 - y]) for y in range(1, 10)]
problem = cc.Problem(cc.Workspace([0, 0], [10, 10]), [cc.Robot(a, b) for a, b in ends])
first = cc.solve(problem, progress=lambda now: print(now.stage))
better = cc.solve(problem, improve=0.1)
assert better.flowtime <= first.flowtime
print(first.statistics["ratio"], better.statistics["ratio"])
