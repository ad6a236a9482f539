# `benchmarks` builds build/bench/lastcall-bench from every .c file here.
pkg_check_modules(GLIB IMPORTED_TARGET glib-2.0)
if(NOT GLIB_FOUND)
  add_custom_target(benchmarks
    COMMAND "${CMAKE_COMMAND}" -E echo "The benchmarks need GLib: install libglib2.0-dev."
    COMMAND "${CMAKE_COMMAND}" -E false)
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(lastcall-bench EXCLUDE_FROM_ALL ${sources})
target_link_libraries(lastcall-bench PRIVATE lastcall_base lcr PkgConfig::GLIB PkgConfig::JANSSON)
target_compile_definitions(lastcall-bench PRIVATE BUILD_DIR="${PROJECT_BINARY_DIR}")
lastcall_source(lastcall-bench)

add_executable(tasks EXCLUDE_FROM_ALL workloads/tasks.c)
target_link_libraries(tasks PRIVATE lcr)
lastcall_source(tasks)

add_custom_target(benchmarks DEPENDS lastcall-bench tasks)
