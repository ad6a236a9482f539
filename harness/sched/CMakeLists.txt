file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/entry/hooks/")
add_library(lastcall_sched OBJECT ${sources})
lastcall_engine_source(lastcall_sched)

file(GLOB plain_hooks CONFIGURE_DEPENDS entry/hooks/plain*.c)
add_library(lastcall_plain_hooks OBJECT ${plain_hooks}
  entry/hooks/orderings.c entry/hooks/sanitizer.c)
lastcall_engine_source(lastcall_plain_hooks)
target_link_libraries(lastcall_plain_hooks INTERFACE atomic ${CMAKE_DL_LIBS})
