"""Prints the requirements in pyproject.toml, pinned to their lowest declared versions: `build` or `run`."""

import sys
from pathlib import Path

import tomli

declared = tomli.loads(Path("pyproject.toml").read_text("utf-8"))
project = declared["project"]
if sys.argv[1] == "build":
    requirements = declared["build-system"]["requires"]
else:
    extras = (extra for name, extra in project["optional-dependencies"].items() if name != "peers")
    requirements = {*project["dependencies"]}.union(*extras)
for requirement in sorted(requirements):
    if requirement.startswith(project["name"]):
        continue
    if ">=" not in requirement:
        raise SystemExit(f"{requirement} declares no lowest version")
    print(requirement.replace(">=", "=="))
