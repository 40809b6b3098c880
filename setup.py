"""Builds the extension modules with CMake; pyproject.toml holds everything else."""

from setuptools import setup

setup(cmake_source_dir=".", cmake_args=["-DCCMRMP_PYTHON=ON", "-DCMAKE_UNITY_BUILD=ON"])
