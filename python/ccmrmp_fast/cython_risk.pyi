import numpy as np

__all__ = ["ball_lower", "ball_upper", "round_ball_upper"]

round_ball_upper: np.ufunc
ball_upper: np.ufunc
ball_lower: np.ufunc
