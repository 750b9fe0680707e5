cmake_minimum_required(VERSION 3.16)
project(consumer C Fortran)

find_package(PkgConfig REQUIRED)
pkg_check_modules(NAG REQUIRED IMPORTED_TARGET nag_compat)

add_executable(from_fortran caller.f90)
add_executable(from_c caller.c)
target_link_libraries(from_fortran PRIVATE PkgConfig::NAG)
target_link_libraries(from_c PRIVATE PkgConfig::NAG)
