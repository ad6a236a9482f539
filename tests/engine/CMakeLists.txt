# lastcall compiles the unruly pool itself, once for each vice. This gives lint its flags.
add_library(unruly_pool OBJECT EXCLUDE_FROM_ALL unruly.c)
lastcall_source(unruly_pool)

lastcall_tests()
