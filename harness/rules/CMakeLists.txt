file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(lastcall_rules OBJECT ${sources})
lastcall_engine_source(lastcall_rules)
