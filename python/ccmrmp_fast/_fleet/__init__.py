"""A team that keeps running, and a simulated shift for it."""
