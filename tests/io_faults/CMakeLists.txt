# lastcall compiles these itself. This gives them compile commands and the strict warnings.
file(GLOB targets CONFIGURE_DEPENDS targets/*.c targets/*.cpp)
add_library(io_faults_test_targets OBJECT EXCLUDE_FROM_ALL ${targets})
lastcall_source(io_faults_test_targets)

lastcall_tests()
