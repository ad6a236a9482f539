add_library(lastcall_compiler OBJECT job.c)
lastcall_source(lastcall_compiler)

foreach(compiler cc c++)
  add_executable(lastcall-${compiler} main.c)
  target_compile_definitions(lastcall-${compiler} PRIVATE USUAL_COMPILER="${compiler}")
  target_link_libraries(lastcall-${compiler} PRIVATE lastcall_compiler lastcall_runner)
  target_link_options(lastcall-${compiler} PRIVATE LINKER:--as-needed)
  set_target_properties(lastcall-${compiler} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
  lastcall_source(lastcall-${compiler})
  add_dependencies(lastcall-${compiler} lastcall-hooks)
  install(TARGETS lastcall-${compiler} DESTINATION "${CMAKE_INSTALL_BINDIR}")
endforeach()
