# Finds QD, the library of double-double numbers.
find_path(LSCMQd_INCLUDE_DIR qd/dd_real.h)
find_library(LSCMQd_LIBRARY qd)
include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(LSCMQd REQUIRED_VARS LSCMQd_INCLUDE_DIR LSCMQd_LIBRARY
                                  REASON_FAILURE_MESSAGE "Add QD (Debian's libqd-dev) to CMAKE_PREFIX_PATH.")
