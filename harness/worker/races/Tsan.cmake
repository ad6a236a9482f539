# The worker of the tsan lane: the same objects, with clang's runtime behind the hooks.
find_program(LASTCALL_CLANG clang)
if(LASTCALL_CLANG)
  foreach(kind runtime resource)
    execute_process(COMMAND "${LASTCALL_CLANG}" -print-${kind}-dir
      OUTPUT_VARIABLE ${kind}_folder OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  endforeach()
  # Not cached, so that the runtime follows an upgrade of clang. From version 19 on, the runtime
  # folder that clang names may not exist: Debian keeps the layout by operating system.
  unset(LASTCALL_TSAN_RUNTIME CACHE)
  find_file(LASTCALL_TSAN_RUNTIME
    NAMES libclang_rt.tsan-${CMAKE_SYSTEM_PROCESSOR}.a libclang_rt.tsan.a
    PATHS "${runtime_folder}" "${resource_folder}/lib/linux" NO_DEFAULT_PATH)
endif()
if(NOT LASTCALL_TSAN_RUNTIME)
  message(WARNING "The tsan lane is left out. Install clang and libclang-rt-dev to get it.")
  return()
endif()

# The runner compiles with the clang that this runtime belongs to, whichever is on PATH by then.
get_filename_component(clang_folder "${resource_folder}/../../../bin" ABSOLUTE)
set(LASTCALL_CLANG_FOLDER "${clang_folder}" CACHE INTERNAL "")

# The runtime's names that the hooks and the interposers define themselves.
set(taken __tsan_atomic_thread_fence
  AnnotateCondVarSignal AnnotateCondVarSignalAll AnnotateCondVarWait AnnotatePCQPut AnnotatePCQGet
  WTFAnnotateHappensBefore WTFAnnotateHappensAfter
  __cxa_guard_acquire __cxa_guard_release __cxa_guard_abort)
foreach(size 1 2 4 8 16)
  list(APPEND taken __tsan_read${size} __tsan_write${size})
endforeach()
foreach(bits 8 16 32 64 128)
  foreach(operation load store exchange fetch_add fetch_sub fetch_and fetch_or fetch_xor fetch_nand
          compare_exchange_strong compare_exchange_weak compare_exchange_val)
    list(APPEND taken __tsan_atomic${bits}_${operation})
  endforeach()
endforeach()
list(TRANSFORM taken REPLACE "(.+)" "--redefine-sym=\\1=real\\1")

set(runtime "${CMAKE_CURRENT_BINARY_DIR}/libtsan-renamed.a")
add_custom_command(OUTPUT "${runtime}" VERBATIM
  DEPENDS "${LASTCALL_TSAN_RUNTIME}" "${CMAKE_CURRENT_LIST_FILE}"
  COMMAND "${CMAKE_OBJCOPY}" ${taken} "${LASTCALL_TSAN_RUNTIME}" "${runtime}")

add_library(lastcall_tsan_hooks OBJECT
  ../sched/entry/hooks/tsan.c ../sched/entry/hooks/orderings.c
  ../sched/entry/hooks/sanitizer.c races/tsan.c)
lastcall_engine_source(lastcall_tsan_hooks)
target_compile_options(lastcall_tsan_hooks PRIVATE -O2 -foptimize-sibling-calls)

lastcall_add_worker(lastcall-worker-tsan lastcall_tsan_hooks
  -Wl,--whole-archive "${runtime}" -Wl,--no-whole-archive -Wl,--no-as-needed m)
target_sources(lastcall-worker-tsan PRIVATE "${runtime}")
# At a fixed address, which leaves only the libraries for randomisation to misplace.
target_link_options(lastcall-worker-tsan PRIVATE -no-pie)
