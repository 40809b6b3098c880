"""Builds the extension modules with CMake; pyproject.toml holds everything else."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parent
CMAKE_ARGS = ["-DCCMRMP_PYTHON=ON", "-DCMAKE_UNITY_BUILD=ON"]
# The build is four large files. Started together they share two cores evenly, and none is left to run alone.
os.environ.setdefault("CMAKE_BUILD_PARALLEL_LEVEL", str(max(4, os.cpu_count() or 1)))


class BuildInPlace(build_py):
    """For `pip install -e`. scikit-build-core's plugin would delete its build folder, and this keeps it."""

    def run(self) -> None:
        import pybind11

        super().run()
        build = ROOT / "build" / "editable"
        stamp, requirements = build / "requirements", pybind11.get_include()
        if build.exists() and not (stamp.exists() and stamp.read_text("utf-8") == requirements):
            shutil.rmtree(build)  # CMake's cache names the headers and tools of another environment
        build.mkdir(parents=True, exist_ok=True)
        stamp.write_text(requirements, "utf-8")
        options = [
            *CMAKE_ARGS,
            "-DCCMRMP_UNITY_BY_FOLDER=ON",
            *(["-GNinja"] if shutil.which("ninja") and os.name != "nt" else []),
            f"-DPython_EXECUTABLE={sys.executable}",
            f"-DCMAKE_LIBRARY_OUTPUT_DIRECTORY=$<1:{(ROOT / 'python' / 'ccmrmp_fast').as_posix()}>",
            *shlex.split(os.environ.get("CMAKE_ARGS", "")),
        ]
        subprocess.check_call(["cmake", "-S", ROOT, "-B", build, *options])
        subprocess.check_call(["cmake", "--build", build, "--config", "Release"])


if "editable_wheel" in sys.argv:
    setup(cmdclass={"build_py": BuildInPlace})
else:
    setup(cmake_source_dir=".", cmake_args=CMAKE_ARGS)
