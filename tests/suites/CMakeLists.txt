pkg_check_modules(SUITES_GLIB IMPORTED_TARGET glib-2.0)

# Unoptimised, since the frameworks' headers are slow to compile.
function(add_suite name source)
  add_executable(${name}-suite EXCLUDE_FROM_ALL programs/${source})
  target_compile_options(${name}-suite PRIVATE -O0 -g1)
  target_link_libraries(${name}-suite PRIVATE ${ARGN} Threads::Threads)
  add_dependencies(tests ${name}-suite)
endfunction()

add_suite(gtest gtest.cpp gtest_main gtest)
add_suite(catch2 catch2.cpp Catch2WithMain)
add_suite(catch3 catch3.c)
add_suite(doctest doctest.cpp)
file(CONFIGURE OUTPUT doctest_main.cpp
  CONTENT "#define DOCTEST_CONFIG_IMPLEMENT_WITH_MAIN\n#include <doctest/doctest.h>\n")
target_sources(doctest-suite PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/doctest_main.cpp")
if(SUITES_GLIB_FOUND)
  add_suite(glib glib.c PkgConfig::SUITES_GLIB)
endif()
set_target_properties(gtest-suite catch2-suite doctest-suite PROPERTIES CXX_STANDARD 14)

lastcall_tests(lastcall_runner)
target_compile_definitions(suites_builds_test PRIVATE CMAKE_PATH="${CMAKE_COMMAND}"
  CTEST_PATH="${CMAKE_CTEST_COMMAND}" GTEST_OBJECT="$<TARGET_OBJECTS:gtest-suite>")
