# Correct loggers, pipelines and runtimes that work unlike the reference. lastcall compiles them
# itself; here they only get compile commands and strict warnings.
file(GLOB services CONFIGURE_DEPENDS *-*.c *-*.cpp)
add_library(correct_services OBJECT EXCLUDE_FROM_ALL ${services})
lastcall_source(correct_services)

lastcall_tests()
