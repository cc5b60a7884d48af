# What LSCM's libraries and programs share. An installed copy finds its libraries relative to itself, so it can be moved.
if(APPLE)
  set(LSCM_ORIGIN @loader_path)
else()
  set(LSCM_ORIGIN $ORIGIN)
endif()

# Releases keep sources working, but classes grow, so a program is compiled anew for each.
set(LSCM_SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

function(lscm_set_up_library target)
  set_target_properties(${target} PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${LSCM_SOVERSION}
                        POSITION_INDEPENDENT_CODE ON INSTALL_RPATH ${LSCM_ORIGIN} INSTALL_RPATH_USE_LINK_PATH ON)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  endif()
endfunction()

function(lscm_install_in target folder)
  cmake_path(ABSOLUTE_PATH folder BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE whole)
  file(RELATIVE_PATH to_library ${whole} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(${target} PROPERTIES INSTALL_RPATH ${LSCM_ORIGIN}/${to_library} INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS ${target} DESTINATION ${folder})
endfunction()

# Most of a source's time goes to headers, so the sources of a folder are compiled together. Their private names must
# therefore differ. Thyra's headers are heavy, and its names are like ours, so the sources that use it stay apart.
function(lscm_join_folders target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    string(REGEX MATCH "/solve/|/Thyra" part "${source}")
    string(MAKE_C_IDENTIFIER "${group}${part}" group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${LSCM_ENABLE_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()
