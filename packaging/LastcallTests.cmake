#[[
lastcall_add_tests([TARGETS <target>...] [TESTS <regex>] [EXCLUDE <regex>] [PREFIX <text>]
                   [LANES <lane>...] [BASELINE <file>] [STRICT] [TIMEOUT <seconds>]
                   [OPTIONS <option>...])

Gives the tests of this folder and those below it twins that run under `lastcall exec`. See
docs/test-suites.md. Only ctest knows the commands of tests, so LastcallTwins.cmake makes them there.
]]

function(_lastcall_folders_from folder result)
  set(all "${folder}")
  get_property(children DIRECTORY "${folder}" PROPERTY SUBDIRECTORIES)
  foreach(child IN LISTS children)
    _lastcall_folders_from("${child}" below)
    list(APPEND all ${below})
  endforeach()
  set(${result} "${all}" PARENT_SCOPE)
endfunction()

function(_lastcall_programs_in folders result)
  set(programs "")
  foreach(folder IN LISTS folders)
    get_property(targets DIRECTORY "${folder}" PROPERTY BUILDSYSTEM_TARGETS)
    foreach(target IN LISTS targets)
      get_target_property(type ${target} TYPE)
      if(type STREQUAL "EXECUTABLE")
        list(APPEND programs ${target})
      endif()
    endforeach()
  endforeach()
  set(${result} "${programs}" PARENT_SCOPE)
endfunction()

# Runs at the end of the folder, when all its targets and subfolders are known.
function(_lastcall_enlist script takes_all)
  _lastcall_folders_from("${CMAKE_CURRENT_SOURCE_DIR}" folders)
  set(targets ${ARGN})
  if(takes_all)
    _lastcall_programs_in("${folders}" targets)
  endif()
  set(files "")
  foreach(target IN LISTS targets)
    if(NOT TARGET ${target})
      message(FATAL_ERROR "lastcall_add_tests: '${target}' is no target.")
    endif()
    list(APPEND files "$<TARGET_FILE:${target}>")
  endforeach()
  file(GENERATE OUTPUT "${script}.programs-$<CONFIG>" CONTENT "${files}")
  # First, since the scripts that discover tests are such files too.
  foreach(folder IN LISTS folders)
    get_property(others DIRECTORY "${folder}" PROPERTY TEST_INCLUDE_FILES)
    set_property(DIRECTORY "${folder}" PROPERTY TEST_INCLUDE_FILES "${script}" ${others})
  endforeach()
endfunction()

function(lastcall_add_tests)
  cmake_parse_arguments(PARSE_ARGV 0 given "STRICT" "TESTS;EXCLUDE;PREFIX;BASELINE;TIMEOUT"
    "TARGETS;LANES;OPTIONS")
  if(given_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "lastcall_add_tests: '${given_UNPARSED_ARGUMENTS}' follows no keyword. "
      "Put programs after TARGETS, and lastcall's own options after OPTIONS.")
  endif()
  if(NOT DEFINED given_PREFIX)
    set(given_PREFIX "lastcall/")
  endif()
  string(MD5 id "${given_PREFIX} ${CMAKE_CURRENT_BINARY_DIR}")
  get_property(is_taken GLOBAL PROPERTY lastcall_tests_${id})
  if(is_taken)
    message(FATAL_ERROR "lastcall_add_tests: this folder has called it before. Give another PREFIX.")
  endif()
  set_property(GLOBAL PROPERTY lastcall_tests_${id} TRUE)

  get_target_property(lastcall lastcall::lastcall IMPORTED_LOCATION)
  set(command "${lastcall}" exec --jobs 1 --skip-status 77)
  foreach(lane IN LISTS given_LANES)
    list(APPEND command --lane "${lane}")
  endforeach()
  if(given_BASELINE)
    get_filename_component(baseline "${given_BASELINE}" ABSOLUTE)
    list(APPEND command --baseline "${baseline}")
  endif()
  if(given_STRICT)
    list(APPEND command --strict)
  endif()
  set(words "")
  foreach(word IN LISTS command given_OPTIONS)
    string(APPEND words " [==[${word}]==]")
  endforeach()

  set(script "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/lastcall-${id}.cmake")
  file(WRITE "${script}"
    "include([==[${CMAKE_CURRENT_FUNCTION_LIST_DIR}/LastcallTwins.cmake]==])\n"
    "_lastcall_want_twins(${id} FOLDER [==[${CMAKE_CURRENT_BINARY_DIR}]==] SCRIPT [==[${script}]==]\n"
    "  CONFIGURATIONS [==[${CMAKE_CONFIGURATION_TYPES};${CMAKE_BUILD_TYPE}]==]\n"
    "  TESTS [==[${given_TESTS}]==] EXCLUDE [==[${given_EXCLUDE}]==]\n"
    "  PREFIX [==[${given_PREFIX}]==] TIMEOUT [==[${given_TIMEOUT}]==]\n"
    "  COMMAND [===[${words} ]===])\n")
  set(takes_all TRUE)
  if(DEFINED given_TARGETS OR DEFINED given_TESTS)
    set(takes_all FALSE)
  endif()
  list(JOIN given_TARGETS " " targets)
  cmake_language(EVAL CODE
    "cmake_language(DEFER CALL _lastcall_enlist [==[${script}]==] ${takes_all} ${targets})")
endfunction()
