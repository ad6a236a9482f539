# The tests compile these themselves, once for each variant. This gives lint their flags.
add_library(engine_targets OBJECT EXCLUDE_FROM_ALL late_fill.c unruly.c)
lastcall_source(engine_targets)

lastcall_tests()
