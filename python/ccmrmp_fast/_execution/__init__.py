"""Following a plan: on a robot, in simulation, or as traffic for other robots."""
