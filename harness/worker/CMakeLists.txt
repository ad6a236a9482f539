pkg_check_modules(DW REQUIRED IMPORTED_TARGET libdw)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(lastcall_worker OBJECT ${sources})
lastcall_engine_source(lastcall_worker)
target_link_libraries(lastcall_worker PUBLIC PkgConfig::JANSSON PkgConfig::DW)

# A worker exports its interposers, so they come before libc's for every target that it loads.
add_executable(lastcall-worker)
target_link_libraries(lastcall-worker PRIVATE
  lastcall_worker lastcall_rules lastcall_faults lastcall_sched lastcall_plain_hooks lastcall_base
  stdc++ Threads::Threads ${CMAKE_DL_LIBS})
target_link_options(lastcall-worker PRIVATE LINKER:-z,now)
set_target_properties(lastcall-worker PROPERTIES
  ENABLE_EXPORTS ON RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
install(TARGETS lastcall-worker DESTINATION "${CMAKE_INSTALL_LIBEXECDIR}/lastcall")
