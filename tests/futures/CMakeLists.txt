# Correct futures unlike the reference, one a file. lastcall compiles them itself; they are built
# here for the strict warnings and for lint.
file(GLOB futures CONFIGURE_DEPENDS *.c *.cpp)
list(FILTER futures EXCLUDE REGEX "_test\\.c$")
add_library(test_futures OBJECT EXCLUDE_FROM_ALL ${futures})
lastcall_source(test_futures)

lastcall_tests()
