# A project of its own, as an application's is. examples/dealii/run builds it against an installed LSCM.
cmake_minimum_required(VERSION 3.23)
set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug, which also picks deal.II's library")
project(Cavity LANGUAGES CXX)
set(CMAKE_CXX_EXTENSIONS OFF)

find_package(deal.II 9.4 REQUIRED HINTS $ENV{DEAL_II_DIR})
if(NOT DEAL_II_WITH_MPI OR NOT DEAL_II_WITH_P4EST OR NOT DEAL_II_WITH_TRILINOS)
  message(FATAL_ERROR "The cavity needs a deal.II with MPI, p4est, and the Trilinos that LSCM was built with.")
endif()
find_package(LSCM REQUIRED)

add_executable(cavity Cavity.cpp)
add_executable(rod Rod.cpp)
foreach(program cavity rod)
  deal_ii_setup_target(${program})
  # Without PRIVATE, since deal.II links without a keyword, and CMake does not allow both forms.
  target_link_libraries(${program} LSCM::all_libs)
  # Debian's deal.II passes on its -g, which makes the compiler much slower.
  target_compile_options(${program} PRIVATE $<$<CONFIG:Release>:-g0>)
endforeach()
