# Correct pools, one a file. lastcall compiles them itself; the modules built here are the same
# pools as plain binaries, without switch points at memory accesses.
file(GLOB pools CONFIGURE_DEPENDS *.c *.cpp)
list(FILTER pools EXCLUDE REGEX "_test\\.c$")
foreach(source IN LISTS pools)
  get_filename_component(name "${source}" NAME_WE)
  add_library(pool_${name} MODULE EXCLUDE_FROM_ALL "${source}")
  set_target_properties(pool_${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name})
  target_link_libraries(pool_${name} PRIVATE Threads::Threads)
  lastcall_source(pool_${name})
  add_dependencies(tests pool_${name})
endforeach()

lastcall_tests()
