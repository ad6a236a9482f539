# The `strict` target compiles all source, tests aside, with warnings as errors.
add_custom_target(strict)
option(LASTCALL_WERROR "Treat compiler warnings as errors" ON)

# Puts a target under the strict warnings and lets it include by path from the project's root.
function(lastcall_source target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Wshadow
    $<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes> $<$<BOOL:${LASTCALL_WERROR}>:-Werror>)
  target_include_directories(${target} PRIVATE
    "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/harness/include")
  add_dependencies(strict ${target})
endfunction()
