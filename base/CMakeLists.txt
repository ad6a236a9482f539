file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(lastcall_base STATIC ${sources})
set_target_properties(lastcall_base PROPERTIES C_VISIBILITY_PRESET hidden)
lastcall_source(lastcall_base)
