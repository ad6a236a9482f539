pkg_check_modules(LIBXML2 REQUIRED IMPORTED_TARGET libxml-2.0)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)

# Adds a source file that defines `symbol` as the text of `asset`.
function(embed symbol asset)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${asset}")
  file(READ "${asset}" digits HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${digits}")
  set(source "${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c")
  file(CONFIGURE OUTPUT "${source}" CONTENT "const unsigned char ${symbol}[] = {${bytes}0};\n")
  set(sources ${sources} "${source}" PARENT_SCOPE)
endfunction()
embed(html_style formats/html/report.css)
embed(html_script formats/html/report.js)

add_library(lastcall_reports STATIC ${sources})
target_link_libraries(lastcall_reports PUBLIC lastcall_base PkgConfig::JANSSON
                                       PRIVATE PkgConfig::LIBXML2)
lastcall_source(lastcall_reports)
