add_executable(scripted_worker EXCLUDE_FROM_ALL scripted_worker.c)
target_link_libraries(scripted_worker PRIVATE PkgConfig::JANSSON)

add_library(cli_rig STATIC EXCLUDE_FROM_ALL rig.c "${PROJECT_SOURCE_DIR}/harness/cli/values.c")
target_link_libraries(cli_rig PUBLIC test_support lastcall_runner)
target_compile_definitions(cli_rig PUBLIC CMAKE_PATH="${CMAKE_COMMAND}"
  CTEST_PATH="${CMAKE_CTEST_COMMAND}" CPACK_PATH="${CMAKE_CPACK_COMMAND}")
add_dependencies(cli_rig lastcall lcr scripted_worker)

lastcall_tests(cli_rig)
