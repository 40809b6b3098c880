"""Plan for 16 differential drives among obstacles, and draw the README's picture. Needs the extra [plot].

python examples/draw_readme_picture.py [FILE]
"""

import sys
from pathlib import Path

import numpy as np
from PIL import Image

import ccmrmp_fast as cc

path = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1] / "docs" / "images" / "plan.png"

obstacles = [
    cc.Sphere([9, 4.5], 0.8),
    cc.Sphere([5.3, 7], 0.55),
    cc.Sphere([13, 2], 0.55),
    cc.Box([5.4, 2.4], [1, 1.3]),
    cc.Box([12.6, 6.6], [1, 1.3]),
    cc.Polygon([[8.2, 0], [10.2, 0], [9.2, 1.8]]),
    cc.Polygon([[7.8, 9], [9.8, 9], [8.8, 7.2]]),
]

# Eight carts on each side cross over to a random place on the other, and end facing the wall.
random = np.random.default_rng(0)
lanes = np.linspace(0.8, 8.2, 8)
cart = {"model": "differential_drive", "body": [[-0.25, -0.2], [0.25, -0.2], [0.25, 0.2], [-0.25, 0.2]]}
robots = [
    cc.Robot([start_x, start_y, heading], [goal_x, goal_y], goal_heading=heading, max_turn_accel=3, **cart)
    for start_x, goal_x, heading in [(0.8, 16, 0), (17.2, 2, np.pi)]
    for start_y, goal_y in zip(lanes, random.permutation(lanes), strict=True)
]

problem = cc.Problem(cc.Workspace([0, 0], [18, 9], obstacles=obstacles), robots, p_safe=0.99, p_mission=0.99)
plan = cc.solve(problem)
if plan.status != "solved":
    sys.exit(plan.reason)
cc.show(problem, plan, path)

with Image.open(path) as picture:
    small = picture.convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
small.save(path, optimize=True)
print(f"wrote {path}, {path.stat().st_size // 1000} kB")
