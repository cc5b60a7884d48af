find_package(GTest REQUIRED)

# One program holds the tests of a folder. It runs on each of the given numbers of ranks.
add_library(test_support STATIC support/GeneratedDae.cpp support/Main.cpp support/RandomProblem.cpp support/Support.cpp)
target_include_directories(test_support PUBLIC . ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/examples)
target_link_libraries(test_support PUBLIC LSCM::all_libs GTest::gmock PRIVATE Eigen3::Eigen)
target_compile_definitions(test_support PUBLIC LSCM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
add_dependencies(test_support lscm_solvers)
# The time goes into compiling the tests, not into running their own code.
target_compile_options(test_support PUBLIC -O0)
target_precompile_headers(test_support PRIVATE <gmock/gmock.h> <LSCM.hpp> <filesystem> <random>)
set_source_files_properties(support/GeneratedDae.cpp support/RandomProblem.cpp command/PiecewiseLinear.cpp
                            PROPERTIES COMPILE_OPTIONS -O1 SKIP_PRECOMPILE_HEADERS ON)

# The tests and the benchmark share the large models, whose own speed counts.
add_library(large_models STATIC support/Chain.cpp support/GridModels.cpp)
target_include_directories(large_models PUBLIC .)
target_link_libraries(large_models PUBLIC LSCM::all_libs)

set(mpi_environment OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
                    OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_hwloc_base_binding_policy=none OPENBLAS_NUM_THREADS=1)

function(lscm_add_test name ranks)
  add_test(NAME ${name} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${ARGN})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${mpi_environment}" PROCESSORS ${ranks}
                       TIMEOUT $<IF:$<CONFIG:Sanitize>,3600,900>)
endfunction()

# Suites whose names end in OnRanks run on every count; the others only alone.
function(lscm_add_folder folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*Test.cpp)
  add_executable(test_${folder} ${sources})
  target_link_libraries(test_${folder} PRIVATE test_support)
  target_precompile_headers(test_${folder} REUSE_FROM test_support)
  lscm_add_test(${folder} 1 $<TARGET_FILE:test_${folder}>)
  foreach(ranks IN LISTS ARGN)
    lscm_add_test(${folder}_on_${ranks}_ranks ${ranks} $<TARGET_FILE:test_${folder}> --gtest_filter=*OnRanks.*)
  endforeach()
endfunction()

find_package(MPI REQUIRED COMPONENTS CXX)
lscm_add_folder(base)
lscm_add_folder(polynomial)
lscm_add_folder(problem 2 3)
# Rythmos is the peer in one test, and needs a linear solver for Thyra.
lscm_find_trilinos_packages(rythmos Rythmos)
find_library(stratimikos_belos NAMES trilinos_stratimikosbelos stratimikosbelos HINTS "${Trilinos_DIR}/../.." REQUIRED)
# Some of the look-alikes of real models are over Epetra.
lscm_find_trilinos_packages(thyra_epetra ThyraEpetraAdapters)
target_sources(test_problem PRIVATE problem/Lookalike.cpp)
target_link_libraries(test_problem PRIVATE ${rythmos} ${stratimikos_belos} ${thyra_epetra})
lscm_add_folder(discrete 2 3 5)
lscm_add_folder(linear 2 3 5)
lscm_add_folder(analysis)
lscm_add_folder(solve 2 3 5)
target_link_libraries(test_solve PRIVATE paper_experiments large_models)
# Open MPI as it is between nodes, where Debian's has no one-sided transport. With 9 ranks the first only answers.
foreach(ranks 2 5 9)
  lscm_add_test(batch_by_messages_on_${ranks}_ranks ${ranks} $<TARGET_FILE:test_solve>
                --gtest_filter=BatchOnRanks.*-*WhileOneRankIsBusy)
  set_property(TEST batch_by_messages_on_${ranks}_ranks APPEND PROPERTY ENVIRONMENT
               OMPI_MCA_btl=self,tcp OMPI_MCA_btl_tcp_if_include=lo OMPI_MCA_osc=^sm,ucx,pt2pt)
endforeach()
lscm_add_folder(command 2)
target_sources(test_command PRIVATE command/Manufactured.cpp command/PiecewiseLinear.cpp command/Tools.cpp fuzz/ModelFuzzer.cpp)
target_link_libraries(test_command PRIVATE lscm_command_parts Eigen3::Eigen)
target_compile_definitions(test_command PRIVATE LSCM_COMMAND="$<TARGET_FILE:lscm_command>" MPIEXEC="${MPIEXEC_EXECUTABLE}")
add_dependencies(test_command lscm_command)
# The longest starts first, and the others run beside it.
set_tests_properties(command PROPERTIES COST 1000)

# Its own copy of one source takes the place of the library's, as if LSCM_NARROW_LONG_DOUBLE were on.
add_executable(test_narrow portable/NarrowTest.cpp ${PROJECT_SOURCE_DIR}/src/base/LongDouble.cpp)
target_compile_definitions(test_narrow PRIVATE LSCM_NARROW_LONG_DOUBLE)
target_link_libraries(test_narrow PRIVATE test_support)
lscm_add_test(narrow_long_double 1 $<TARGET_FILE:test_narrow>)

file(GLOB steps CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/[0-9]*.cpp)
foreach(source IN LISTS steps)
  get_filename_component(name ${source} NAME_WE)
  lscm_add_test(example_${name} 2 $<TARGET_FILE:${name}>)
endforeach()

lscm_add_test(tutorial_damped 1 $<TARGET_FILE:damped>)
lscm_add_test(tutorial_application 2 $<TARGET_FILE:application>)
foreach(model swing throw wall)
  lscm_add_test(tutorial_${model} 1 $<TARGET_FILE:lscm_command> solve ${PROJECT_SOURCE_DIR}/examples/tutorial/${model}.yaml)
endforeach()
lscm_add_test(example_paper 1 $<TARGET_FILE:paper> ${CMAKE_CURRENT_BINARY_DIR} 1 9 tables)

# The benchmark is built only on request, by benchmark/run.
find_package(benchmark QUIET)
find_library(ida_library sundials_ida)
if(benchmark_FOUND AND ida_library)
  add_executable(lscm_benchmark EXCLUDE_FROM_ALL benchmark/Baseline.cpp benchmark/Derivatives.cpp benchmark/Driven.cpp benchmark/Linear.cpp benchmark/Peer.cpp)
  target_include_directories(lscm_benchmark PRIVATE ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/examples)
  target_include_directories(lscm_benchmark SYSTEM PRIVATE ${LSCMSpqr_INCLUDE_DIR})
  target_link_libraries(lscm_benchmark PRIVATE LSCM::all_libs benchmark::benchmark Eigen3::Eigen ${ida_library}
                                               ${LSCMSpqr_LIBRARIES})
  add_executable(lscm_small EXCLUDE_FROM_ALL benchmark/Small.cpp)
  target_link_libraries(lscm_small PRIVATE lscm_command_parts ${CMAKE_DL_LIBS})
  target_compile_definitions(lscm_small PRIVATE LSCM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  add_executable(lscm_large EXCLUDE_FROM_ALL benchmark/Large.cpp benchmark/SparseIda.cpp)
  target_include_directories(lscm_large SYSTEM PRIVATE ${LSCMSpqr_INCLUDE_DIR})
  target_link_libraries(lscm_large PRIVATE large_models ${ida_library} sundials_sunlinsolklu klu umfpack)
  add_dependencies(lscm_large lscm_solvers)
endif()

# Every public header compiles alone. examples/dealii shows it for the one that needs deal.II.
file(GLOB headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/include/*.hpp)
list(REMOVE_ITEM headers LSCM_DealII.hpp)
add_library(test_headers OBJECT)
target_link_libraries(test_headers PRIVATE LSCM::all_libs)
foreach(header IN LISTS headers)
  file(CONFIGURE OUTPUT headers/${header}.cpp CONTENT "#include <${header}>\n")
  target_sources(test_headers PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/headers/${header}.cpp)
endforeach()

set(ways installed fetched release-1)
if(LSCM_ENABLE_FORTRAN AND LSCM_ENABLE_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  list(APPEND ways clients)
  list(APPEND mpi_environment PYTHON=${Python_EXECUTABLE} LSCM_PYTHON_DIR=${LSCM_PYTHON_DIR})
endif()
foreach(way IN LISTS ways)
  add_test(NAME package_${way}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/check.sh ${way} ${PROJECT_BINARY_DIR}
                   -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER} -DCMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER})
  set_tests_properties(package_${way} PROPERTIES ENVIRONMENT "${mpi_environment}" LABELS package TIMEOUT 1800)
endforeach()
add_test(NAME folders COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR}/src -P ${CMAKE_CURRENT_SOURCE_DIR}/Folders.cmake)
add_test(NAME docs_code COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -P ${CMAKE_CURRENT_SOURCE_DIR}/DocsCode.cmake)
