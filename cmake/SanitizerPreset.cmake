# cmake -C cmake/SanitizerPreset.cmake builds with ASan and UBSan. Any finding ends the program.
set(CMAKE_BUILD_TYPE Sanitize CACHE STRING "")
set(CMAKE_CXX_FLAGS_SANITIZE
    "-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS"
    CACHE STRING "")
set(LSCM_ENABLE_TESTS ON CACHE BOOL "")
