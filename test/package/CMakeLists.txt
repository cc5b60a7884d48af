# An application that uses LSCM. HOST says whether it finds Trilinos itself, `before` or `after` LSCM.
cmake_minimum_required(VERSION 3.23)
project(Application LANGUAGES CXX)
set(CMAKE_CXX_EXTENSIONS OFF)

if(HOST STREQUAL "before")
  find_package(Trilinos REQUIRED COMPONENTS Teuchos)
  set(own_libraries "${Trilinos_LIBRARIES}")
endif()

if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(LSCM GIT_REPOSITORY ${REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(LSCM)
else()
  find_package(LSCM REQUIRED)
endif()

if(HOST STREQUAL "after")
  find_package(Trilinos REQUIRED COMPONENTS Tpetra)
elseif(HOST STREQUAL "before" AND NOT Trilinos_LIBRARIES STREQUAL own_libraries)
  message(FATAL_ERROR "LSCM changed the host's Trilinos_LIBRARIES.")
endif()

add_executable(application ${SOURCE})
target_link_libraries(application PRIVATE LSCM::all_libs)
