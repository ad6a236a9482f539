# What the tsan lane preloads into a program. Clang's static runtime fits only into an executable,
# so this takes the shared one, as a copy that is installed with the rest.
string(REGEX REPLACE "\\.a$" ".so" shared_runtime "${LASTCALL_TSAN_RUNTIME}")
if(NOT EXISTS "${shared_runtime}")
  message(WARNING "The tsan lane is left out for programs: clang has no shared runtime.")
  return()
endif()
set(runtime "${PROJECT_BINARY_DIR}/liblastcall-tsan-runtime.so")
configure_file("${shared_runtime}" "${runtime}" COPYONLY)
install(FILES "${runtime}" DESTINATION "${CMAKE_INSTALL_LIBEXECDIR}/lastcall")

add_library(lastcall_shared_tsan_hooks OBJECT
  ../sched/entry/hooks/tsan.c ../sched/entry/hooks/orderings.c ../worker/races/tsan.c)
lastcall_engine_source(lastcall_shared_tsan_hooks)
target_compile_definitions(lastcall_shared_tsan_hooks PRIVATE SHARED_RUNTIME)
target_compile_options(lastcall_shared_tsan_hooks PRIVATE -O2 -foptimize-sibling-calls)

add_library(lastcall-preload-tsan MODULE)
target_link_libraries(lastcall-preload-tsan PRIVATE lastcall_preload lastcall_faults lastcall_sched
  lastcall_shared_tsan_hooks Threads::Threads ${CMAKE_DL_LIBS})
target_link_options(lastcall-preload-tsan PRIVATE LINKER:-z,now)

add_library(lastcall-tsan-tail MODULE tsan_tail.c)
lastcall_engine_source(lastcall-tsan-tail)
target_link_libraries(lastcall-tsan-tail PRIVATE ${CMAKE_DL_LIBS})
target_link_options(lastcall-tsan-tail PRIVATE LINKER:-z,now LINKER:-z,initfirst)
add_dependencies(lastcall-preload-tsan lastcall-tsan-tail)

set_target_properties(lastcall-preload-tsan lastcall-tsan-tail PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
install(TARGETS lastcall-preload-tsan lastcall-tsan-tail
  DESTINATION "${CMAKE_INSTALL_LIBEXECDIR}/lastcall")
