cmake_minimum_required(VERSION 3.18...3.31)
project(ccmrmp VERSION 0.1.0 LANGUAGES CXX)

option(CCMRMP_PYTHON "Build the Python extension modules instead of installing the C++ library" OFF)
option(CCMRMP_UNITY_BY_FOLDER "In a unity build, compile each folder apart: slower in all, but quicker after an edit" OFF)
option(CCMRMP_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

if(CCMRMP_PYTHON)
  include(cmake/python_requirements.cmake)
endif()
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(Threads REQUIRED)

# No fast-math and no silent fused multiply-add: the certificate relies on IEEE arithmetic.
function(ccmrmp_compile_options target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  if(MSVC)
    target_compile_options(${target} PRIVATE /W3 /utf-8 /bigobj)
  else()
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -ffp-contract=off -fno-math-errno
                                             $<$<BOOL:${CCMRMP_WERROR}>:-Werror>)
    # On ARM, GCC notes every argument that it passes otherwise than its version 9 did.
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-psabi>)
  endif()
endfunction()

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS src/ccmrmp/*.cpp)
list(FILTER core_sources EXCLUDE REGEX "\\.kernel\\.cpp$")
add_library(ccmrmp_core STATIC ${core_sources})
add_library(ccmrmp::core ALIAS ccmrmp_core)
ccmrmp_compile_options(ccmrmp_core)
target_include_directories(ccmrmp_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
target_link_libraries(ccmrmp_core PUBLIC Eigen3::Eigen Threads::Threads)
include(cmake/vector_kernels.cmake)
include(cmake/unity_groups.cmake)

if(CCMRMP_PYTHON)
  set_target_properties(ccmrmp_core PROPERTIES CXX_VISIBILITY_PRESET hidden)
  add_subdirectory(ext)
else()
  include(cmake/install.cmake)
endif()
