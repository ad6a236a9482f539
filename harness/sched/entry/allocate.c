/* malloc and its kin. The target's own calls get the scheduler's heap; the rest get the real one.
 */
#include "harness/sched/entry/interpose.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>

enum { JUNK_BYTE = 0xa5 };

/* Looking a symbol up allocates, so these are bound by the linker. */
extern void *__libc_malloc(size_t size);
extern void *__libc_calloc(size_t count, size_t size);
extern void *__libc_realloc(void *memory, size_t size);
extern void *__libc_memalign(size_t alignment, size_t size);
extern void __libc_free(void *memory);
extern void *__interceptor_malloc(size_t size) __attribute__((weak));
extern void *__interceptor_calloc(size_t count, size_t size) __attribute__((weak));
extern void *__interceptor_realloc(void *memory, size_t size) __attribute__((weak));
extern void *__interceptor_memalign(size_t alignment, size_t size) __attribute__((weak));
extern void __interceptor_free(void *memory) __attribute__((weak));

#define NEXT(name) (__interceptor_##name != NULL ? __interceptor_##name : __libc_##name)

/* operator new calls malloc, and this says for whom. */
static _Thread_local const void *site_of_new;

static thread *target_caller(const void *site) {
    return is_target_code(site) ? managed_thread() : NULL;
}

/* False if a fault makes the allocation fail. */
static bool may_allocate(thread *self, offered_call *call) {
    call->site = site_of_new != NULL ? site_of_new : call->site;
    site_of_new = NULL;
    take_step(self, STEP_ALLOCATE, NULL, call->site);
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

static void *allocate(call_kind kind, const char *name, size_t size, size_t alignment,
                      const void *site) {
    thread *const self = target_caller(site);
    if (self == NULL) {
        return allocate_really(kind, size, alignment);
    }
    offered_call call = {.kind = kind, .name = name, .site = site, .size = size};
    if (!may_allocate(self, &call)) {
        return NULL;
    }
    const int fill = call.dirty ? JUNK_BYTE : 0;
    void *memory = heap_allocate(size, alignment, fill, call.site);
    if (memory == NULL) {
        memory = allocate_really(kind, size, alignment);
        if (memory != NULL && !sched.options.owns_memory) {
            memset(memory, fill, size);
        }
    }
    return memory;
}

static void release(void *memory, const void *site) {
    thread *const self = memory != NULL ? target_caller(site) : NULL;
    if (self != NULL) {
        take_step(self, STEP_FREE, memory, site);
    }
    if (heap_owns(memory)) {
        heap_free(memory, site);
    } else if (self != NULL) {
        detector_enter(site);
        NEXT(free)(memory);
        detector_leave();
    } else {
        NEXT(free)(memory);
    }
}

static void *reallocate(void *memory, size_t size, const void *site) {
    if (memory == NULL) {
        return allocate(CALL_REALLOC, "realloc", size, 0, site);
    }
    if (size == 0) {
        release(memory, site);
        return NULL;
    }
    if (!heap_owns(memory)) {
        thread *const self = target_caller(site);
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

static void *too_large(void) {
    errno = ENOMEM;
    return NULL;
}

INTERPOSE void *malloc(size_t size) { return allocate(CALL_MALLOC, "malloc", size, 0, CALLER); }

INTERPOSE void *calloc(size_t count, size_t size) {
    size_t total = 0;
    return __builtin_mul_overflow(count, size, &total)
               ? too_large()
               : allocate(CALL_CALLOC, "calloc", total, 0, CALLER);
}

INTERPOSE void *realloc(void *memory, size_t size) { return reallocate(memory, size, CALLER); }

INTERPOSE void *reallocarray(void *memory, size_t count, size_t size) {
    size_t total = 0;
    return __builtin_mul_overflow(count, size, &total) ? too_large()
                                                       : reallocate(memory, total, CALLER);
}

INTERPOSE void free(void *memory) { release(memory, CALLER); }

INTERPOSE void *aligned_alloc(size_t alignment, size_t size) {
    return allocate(CALL_MALLOC, "aligned_alloc", size, alignment, CALLER);
}

INTERPOSE void *memalign(size_t alignment, size_t size) {
    return allocate(CALL_MALLOC, "memalign", size, alignment, CALLER);
}

INTERPOSE int posix_memalign(void **memory, size_t alignment, size_t size) {
    if (alignment < sizeof(void *) || (alignment & (alignment - 1)) != 0) {
        return EINVAL;
    }
    void *const allocated = allocate(CALL_MALLOC, "posix_memalign", size, alignment, CALLER);
    if (allocated == NULL) {
        return ENOMEM;
    }
    *memory = allocated;
    return 0;
}

INTERPOSE size_t malloc_usable_size(void *memory) {
    return heap_owns(memory) ? heap_size_of(memory) : REAL(malloc_usable_size)(memory);
}

static char *copy_text(const char *text, size_t length, const void *site) {
    char *const copy = allocate(CALL_MALLOC, "strdup", length + 1, 0, site);
    if (copy != NULL) {
        memcpy(copy, text, length);
        copy[length] = '\0';
    }
    return copy;
}

INTERPOSE char *strdup(const char *text) { return copy_text(text, strlen(text), CALLER); }

INTERPOSE char *strndup(const char *text, size_t most) {
    return copy_text(text, strnlen(text, most), CALLER);
}

#if SIZE_MAX == UINT64_MAX
/* operator new(size_t). The sanitizer's own stays out, since it would not call malloc. */
void *_Znwm(size_t size);
INTERPOSE void *_Znwm(size_t size) {
    site_of_new = managed_thread() != NULL && is_target_code(CALLER) ? CALLER : NULL;
    return RAW(_Znwm)(size);
}
#endif
