#[[
lastcall_add_audit(<name> [SOURCES] <file>...
                   [COMPILE <target>...] [LINK <target or library>...] [FLAGS <flag>...]
                   [LANES <lane>...] [BASELINE <file>] [STRICT] [OPTIONS <option>...])

Registers a test that runs `lastcall run`. See docs/ci.md.
]]

# Adds a flag for each entry of a target's list property, to `flags`.
macro(_lastcall_add_property target property prefix)
  set(entries "$<TARGET_PROPERTY:${target},${property}>")
  list(APPEND flags "$<$<BOOL:${entries}>:${prefix}$<JOIN:${entries},$<SEMICOLON>${prefix}>>")
endmacro()

# Adds the C and C++ files among the arguments to `sources`.
macro(_lastcall_add_sources folder)
  foreach(source IN ITEMS ${ARGN})
    if(source MATCHES "\\.(c|cc|cpp|cxx|c\\+\\+|C)$")
      get_filename_component(source "${source}" ABSOLUTE BASE_DIR "${folder}")
      list(APPEND sources "${source}")
    endif()
  endforeach()
endmacro()

macro(_lastcall_add_interface target)
  _lastcall_add_property(${target} INTERFACE_INCLUDE_DIRECTORIES -I)
  _lastcall_add_property(${target} INTERFACE_COMPILE_DEFINITIONS -D)
endmacro()

macro(_lastcall_add_library library)
  if(TARGET "${library}")
    _lastcall_add_interface(${library})
    get_target_property(type ${library} TYPE)
    if(NOT type STREQUAL "INTERFACE_LIBRARY")
      list(APPEND flags "$<TARGET_FILE:${library}>")
    endif()
  elseif("${library}" MATCHES "^[-/]")
    list(APPEND flags "${library}")
  else()
    list(APPEND flags "-l${library}")
  endif()
endmacro()

function(lastcall_add_audit name)
  cmake_parse_arguments(PARSE_ARGV 1 audit "STRICT" "BASELINE"
    "SOURCES;COMPILE;LINK;FLAGS;LANES;OPTIONS")
  set(sources "")
  set(flags "")
  foreach(source IN LISTS audit_UNPARSED_ARGUMENTS audit_SOURCES)
    if(TARGET "${source}")
      list(APPEND sources "$<TARGET_FILE:${source}>")
    elseif(source MATCHES "\\.(c|cc|cpp|cxx|c\\+\\+|C)$")
      _lastcall_add_sources("${CMAKE_CURRENT_SOURCE_DIR}" "${source}")
    elseif(NOT source MATCHES "\\.(h|hh|hpp|hxx)$")
      message(FATAL_ERROR "lastcall_add_audit(${name}): '${source}' is no keyword, "
        "C or C++ file, or adapter library. Put lastcall's own options after OPTIONS.")
    endif()
  endforeach()
  if(NOT sources)
    message(FATAL_ERROR "lastcall_add_audit(${name}) needs SOURCES, among them the adapter.")
  endif()

  foreach(target IN LISTS audit_COMPILE)
    get_target_property(folder ${target} SOURCE_DIR)
    get_target_property(own_sources ${target} SOURCES)
    _lastcall_add_sources("${folder}" ${own_sources})
    _lastcall_add_property(${target} INCLUDE_DIRECTORIES -I)
    _lastcall_add_property(${target} COMPILE_DEFINITIONS -D)
    _lastcall_add_interface(${target})
  endforeach()
  foreach(library IN LISTS audit_LINK)
    _lastcall_add_library("${library}")
  endforeach()

  set(options ${audit_OPTIONS})
  foreach(lane IN LISTS audit_LANES)
    list(APPEND options --lane "${lane}")
  endforeach()
  if(audit_BASELINE)
    list(APPEND options --baseline "${audit_BASELINE}")
  endif()
  if(audit_STRICT)
    list(APPEND options --strict)
  endif()

  # One list, so that a property without entries leaves no empty argument.
  list(APPEND flags ${audit_FLAGS})
  list(JOIN flags "$<SEMICOLON>" flags)
  add_test(NAME "${name}"
    COMMAND lastcall::lastcall run ${sources} ${options} "$<FILTER:--$<SEMICOLON>${flags},INCLUDE,.>"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" COMMAND_EXPAND_LISTS)
  set_tests_properties("${name}" PROPERTIES LABELS lastcall)
endfunction()
