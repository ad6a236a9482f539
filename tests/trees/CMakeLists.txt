pkg_check_modules(CHECK REQUIRED IMPORTED_TARGET check)

function(tree_program name source)
  add_executable(${name} EXCLUDE_FROM_ALL programs/${source}.c)
  target_include_directories(${name} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_compile_options(${name} PRIVATE -g -O1)
  target_link_libraries(${name} PRIVATE Threads::Threads ${ARGN})
  add_dependencies(tree_verdicts ${name})
endfunction()

add_library(tree_verdicts STATIC EXCLUDE_FROM_ALL verdicts.c)
target_link_libraries(tree_verdicts PUBLIC test_support)

tree_program(family family)
tree_program(static-family family -static)
tree_program(check-suite check-suite PkgConfig::CHECK)

add_library(tree-plugin MODULE EXCLUDE_FROM_ALL programs/plugin.c)
tree_program(ends ends lastcall-hooks ${CMAKE_DL_LIBS})
target_compile_options(ends PRIVATE -fsanitize=thread)
target_compile_definitions(ends PRIVATE PLUGIN="$<TARGET_FILE:tree-plugin>")
add_dependencies(ends tree-plugin)

lastcall_tests(tree_verdicts)
