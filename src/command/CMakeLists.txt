find_package(yaml-cpp REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
if(NOT TARGET yaml-cpp::yaml-cpp)
  add_library(yaml-cpp::yaml-cpp ALIAS yaml-cpp)
endif()

# The command calls only the library's public API. It compiles its own copy of the text helpers.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/Main.cpp$")
add_library(lscm_command_parts STATIC ${sources} ../base/Text.cpp)
target_include_directories(lscm_command_parts PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(lscm_command_parts PUBLIC LSCM::all_libs nlohmann_json::nlohmann_json PRIVATE yaml-cpp::yaml-cpp)

add_executable(lscm_command Main.cpp)
target_link_libraries(lscm_command PRIVATE lscm_command_parts CLI11::CLI11)
target_compile_definitions(lscm_command PRIVATE LSCM_VERSION="${PROJECT_VERSION}")
file(RELATIVE_PATH to_library ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(lscm_command PROPERTIES OUTPUT_NAME lscm INSTALL_RPATH "$ORIGIN/${to_library}"
                                              INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS lscm_command)
