# libc++ brings LLVM's unwinder. If that came before libgcc_s, libgcc_s would bind to it, and the next exception in a
# module built with GCC, such as Matplotlib, would crash Python.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND "gcc_s" IN_LIST CMAKE_CXX_IMPLICIT_LINK_LIBRARIES)
  link_libraries(gcc_s)
endif()

file(GLOB binding_sources CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(_core NO_EXTRAS ${binding_sources})
set_target_properties(_core PROPERTIES UNITY_BUILD_BATCH_SIZE 0 JOB_POOL_COMPILE ccmrmp_large_files)
ccmrmp_compile_options(_core)
# Modules with the same tag share pybind11's exception handlers, and one with its own C++ runtime, such as MuJoCo,
# would crash on our exceptions.
target_compile_definitions(_core PRIVATE PYBIND11_COMPILER_TYPE="_ccmrmp")
if(NOT MSVC)
  target_compile_options(_core PRIVATE $<$<CONFIG:Release>:-O2>)  # no lower: the linker may keep these copies of inline functions
endif()
target_link_libraries(_core PRIVATE ccmrmp::core)
install(TARGETS _core LIBRARY DESTINATION ccmrmp_fast)

set(pxd_root ${PROJECT_SOURCE_DIR}/python)
add_custom_command(
  OUTPUT cython_risk.cpp
  COMMAND Python::Interpreter -m cython --cplus --module-name ccmrmp_fast.cython_risk -I ${pxd_root}
          ${CMAKE_CURRENT_SOURCE_DIR}/cython_risk.pyx -o cython_risk.cpp
  DEPENDS cython_risk.pyx ${pxd_root}/ccmrmp_fast/cython_risk.pxd
  VERBATIM)
Python_add_library(cython_risk MODULE WITH_SOABI ${CMAKE_CURRENT_BINARY_DIR}/cython_risk.cpp)
set_target_properties(cython_risk PROPERTIES CXX_VISIBILITY_PRESET hidden UNITY_BUILD OFF)
target_include_directories(cython_risk PRIVATE .)
target_compile_definitions(cython_risk PRIVATE NPY_NO_DEPRECATED_API=NPY_1_7_API_VERSION)
target_link_libraries(cython_risk PRIVATE ccmrmp::core Python::NumPy)
install(TARGETS cython_risk LIBRARY DESTINATION ccmrmp_fast)
