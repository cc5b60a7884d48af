file(GLOB_RECURSE sources CONFIGURE_DEPENDS
     base/*.cpp polynomial/*.cpp problem/*.cpp discrete/*.cpp linear/*.cpp analysis/*.cpp solve/*.cpp c/*.cpp)

list(FILTER sources EXCLUDE REGEX "/KernelsAvx[0-9]+\\.cpp$")
list(FILTER sources EXCLUDE REGEX "/linear/shifted/(module/|Mumps)")
add_library(lscm ${sources})
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang|IntelLLVM")
  target_sources(lscm PRIVATE linear/block/KernelsAvx2.cpp linear/block/KernelsAvx512.cpp)
  set_source_files_properties(linear/block/KernelsAvx2.cpp PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
  set_source_files_properties(linear/block/KernelsAvx512.cpp PROPERTIES COMPILE_OPTIONS "-mavx512f;-mavx512dq")
  set_source_files_properties(linear/block/KernelsPlain.cpp PROPERTIES COMPILE_DEFINITIONS LSCM_HAVE_X86_KERNELS)
endif()
lscm_set_up_library(lscm)
lscm_join_folders(lscm)
# GCC takes a joined source for a header, where a member of a private type would be a fault.
target_compile_options(lscm PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
if(LSCM_NARROW_LONG_DOUBLE)
  set_source_files_properties(base/LongDouble.cpp PROPERTIES COMPILE_DEFINITIONS LSCM_NARROW_LONG_DOUBLE)
endif()

# Only one file has a parallel region, and users' code is compiled as before.
find_package(OpenMP QUIET COMPONENTS CXX)
if(OpenMP_CXX_FOUND)
  set_source_files_properties(base/Threads.cpp PROPERTIES COMPILE_FLAGS "${OpenMP_CXX_FLAGS}")
  target_link_libraries(lscm PRIVATE ${OpenMP_CXX_LIBRARIES})
endif()

target_compile_features(lscm PUBLIC cxx_std_17)
target_include_directories(lscm PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                       $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
                                PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(lscm SYSTEM PUBLIC ${LSCMQd_INCLUDE_DIR})
target_link_libraries(lscm PUBLIC LSCM::trilinos ${LSCMQd_LIBRARY}
                           PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen> ${LSCMSpqr_LIBRARIES})
target_include_directories(lscm SYSTEM PRIVATE ${LSCMSpqr_INCLUDE_DIR})

add_library(lscm_all_libs INTERFACE)
target_link_libraries(lscm_all_libs INTERFACE lscm)
set_target_properties(lscm_all_libs PROPERTIES EXPORT_NAME all_libs)
add_library(LSCM::all_libs ALIAS lscm_all_libs)

# For C and Fortran, which need none of Trilinos' headers and flags. The caller brings MPI.
add_library(lscm_c INTERFACE)
target_include_directories(lscm_c INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                            $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(lscm_c INTERFACE $<LINK_ONLY:$<BUILD_INTERFACE:lscm>$<INSTALL_INTERFACE:LSCM::lscm>>)
set_target_properties(lscm_c PROPERTIES EXPORT_NAME c)
add_library(LSCM::c ALIAS lscm_c)

add_subdirectory(linear/shifted)
