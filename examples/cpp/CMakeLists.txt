cmake_minimum_required(VERSION 3.18...3.31)
project(ccmrmp_example LANGUAGES CXX)

find_package(ccmrmp 0.1 REQUIRED)
add_executable(crossing crossing.cpp)
target_link_libraries(crossing PRIVATE ccmrmp::core)
