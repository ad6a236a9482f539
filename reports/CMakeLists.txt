pkg_check_modules(LIBXML2 REQUIRED IMPORTED_TARGET libxml-2.0)

file(GLOB sources CONFIGURE_DEPENDS *.c formats/*.c)
add_library(lastcall_reports STATIC ${sources})
target_link_libraries(lastcall_reports PUBLIC lastcall_base PkgConfig::JANSSON
                                       PRIVATE PkgConfig::LIBXML2)
lastcall_source(lastcall_reports)
