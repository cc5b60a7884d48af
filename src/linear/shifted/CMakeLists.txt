# The optional solvers, and the module that Module.hpp describes.
list(TRANSFORM LSCM_OPTIONAL PREPEND LSCM_HAVE_ OUTPUT_VARIABLE definitions)
set_source_files_properties(ShiftedSolver.cpp module/Entry.cpp TARGET_DIRECTORY lscm DIRECTORY .
                            PROPERTIES COMPILE_DEFINITIONS "${definitions}")
if(MUMPS IN_LIST LSCM_OPTIONAL)
  target_sources(lscm PRIVATE Mumps.cpp MumpsInstance.cpp)
  target_include_directories(lscm SYSTEM PRIVATE ${LSCMMumps_INCLUDE_DIR})
  target_link_libraries(lscm PRIVATE ${LSCMMumps_LIBRARIES})
endif()

set(module Amesos2Solver CalibratedSystem Entry Gmres IterativeSolver ${LSCM_PRECONDITIONERS})
list(TRANSFORM module REPLACE ".+" "module/\\0.cpp")

# A module beside a static library would hold a second copy of it.
if(NOT BUILD_SHARED_LIBS)
  target_sources(lscm PRIVATE ${module})
  target_link_libraries(lscm PRIVATE LSCM::preconditioners)
  add_custom_target(lscm_solvers)
  return()
endif()

add_library(lscm_solvers MODULE ${module})
target_include_directories(lscm_solvers PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(lscm_solvers PRIVATE lscm LSCM::preconditioners)
# The version in the name keeps a library from opening the module of another.
set(name lscm_solvers-${PROJECT_VERSION})
set_target_properties(lscm_solvers PROPERTIES OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY $<TARGET_FILE_DIR:lscm>
                                              INSTALL_RPATH_USE_LINK_PATH ON)
set_source_files_properties(Module.cpp TARGET_DIRECTORY lscm PROPERTIES COMPILE_DEFINITIONS
                            LSCM_MODULE_FILE="${CMAKE_SHARED_MODULE_PREFIX}${name}${CMAKE_SHARED_MODULE_SUFFIX}")
target_link_libraries(lscm PRIVATE ${CMAKE_DL_LIBS})
install(TARGETS lscm_solvers LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
# An application that builds LSCM as a part of itself need not know of the module.
if(NOT PROJECT_IS_TOP_LEVEL)
  add_dependencies(lscm_all_libs lscm_solvers)
endif()
