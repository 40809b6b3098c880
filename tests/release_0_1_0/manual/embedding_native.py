import numpy as np
from ccmrmp_fast import cython_risk

distances = np.linspace(0.5, 1.5, 5)
risks = cython_risk.round_ball_upper(distances**2, [[0.02], [0.05]], 0.354, 2)
assert risks.shape == (2, 5)

covariance = [[0.03, 0.01], [0.01, 0.02]]
in_goal = cython_risk.ball_lower([(0.0, 0.0), (0.4, 0.1)], covariance, 0.75)
assert (in_goal > 0.9).all()
