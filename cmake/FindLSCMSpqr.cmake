# Finds SuiteSparseQR, KLU and UMFPACK, which have no CMake packages before SuiteSparse 7.
find_path(LSCMSpqr_INCLUDE_DIR SuiteSparseQR.hpp PATH_SUFFIXES suitesparse)
set(LSCMSpqr_LIBRARIES "")
set(required LSCMSpqr_INCLUDE_DIR)
foreach(name spqr klu umfpack cholmod suitesparseconfig)
  find_library(LSCMSpqr_${name}_LIBRARY ${name})
  list(APPEND required LSCMSpqr_${name}_LIBRARY)
  list(APPEND LSCMSpqr_LIBRARIES ${LSCMSpqr_${name}_LIBRARY})
endforeach()
include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(LSCMSpqr REQUIRED_VARS ${required}
                                  REASON_FAILURE_MESSAGE "Add SuiteSparse to CMAKE_PREFIX_PATH.")
