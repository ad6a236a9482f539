file(GLOB sources CONFIGURE_DEPENDS *.c interpose/*.c strategies/*.c)
add_library(lastcall_sched OBJECT ${sources})
lastcall_engine_source(lastcall_sched)

add_library(lastcall_plain_hooks OBJECT hooks/plain.c)
lastcall_engine_source(lastcall_plain_hooks)
target_link_libraries(lastcall_plain_hooks INTERFACE atomic)
