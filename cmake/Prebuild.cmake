# A script that fills the compile cache of a build folder. lastcall searches that cache first.
get_filename_component(build_folder "${LASTCALL}" DIRECTORY)
set(ENV{LASTCALL_CACHE} "${build_folder}/prebuilt")
set(ENV{LASTCALL_CACHE_MIB} 256)
execute_process(COMMAND "${LASTCALL}" build ${TARGETS} RESULT_VARIABLE failed OUTPUT_QUIET)
if(failed)
  message(WARNING "Not every shipped target compiled. lastcall will try again when it runs one.")
endif()
