# Finds the parallel MUMPS for doubles, which has no CMake package.
find_path(LSCMMumps_INCLUDE_DIR dmumps_c.h PATH_SUFFIXES mumps MUMPS)
find_library(LSCMMumps_dmumps_LIBRARY dmumps)
find_library(LSCMMumps_common_LIBRARY mumps_common)
set(LSCMMumps_LIBRARIES ${LSCMMumps_dmumps_LIBRARY} ${LSCMMumps_common_LIBRARY})
if(LSCMMumps_INCLUDE_DIR)
  file(STRINGS ${LSCMMumps_INCLUDE_DIR}/dmumps_c.h line REGEX "^#define MUMPS_VERSION \"")
  string(REGEX MATCH "[0-9.]+" LSCMMumps_VERSION "${line}")
endif()
include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(LSCMMumps VERSION_VAR LSCMMumps_VERSION
                                  REQUIRED_VARS LSCMMumps_dmumps_LIBRARY LSCMMumps_common_LIBRARY LSCMMumps_INCLUDE_DIR)
