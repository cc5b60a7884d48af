file(GLOB_RECURSE sources CONFIGURE_DEPENDS
     base/*.cpp polynomial/*.cpp problem/*.cpp discrete/*.cpp linear/*.cpp analysis/*.cpp solve/*.cpp)

set(avx2_source ${CMAKE_CURRENT_SOURCE_DIR}/linear/block/KernelsAvx2.cpp)
list(REMOVE_ITEM sources ${avx2_source})
add_library(lscm ${sources})
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang|IntelLLVM")
  target_sources(lscm PRIVATE ${avx2_source})
  set_source_files_properties(${avx2_source} PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
  target_compile_definitions(lscm PUBLIC $<BUILD_INTERFACE:LSCM_HAVE_AVX2>)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  target_compile_options(lscm PRIVATE -fno-semantic-interposition)
endif()

target_compile_features(lscm PUBLIC cxx_std_17)
target_include_directories(lscm PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                       $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
                                PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(lscm PUBLIC LSCM::trilinos PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen> ${LSCMSpqr_LIBRARIES})
target_include_directories(lscm SYSTEM PRIVATE ${LSCMSpqr_INCLUDE_DIR})
set_target_properties(lscm PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                                      POSITION_INDEPENDENT_CODE ON INSTALL_RPATH_USE_LINK_PATH ON)

add_library(lscm_all_libs INTERFACE)
target_link_libraries(lscm_all_libs INTERFACE lscm)
set_target_properties(lscm_all_libs PROPERTIES EXPORT_NAME all_libs)
add_library(LSCM::all_libs ALIAS lscm_all_libs)
