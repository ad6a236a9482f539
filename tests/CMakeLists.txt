# Each tests/<area>/<name>_test.c is one CUnit program and one ctest test, named <area>/<name>.
add_custom_target(tests)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC EXCLUDE_FROM_ALL ${support_sources})
target_include_directories(test_support PUBLIC
  "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/harness/include")
target_compile_definitions(test_support PUBLIC
  SOURCE_DIR="${PROJECT_SOURCE_DIR}" BUILD_DIR="${PROJECT_BINARY_DIR}")
target_compile_options(test_support PUBLIC -Wall -Wextra)
target_link_libraries(test_support PUBLIC
  lastcall_base PkgConfig::CUNIT PkgConfig::JANSSON Threads::Threads)

# Adds the tests of the current folder, linked with the given libraries.
function(lastcall_tests)
  get_filename_component(area "${CMAKE_CURRENT_SOURCE_DIR}" NAME)
  file(GLOB sources CONFIGURE_DEPENDS *_test.c)
  foreach(source IN LISTS sources)
    get_filename_component(file "${source}" NAME_WE)
    string(REGEX REPLACE "_test$" "" name "${file}")
    add_executable(${area}_${file} EXCLUDE_FROM_ALL "${source}")
    target_link_libraries(${area}_${file} PRIVATE test_support ${ARGN})
    add_dependencies(tests ${area}_${file})
    add_test(NAME ${area}/${name} COMMAND ${area}_${file})
    set_tests_properties(${area}/${name} PROPERTIES TIMEOUT 7200
      ENVIRONMENT "LASTCALL_CACHE=${PROJECT_BINARY_DIR}/test-cache")
  endforeach()
endfunction()

file(GLOB areas CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list_file IN LISTS areas)
  get_filename_component(folder "${list_file}" DIRECTORY)
  add_subdirectory("${folder}")
endforeach()
