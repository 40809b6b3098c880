cmake_minimum_required(VERSION 3.18...3.31)
project(ompl_peer LANGUAGES CXX)

set(CMAKE_BUILD_TYPE Release)
find_package(ompl REQUIRED)
find_library(OMPL_LIBRARY ompl HINTS ${OMPL_LIBRARY_DIRS} REQUIRED)  # OMPL_LIBRARIES asks for more of Boost
find_package(Eigen3 REQUIRED NO_MODULE)

add_executable(ompl_peer main.cpp)
target_compile_features(ompl_peer PRIVATE cxx_std_17)
target_include_directories(ompl_peer SYSTEM PRIVATE ${OMPL_INCLUDE_DIRS})
target_link_libraries(ompl_peer PRIVATE ${OMPL_LIBRARY} Eigen3::Eigen)
