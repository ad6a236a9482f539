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

# For code that shares a process with a target. Interposers tell the harness's calls from the
# target's by return address, so there are no tail calls, and exceptions pass through its frames.
function(lastcall_engine_source target)
  lastcall_source(${target})
  target_compile_options(${target} PRIVATE -fvisibility=hidden -fexceptions -U_FORTIFY_SOURCE
    -fno-optimize-sibling-calls -ftls-model=initial-exec -gdwarf-4)
endfunction()
