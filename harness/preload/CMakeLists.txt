add_library(lastcall_preload OBJECT preload.c exec.c races.c cxx_orderings.c
  ../worker/races/accessor.c)
lastcall_engine_source(lastcall_preload)

add_library(lastcall-preload MODULE)
target_link_libraries(lastcall-preload PRIVATE lastcall_preload
  lastcall_faults lastcall_sched lastcall_plain_hooks Threads::Threads ${CMAKE_DL_LIBS})
target_link_options(lastcall-preload PRIVATE LINKER:-z,now LINKER:-z,defs)
install(TARGETS lastcall-preload DESTINATION "${CMAKE_INSTALL_LIBEXECDIR}/lastcall")

add_library(lastcall-hooks SHARED idle_hooks.c)
lastcall_engine_source(lastcall-hooks)
target_link_libraries(lastcall-hooks PRIVATE lastcall_plain_hooks)
target_link_options(lastcall-hooks PRIVATE LINKER:-z,defs)
install(TARGETS lastcall-hooks DESTINATION "${CMAKE_INSTALL_LIBDIR}")

set_target_properties(lastcall-preload lastcall-hooks PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

if(LASTCALL_TSAN_RUNTIME)
  include(Tsan.cmake)
endif()
