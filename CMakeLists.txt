cmake_minimum_required(VERSION 3.18...3.31)
project(ccmrmp VERSION 0.1.0 LANGUAGES CXX)

option(CCMRMP_PYTHON "Build the Python extension modules instead of installing the C++ library" OFF)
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

# With CMAKE_UNITY_BUILD each folder is compiled as one file, so Eigen is parsed once for all of it. That
# is several times quicker, and means that names local to a file must be distinct within their folder.
set_target_properties(ccmrmp_core PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(source ${core_sources})
  string(REGEX REPLACE ".*/src/ccmrmp/([a-z]+)/.*" "\\1" folder ${source})
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
endforeach()

if(CCMRMP_PYTHON)
  set_target_properties(ccmrmp_core PROPERTIES CXX_VISIBILITY_PRESET hidden)
  add_subdirectory(ext)
else()
  include(cmake/install.cmake)
endif()
