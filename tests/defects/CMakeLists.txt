foreach(source several-defects.c slow.c uncaught.cpp)
  get_filename_component(name "${source}" NAME_WE)
  add_executable(${name} EXCLUDE_FROM_ALL programs/${source})
  target_compile_options(${name} PRIVATE -g -O0)
  target_link_libraries(${name} PRIVATE Threads::Threads)
  add_dependencies(tests ${name})
endforeach()

add_library(defects_support STATIC EXCLUDE_FROM_ALL support.c
  "${PROJECT_SOURCE_DIR}/harness/worker/names.c")
target_compile_definitions(defects_support PRIVATE _GNU_SOURCE)
target_link_libraries(defects_support PUBLIC test_support stdc++)

lastcall_tests(defects_support)
