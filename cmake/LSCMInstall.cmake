# Installs a relocatable package that follows the TriBITS rules for an external package:
# lib/cmake/LSCM/LSCMConfig.cmake finds what LSCM depends on and defines LSCM::all_libs.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/LSCM)
install(TARGETS lscm lscm_all_libs lscm_c EXPORT LSCMTargets)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ TYPE INCLUDE)
install(EXPORT LSCMTargets NAMESPACE LSCM:: DESTINATION ${package_folder})

set(linked_preconditioners "")
if(NOT BUILD_SHARED_LIBS)
  set(linked_preconditioners ${LSCM_PRECONDITIONERS})
endif()
configure_package_config_file(${CMAKE_CURRENT_LIST_DIR}/LSCMConfig.cmake.in
                              ${PROJECT_BINARY_DIR}/package/LSCMConfig.cmake
                              INSTALL_DESTINATION ${package_folder})
write_basic_package_version_file(${PROJECT_BINARY_DIR}/package/LSCMConfigVersion.cmake
                                 COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/package/LSCMConfig.cmake
              ${PROJECT_BINARY_DIR}/package/LSCMConfigVersion.cmake
              ${CMAKE_CURRENT_LIST_DIR}/LSCMTrilinos.cmake
        DESTINATION ${package_folder})
