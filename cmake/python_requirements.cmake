# Finds Python, and the pybind11 and Eigen that pip installed as build requirements.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module NumPy)
execute_process(
  COMMAND "${Python_EXECUTABLE}" -c "
from importlib.metadata import distribution
from pathlib import Path
import pybind11
folders = pybind11.get_cmake_dir(), distribution('cmeel-eigen').locate_file('cmeel.prefix')
print(*(Path(folder).as_posix() for folder in folders), sep=';', end='')"
  OUTPUT_VARIABLE requirement_prefixes)
list(PREPEND CMAKE_PREFIX_PATH ${requirement_prefixes})
find_package(pybind11 CONFIG REQUIRED)
