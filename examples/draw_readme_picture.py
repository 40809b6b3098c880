"""Plan for 30 unicycles among obstacles, and draw the README's picture. Needs the extra [plot].

python examples/draw_readme_picture.py [FILE]
"""

import sys
from pathlib import Path

import numpy as np
from PIL import Image

import ccmrmp_fast as cc

path = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1] / "docs" / "images" / "plan.png"

obstacles = [
    cc.Sphere([24, 12], 2.2),
    cc.Sphere([14, 18.5], 1.5),
    cc.Sphere([34.5, 5.5], 1.5),
    cc.Box([14.5, 6.5], [2.5, 3.5]),
    cc.Box([33.5, 17.5], [2.5, 3.5]),
    cc.Box([38, 11.5], [1.5, 1.5]),
    cc.Box([10, 12.5], [1.5, 1.5]),
    cc.Polygon([[22, 2.5], [27, 2.5], [24.5, 5.5]]),
    cc.Polygon([[21, 21.5], [26, 21.5], [23.5, 18.5]]),
]

# Fifteen robots on each side cross over to a random place on the other.
random = np.random.default_rng(0)
lanes = np.linspace(1.5, 22.5, 15)
noise = {"process_std": 0.05, "sensor_std": 0.05, "start_std": 0.05}
robots = [
    cc.Robot([start_x, start_y], [goal_x, goal_y], model="unicycle", heading=heading, radius=0.25, **noise)
    for start_x, goal_x, heading in [(1.5, 44, 0), (46.5, 4, np.pi)]
    for start_y, goal_y in zip(lanes, random.permutation(lanes), strict=True)
]

problem = cc.Problem(cc.Workspace([0, 0], [48, 24], obstacles=obstacles), robots, p_safe=0.99, p_mission=0.95)
plan = cc.solve(problem)
if plan.status != "solved":
    sys.exit(plan.reason)
cc.show(problem, plan, path)

with Image.open(path) as picture:
    small = picture.convert("RGB").quantize(
        64, Image.Quantize.MAXCOVERAGE, kmeans=2000, dither=Image.Dither.NONE
    )
small.save(path, optimize=True)
print(f"wrote {path}, {path.stat().st_size // 1000} kB")
