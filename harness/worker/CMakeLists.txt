pkg_check_modules(DW REQUIRED IMPORTED_TARGET libdw libelf)
pkg_check_modules(WORKER_XML REQUIRED IMPORTED_TARGET libxml-2.0)

file(GLOB sources CONFIGURE_DEPENDS *.c defects/*.c programs/*.c races/*.c)
list(FILTER sources EXCLUDE REGEX "/races/tsan\\.c$")
add_library(lastcall_worker OBJECT ${sources})
lastcall_engine_source(lastcall_worker)
target_link_libraries(lastcall_worker PUBLIC PkgConfig::JANSSON PkgConfig::DW PkgConfig::WORKER_XML)

# A worker exports its interposers, so they come before libc's for every target that it loads.
function(lastcall_add_worker name)
  add_executable(${name})
  target_link_libraries(${name} PRIVATE lastcall_worker lastcall_rules lastcall_faults
    lastcall_sched lastcall_base ${ARGN} stdc++ Threads::Threads ${CMAKE_DL_LIBS})
  target_link_options(${name} PRIVATE LINKER:-z,now)
  set_target_properties(${name} PROPERTIES
    ENABLE_EXPORTS ON RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
  install(TARGETS ${name} DESTINATION "${CMAKE_INSTALL_LIBEXECDIR}/lastcall")
endfunction()

lastcall_add_worker(lastcall-worker lastcall_plain_hooks)
include(races/Tsan.cmake)
