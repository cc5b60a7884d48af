# A module file suits only the compiler that wrote it, so the sources are installed beside it.
set(modules ${CMAKE_INSTALL_INCLUDEDIR}/lscm-fortran)
add_library(lscm_fortran lscm_c.f90 lscm.f90)
target_link_libraries(lscm_fortran PUBLIC lscm_c)
target_include_directories(lscm_fortran INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/modules> $<INSTALL_INTERFACE:${modules}>)
set_target_properties(lscm_fortran PROPERTIES EXPORT_NAME fortran Fortran_MODULE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/modules
                      VERSION ${PROJECT_VERSION} SOVERSION ${LSCM_SOVERSION} INSTALL_RPATH ${LSCM_ORIGIN})
add_library(LSCM::fortran ALIAS lscm_fortran)
install(TARGETS lscm_fortran EXPORT LSCMTargets)
install(DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/modules/ DESTINATION ${modules})
install(FILES lscm_c.f90 lscm.f90 DESTINATION ${modules})
