# lastcall compiles these pools itself. Here they only get compile commands, for `./dev lint`.
file(GLOB_RECURSE pools CONFIGURE_DEPENDS *.c)
list(FILTER pools EXCLUDE REGEX "_test\\.c$")
add_library(pool_rules_pools OBJECT EXCLUDE_FROM_ALL ${pools})
target_include_directories(pool_rules_pools PRIVATE "${PROJECT_SOURCE_DIR}/targets")
lastcall_source(pool_rules_pools)

lastcall_tests()
