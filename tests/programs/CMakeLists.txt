# Each program with its defect, and as NAME-mended without it.
foreach(name order atomicity deadlock lost-update)
  foreach(program ${name} ${name}-mended)
    add_executable(${program} EXCLUDE_FROM_ALL ${name}.c)
    target_link_libraries(${program} PRIVATE Threads::Threads)
    add_dependencies(tests ${program})
  endforeach()
  target_compile_definitions(${name}-mended PRIVATE MENDED)
endforeach()

foreach(program posix-waits strains own-allocator tools daemons)
  add_executable(${program} EXCLUDE_FROM_ALL ${program}.c)
  target_include_directories(${program} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_compile_options(${program} PRIVATE -fno-builtin)
  target_link_libraries(${program} PRIVATE Threads::Threads)
  add_dependencies(tests ${program})
endforeach()

add_library(cpp-plugin MODULE EXCLUDE_FROM_ALL cpp-plugin.cpp)
add_dependencies(strains cpp-plugin)

lastcall_tests()
