# The same checks make a program, for `lastcall exec`, and a target, for `lastcall run`.
file(GLOB check_sources CONFIGURE_DEPENDS kit/*.c checks/*.c waits/*.c sequences/*.c)
add_library(model_checks OBJECT EXCLUDE_FROM_ALL ${check_sources})
target_include_directories(model_checks PUBLIC
  "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/harness/include")
# The checks call what glibc deprecates, and each call must stay the one that is written.
target_compile_options(model_checks PRIVATE
  -Wall -Wextra -Wno-deprecated-declarations -O1 -fno-builtin -U_FORTIFY_SOURCE)
target_link_libraries(model_checks PUBLIC Threads::Threads)

add_executable(model-checks EXCLUDE_FROM_ALL program.c)
add_library(model-target MODULE EXCLUDE_FROM_ALL target.c)
target_link_libraries(model-checks PRIVATE model_checks)
target_link_libraries(model-target PRIVATE model_checks)

add_executable(model-unmodelled EXCLUDE_FROM_ALL programs/unmodelled.c)

add_library(model_comparison STATIC EXCLUDE_FROM_ALL comparison.c)
target_link_libraries(model_comparison PUBLIC test_support)
add_dependencies(model_comparison model-checks model-target model-unmodelled)

lastcall_tests(model_comparison)
