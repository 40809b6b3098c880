"""The certificate of a plan, recomputed from the problem."""
