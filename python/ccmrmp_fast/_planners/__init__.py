"""Coordination: short loops over a `Team`, shared by Gaussian robots and quadrupeds."""
