# Each program with its defect, and as NAME-mended without it.
foreach(name order atomicity deadlock lost-update)
  foreach(program ${name} ${name}-mended)
    add_executable(${program} EXCLUDE_FROM_ALL ${name}.c)
    target_link_libraries(${program} PRIVATE Threads::Threads)
    add_dependencies(tests ${program})
  endforeach()
  target_compile_definitions(${name}-mended PRIVATE MENDED)
endforeach()

add_executable(posix-waits EXCLUDE_FROM_ALL posix-waits.c)
target_include_directories(posix-waits PRIVATE "${PROJECT_SOURCE_DIR}")
target_link_libraries(posix-waits PRIVATE Threads::Threads)
add_dependencies(tests posix-waits)

lastcall_tests()
