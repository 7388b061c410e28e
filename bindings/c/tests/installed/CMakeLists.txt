cmake_minimum_required(VERSION 3.19)
project(numbers CXX Fortran)
set(CMAKE_CXX_STANDARD 17)

foreach(unsuited 999 0.0.1...<0.1)
  find_package(leapstream ${unsuited} QUIET)
  if(leapstream_FOUND)
    message(FATAL_ERROR "leapstream ${leapstream_VERSION} passes for ${unsuited}")
  endif()
endforeach()
find_package(leapstream 0.1 REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS Fortran)

add_library(numbers OBJECT numbers.cpp)
target_link_libraries(numbers leapstream::leapstream)

add_executable(shared $<TARGET_OBJECTS:numbers>)
target_link_libraries(shared leapstream::leapstream)

add_executable(static $<TARGET_OBJECTS:numbers>)
target_link_libraries(static leapstream::static)

add_executable(fortran numbers.f90)
target_link_libraries(fortran leapstream::fortran OpenMP::OpenMP_Fortran)
