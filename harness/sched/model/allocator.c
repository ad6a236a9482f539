#include "harness/sched/model/allocator.h"

#include "harness/sched/model/kernel.h"
#include "harness/sched/watch/heap.h"
#include "harness/sched/watch/reentry.h"

#include <dlfcn.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { JUNK_BYTE = 0xa5, THREAD_RECORD_SIZE = 288 };

/* Larger requests are first put to the real allocator, which knows what the system would refuse. */
#define LARGEST_SURE_BLOCK ((size_t)1 << 28)

/* The sanitizer allocates while it starts, before anything can be looked up. */
extern void *__interceptor_malloc(size_t size) __attribute__((weak));
extern void *__interceptor_calloc(size_t count, size_t size) __attribute__((weak));
extern void *__interceptor_realloc(void *memory, size_t size) __attribute__((weak));
extern void *__interceptor_memalign(size_t alignment, size_t size) __attribute__((weak));
extern void __interceptor_free(void *memory) __attribute__((weak));

typedef struct allocator {
    void *(*malloc)(size_t size);
    void *(*calloc)(size_t count, size_t size);
    void *(*realloc)(void *memory, size_t size);
    void *(*memalign)(size_t alignment, size_t size);
    void (*free)(void *memory);
} allocator;

/* All at the first allocation: any later look-up may free the message of one that failed. */
static const allocator *next_allocator(void) {
    static allocator next;
    if (next.free == NULL) {
        next = (allocator){RAW(malloc), RAW(calloc), RAW(realloc), RAW(memalign), RAW(free)};
    }
    return &next;
}

#define NEXT(name) (__interceptor_##name != NULL ? __interceptor_##name : next_allocator()->name)

static bool is_foreign;
static bool program_has_own;
static _Thread_local bool was_called;
static _Thread_local const void *operator_site;

/* By the names that the whole process uses, which may not lead here. */
static void allocate_and_free(void) {
    void *(*volatile const first_calloc)(size_t, size_t) = calloc;
    void (*volatile const first_free)(void *) = free;
    first_free(first_calloc(1, THREAD_RECORD_SIZE));
}

void allocator_prepare(void) {
    was_called = false;
    allocate_and_free();
    program_has_own = !was_called;
    is_foreign = !sanitizer_is_present() && !is_libc_code((const void *)NEXT(malloc));
    if (is_foreign) {
        modules_note_allocator((const void *)NEXT(malloc));
    }
    if (program_has_own) {
        heap_note_unwatched("the program defines malloc itself, so lastcall cannot see its heap");
    }
}

bool allocator_is_foreign(void) { return is_foreign; }

bool allocates_for(const void *site) { return !program_has_own && thread_in_target(site) != NULL; }

void note_operator_call(const void *site) {
    if (site == NULL || thread_in_target(site) != NULL) {
        operator_site = site;
    }
}

void await_own_allocator(thread *self) {
    if (program_has_own && sched.options.controlled) {
        const call_route route = self->route;
        const step next = self->next;
        self->route.is_quiet = true;
        allocate_and_free();
        self->route = route;
        self->next = next;
    }
}

static void step_in_allocator(thread *self, step_kind kind, const void *memory, const void *site) {
    reentry_note_allocating(true);
    take_step(self, kind, memory, site);
    reentry_note_allocating(false);
}

/* False if a fault makes the allocation fail. */
static bool may_allocate(thread *self, offered_call *call) {
    call->site = operator_site != NULL ? operator_site : call->site;
    operator_site = NULL;
    step_in_allocator(self, STEP_ALLOCATE, NULL, call->site);
    if (sched_offer(call) && call->error != 0) {
        errno = call->error;
        return false;
    }
    return true;
}

static void *allocate_really(call_kind kind, size_t size, size_t alignment) {
    if (kind == CALL_CALLOC) {
        return NEXT(calloc)(1, size);
    }
    return alignment > 0 ? NEXT(memalign)(alignment, size) : NEXT(malloc)(size);
}

static bool system_has_room(size_t size) {
    void *const trial = NEXT(malloc)(size);
    NEXT(free)(trial);
    return trial != NULL;
}

static void *allocate_watched(size_t size, size_t alignment, int fill, const void *site) {
    if (size > LARGEST_SURE_BLOCK && !system_has_room(size)) {
        return NULL;
    }
    void *const memory = heap_allocate(size, alignment, fill, site);
    if (memory == NULL && system_has_room(size + alignment)) {
        stop_without_heap();
    }
    if (memory == NULL) {
        cast_doubt(
            "it ran out of memory, of which lastcall's checking heap takes more than libc's. "
            "Raise the limit, as with 'ulimit -v'");
        errno = ENOMEM;
    }
    return memory;
}

void *allocate(call_kind kind, const char *name, size_t size, size_t alignment, const void *site) {
    was_called = true;
    reentry_check_allocator("allocates");
    thread *const self = thread_in_target(site);
    if (self == NULL) {
        return allocate_really(kind, size, alignment);
    }
    offered_call call = {.kind = kind, .name = name, .site = site, .size = size};
    if (!may_allocate(self, &call)) {
        return NULL;
    }
    const int fill = call.dirty ? JUNK_BYTE : 0;
    if (sched.options.owns_memory && !is_foreign && (alignment & (alignment - 1)) == 0 &&
        alignment <= LARGEST_SURE_BLOCK) {
        return allocate_watched(size, alignment, fill, call.site);
    }
    void *const memory = allocate_really(kind, size, alignment);
    if (memory != NULL && (call.dirty || !sched.options.owns_memory)) {
        memset(memory, fill, size);
    }
    return memory;
}

void release(void *memory, const void *site) {
    site = operator_site != NULL ? operator_site : site;
    operator_site = NULL;
    if (memory != NULL) {
        reentry_check_allocator("frees");
    }
    thread *const self = memory != NULL ? thread_in_target(site) : NULL;
    if (self != NULL) {
        step_in_allocator(self, STEP_FREE, memory, site);
    }
    if (heap_owns(memory)) {
        heap_free(memory, site);
    } else if (self != NULL && is_foreign && sched.options.owns_memory) {
        heap_hold_back(memory, RAW(malloc_usable_size)(memory), NEXT(free), site);
    } else if (self != NULL) {
        detector_enter(site);
        NEXT(free)(memory);
        detector_leave();
    } else {
        NEXT(free)(memory);
    }
}

void *reallocate(void *memory, size_t size, const void *site) {
    if (memory == NULL) {
        return allocate(CALL_REALLOC, "realloc", size, 0, site);
    }
    if (size == 0) {
        release(memory, site);
        return NULL;
    }
    if (!heap_owns(memory)) {
        thread *const self = thread_in_target(site);
        offered_call call = {.kind = CALL_REALLOC, .name = "realloc", .site = site, .size = size};
        return self == NULL || may_allocate(self, &call) ? NEXT(realloc)(memory, size) : NULL;
    }
    void *const moved = allocate(CALL_REALLOC, "realloc", size, 0, site);
    if (moved != NULL) {
        const size_t kept = heap_size_of(memory);
        memcpy(moved, memory, kept < size ? kept : size);
        heap_free(memory, site);
    }
    return moved;
}

size_t usable_size(void *memory) {
    return heap_owns(memory) ? heap_size_of(memory) : REAL(malloc_usable_size)(memory);
}
