# Correct primitives that are unlike the reference. lastcall compiles them itself; here they only
# get compile commands and strict warnings.
file(GLOB primitives CONFIGURE_DEPENDS *.c *.cpp)
list(FILTER primitives EXCLUDE REGEX "_test\\.c$")
add_library(correct_primitives OBJECT EXCLUDE_FROM_ALL ${primitives})
lastcall_source(correct_primitives)

lastcall_tests()
