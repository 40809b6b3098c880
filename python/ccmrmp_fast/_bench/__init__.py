"""Studies: generated problems, sweeps over them, and the CC-K-CBS paper's experiments."""
