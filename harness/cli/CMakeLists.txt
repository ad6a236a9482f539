file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(lastcall ${sources})
target_link_libraries(lastcall PRIVATE lastcall_runner)
set_target_properties(lastcall PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
lastcall_source(lastcall)
add_dependencies(lastcall lastcall-worker)

set(prebuild_default ON)
if(DEFINED ENV{LASTCALL_PREBUILD})
  set(prebuild_default "$ENV{LASTCALL_PREBUILD}")
endif()
option(LASTCALL_PREBUILD "Compile the reference and third-party targets ahead of the first audit"
  "${prebuild_default}")
if(LASTCALL_PREBUILD)
  add_custom_target(prebuild ALL
    COMMAND "${CMAKE_COMMAND}" "-DLASTCALL=$<TARGET_FILE:lastcall>"
      "-DTARGETS=reference/*;${LASTCALL_THIRD_PARTY_TARGETS}"
      -P "${PROJECT_SOURCE_DIR}/cmake/Prebuild.cmake"
    COMMENT "Compiling the shipped targets for the sim lane"
    DEPENDS lastcall USES_TERMINAL VERBATIM)
endif()
