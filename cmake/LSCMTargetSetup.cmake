# What LSCM's libraries and programs share. An installed copy finds its libraries relative to itself, so it can be moved.
if(APPLE)
  set(LSCM_ORIGIN @loader_path)
else()
  set(LSCM_ORIGIN $ORIGIN)
endif()

function(lscm_set_up_library target)
  set_target_properties(${target} PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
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
