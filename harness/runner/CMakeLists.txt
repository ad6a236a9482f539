pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET libxxhash)
pkg_check_modules(SUITES REQUIRED IMPORTED_TARGET libelf libxml-2.0)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(lastcall_runner STATIC ${sources})
target_link_libraries(lastcall_runner
  PUBLIC lastcall_reports lastcall_base PkgConfig::JANSSON
  PRIVATE PkgConfig::XXHASH PkgConfig::SUITES)
target_compile_definitions(lastcall_runner PUBLIC LASTCALL_VERSION="${PROJECT_VERSION}")
lastcall_source(lastcall_runner)

# An installed lastcall finds its parts relative to itself, so that the prefix can move.
file(RELATIVE_PATH to_libexec "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBEXECDIR}")
file(RELATIVE_PATH to_data "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_DATADIR}")
file(RELATIVE_PATH to_lib "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
set_source_files_properties(common/layout.c PROPERTIES COMPILE_DEFINITIONS
  "BIN_TO_LIBEXEC=\"${to_libexec}/lastcall\";BIN_TO_DATA=\"${to_data}/lastcall\";BIN_TO_LIB=\"${to_lib}\"")
set_source_files_properties(targets/toolchain.c PROPERTIES COMPILE_DEFINITIONS
  "CLANG_FOLDER=\"${LASTCALL_CLANG_FOLDER}\"")

# One in a build folder reads here where the sources are.
file(GENERATE OUTPUT "${PROJECT_BINARY_DIR}/lastcall-source-folder" CONTENT "${PROJECT_SOURCE_DIR}")
