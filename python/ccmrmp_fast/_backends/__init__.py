"""The core's planning for each kind of robot, behind the protocols that the loops in `_planners` use."""
