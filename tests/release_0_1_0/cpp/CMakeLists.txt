# .ci/cpp-example builds this against the installed library. crossing.cpp is that of release 0.1.0.
cmake_minimum_required(VERSION 3.18...3.31)
project(ccmrmp_release_0_1_0 LANGUAGES CXX)

find_package(ccmrmp 0.1 REQUIRED)
add_executable(crossing crossing.cpp names.cpp)
target_link_libraries(crossing PRIVATE ccmrmp::core)
