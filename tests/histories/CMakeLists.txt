# lastcall compiles these targets itself. Here they only get compile commands and strict warnings.
add_library(history_targets OBJECT EXCLUDE_FROM_ALL fussy-pool.c glued-pool.c)
target_include_directories(history_targets PRIVATE "${PROJECT_SOURCE_DIR}/targets")
lastcall_source(history_targets)

lastcall_tests()
