/*
 * The part of the sanitizers' interface that is the same in every lane. Code calls it whenever it
 * finds itself compiled with -fsanitize=thread, so all of it must be there.
 */
#include "harness/sched/entry/hooks/hooks.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <malloc.h>
#include <string.h>
#include <unistd.h>

/* Names, lifetimes and settings, which matter only to a runtime's own reports and memory. */
#define WITHOUT_EFFECT(name) \
    STAND_IN(void, name, void) {}

WITHOUT_EFFECT(__tsan_check_no_mutexes_held)
WITHOUT_EFFECT(__tsan_external_assign_tag)
WITHOUT_EFFECT(__tsan_external_register_header)
WITHOUT_EFFECT(__tsan_flush_memory)
WITHOUT_EFFECT(__tsan_mutex_create)
WITHOUT_EFFECT(__tsan_mutex_destroy)
WITHOUT_EFFECT(__tsan_set_fiber_name)
WITHOUT_EFFECT(AnnotateBarrierDestroy)
WITHOUT_EFFECT(AnnotateBarrierInit)
WITHOUT_EFFECT(AnnotateEnableRaceDetection)
WITHOUT_EFFECT(AnnotateExpectRace)
WITHOUT_EFFECT(AnnotateFlushExpectedRaces)
WITHOUT_EFFECT(AnnotateFlushState)
WITHOUT_EFFECT(AnnotateIgnoreSyncBegin)
WITHOUT_EFFECT(AnnotateIgnoreSyncEnd)
WITHOUT_EFFECT(AnnotateMemoryIsInitialized)
WITHOUT_EFFECT(AnnotateMemoryIsUninitialized)
WITHOUT_EFFECT(AnnotateMutexIsNotPHB)
WITHOUT_EFFECT(AnnotateMutexIsUsedAsCondVar)
WITHOUT_EFFECT(AnnotateNoOp)
WITHOUT_EFFECT(AnnotatePCQCreate)
WITHOUT_EFFECT(AnnotatePCQDestroy)
WITHOUT_EFFECT(AnnotatePublishMemoryRange)
WITHOUT_EFFECT(AnnotateRWLockCreate)
WITHOUT_EFFECT(AnnotateRWLockCreateStatic)
WITHOUT_EFFECT(AnnotateRWLockDestroy)
WITHOUT_EFFECT(AnnotateThreadName)
WITHOUT_EFFECT(AnnotateTraceMemory)
WITHOUT_EFFECT(AnnotateUnpublishMemoryRange)
WITHOUT_EFFECT(__sanitizer_annotate_contiguous_container)
WITHOUT_EFFECT(__sanitizer_annotate_double_ended_contiguous_container)
WITHOUT_EFFECT(__sanitizer_copy_contiguous_container_annotations)
WITHOUT_EFFECT(__sanitizer_finish_switch_fiber)
WITHOUT_EFFECT(__sanitizer_print_memory_profile)
WITHOUT_EFFECT(__sanitizer_purge_allocator)
WITHOUT_EFFECT(__sanitizer_report_error_summary)
WITHOUT_EFFECT(__sanitizer_sandbox_on_notify)
WITHOUT_EFFECT(__sanitizer_set_death_callback)
WITHOUT_EFFECT(__sanitizer_set_report_fd)
WITHOUT_EFFECT(__sanitizer_set_report_path)
WITHOUT_EFFECT(__sanitizer_start_switch_fiber)

/* The answers of a runtime that has no report, no poisoned memory and no room for more hooks. */
#define ANSWER(type, name, value) \
    STAND_IN(type, name, void) { return value; }

ANSWER(void *, __tsan_get_current_report, NULL)
ANSWER(int, __tsan_get_report_data, 0)
ANSWER(int, __tsan_get_report_loc, 0)
ANSWER(int, __tsan_get_report_mop, 0)
ANSWER(int, __tsan_get_report_mutex, 0)
ANSWER(int, __tsan_get_report_stack, 0)
ANSWER(int, __tsan_get_report_thread, 0)
ANSWER(int, __tsan_get_report_unique_tid, 0)
ANSWER(const char *, __sanitizer_get_report_path, NULL)
ANSWER(int, __sanitizer_verify_contiguous_container, 1)
ANSWER(int, __sanitizer_verify_double_ended_contiguous_container, 1)
ANSWER(void *, __sanitizer_contiguous_container_find_bad_address, NULL)
ANSWER(void *, __sanitizer_double_ended_contiguous_container_find_bad_address, NULL)
ANSWER(int, __sanitizer_install_malloc_and_free_hooks, 0)
ANSWER(double, ValgrindSlowdown, 1.0)

STAND_IN(const char *, ThreadSanitizerQuery, const char *question) {
    return strcmp(question, "pure_happens_before") == 0 ? "1" : "0";
}

STAND_IN(const void *, __tsan_external_register_tag, const char *type_name) { return type_name; }

STAND_IN(int, __sanitizer_acquire_crash_state, void) {
    static atomic_flag taken = ATOMIC_FLAG_INIT;
    return !atomic_flag_test_and_set(&taken);
}

/* The allocator keeps no statistics, and is asked only about its own blocks. */
ANSWER(size_t, __sanitizer_get_current_allocated_bytes, 0)
ANSWER(size_t, __sanitizer_get_free_bytes, 0)
ANSWER(size_t, __sanitizer_get_heap_size, 0)
ANSWER(size_t, __sanitizer_get_unmapped_bytes, 0)

STAND_IN(int, __sanitizer_get_ownership, const void *block) { return block != NULL; }

STAND_IN(size_t, __sanitizer_get_estimated_allocated_size, size_t size) { return size; }

STAND_IN(size_t, __sanitizer_get_allocated_size, void *block) { return malloc_usable_size(block); }

STAND_IN(size_t, __sanitizer_get_allocated_size_fast, void *block) {
    return malloc_usable_size(block);
}

#define UNALIGNED(bits)                                                                 \
    STAND_IN(uint##bits##_t, __sanitizer_unaligned_load##bits, const void *from) {      \
        uint##bits##_t value = 0;                                                       \
        before_access(STEP_READ, from, CALLER);                                         \
        memcpy(&value, from, sizeof value);                                             \
        return value;                                                                   \
    }                                                                                   \
    STAND_IN(void, __sanitizer_unaligned_store##bits, void *to, uint##bits##_t value) { \
        before_access(STEP_WRITE, to, CALLER);                                          \
        memcpy(to, &value, sizeof value);                                               \
    }

UNALIGNED(16)
UNALIGNED(32)
UNALIGNED(64)

STAND_IN(void, __sanitizer_print_stack_trace, void) {
    void *frames[MAX_FRAMES];
    backtrace_symbols_fd(frames, backtrace(frames, MAX_FRAMES), STDERR_FILENO);
}

/* Cuts the text so that two NULs follow it: the symbolizers give a list that ends in "". */
static void copy_name(char *to, size_t room, const char *name) {
    memset(to, 0, room);
    if (name != NULL && room > 2) {
        memcpy(to, name, strnlen(name, room - 2));
    }
}

/* Whatever the format asks for, it gets the symbol's name. */
#define SYMBOLIZER(name)                                                                    \
    STAND_IN(void, name, const void *address, const char *format, char *out, size_t room) { \
        (void)format;                                                                       \
        Dl_info found;                                                                      \
        copy_name(out, room, dladdr(address, &found) != 0 ? found.dli_sname : NULL);        \
    }

SYMBOLIZER(__sanitizer_symbolize_pc)
SYMBOLIZER(__sanitizer_symbolize_global)

STAND_IN(int, __sanitizer_get_module_and_offset_for_pc, const void *address, char *path,
         size_t room, uintptr_t *offset) {
    Dl_info found;
    if (dladdr(address, &found) == 0) {
        return 0;
    }
    if (path != NULL) {
        copy_name(path, room, found.dli_fname);
    }
    if (offset != NULL) {
        *offset = (uintptr_t)address - (uintptr_t)found.dli_fbase;
    }
    return 1;
}
