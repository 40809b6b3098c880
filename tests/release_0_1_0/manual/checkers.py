import numpy as np
import ccmrmp_fast as cc
from ccmrmp_fast import risk

covariance = 0.16**2 * np.eye(2)
offsets = [(0.8, 0.0), (0.8, 0.4), (1.2, 0.0)]
for checker in ("exact", "grid", "polytope", "contour"):
    print(checker, risk.pair_risk(offsets, covariance, covariance, 0.354, checker=checker).round(4))

corridor = cc.Workspace((0, 0), (10, 1))
assert round(float(risk.obstacle_risk(corridor, (5, 0.5), covariance, 0.177)), 3) == 0.044

robots = [cc.Robot((x, 1), (x, 7)) for x in (1, 3, 5)]
problem = cc.Problem(cc.Workspace((0, 0), (8, 8), walls=False), robots, p_safe=0.9)
assert np.isclose(risk.equal_share(problem), 0.05)
assert np.allclose(risk.adaptive_shares(problem, [1, 3]), [0.075, 0.025])
