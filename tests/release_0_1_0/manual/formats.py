from pathlib import Path

import ccmrmp_fast as cc

Path("yard.yaml").write_text("""
version: 1
p_safe: 0.95
workspace:
  min: [0, 0]
  max: [10, 6]
  obstacles:
    - {type: box, center: [5, 3], size: [1, 2]}
defaults: {radius: 0.25, process_std: 0.05}
robots:
  - {name: cart, start: [1, 3], goal: [9, 3]}
  - {name: rover, model: unicycle, start: [9, 1], heading: 3.14, goal: [1, 1]}
""")
problem = cc.load_problem("yard.yaml")
plan = cc.solve(problem)
assert plan.status == "solved"

import importlib.resources
import json

import jsonschema

cc.save_problem(problem, "yard.json")
schema = json.loads((importlib.resources.files(cc) / "problem.schema.json").read_text())
jsonschema.validate(json.loads(Path("yard.json").read_text()), schema)

Path("floor.map").write_text("type octile\nheight 3\nwidth 5\nmap\n.....\n..@..\n.....\n")
Path("floor.scen").write_text("version 1\n0 floor.map 5 3 0 1 4 1 4.83\n")
grid_problem = cc.load_problem("floor.scen", noise=0.05, radius=0.2)
assert grid_problem.robots[0].start.tolist() == [0.5, 1.5]

plan.save("plan.npz")
assert cc.verify(problem, cc.load_plan("plan.npz"))

cc.export(plan, "plan.csv")
cc.export(plan, "plan_bag")  # a ROS 2 bag
