#include "harness/sched/entry/entry.h"
#include "harness/sched/model/allocator.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>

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
    if (__builtin_mul_overflow(count, size, &total)) {
        return too_large();
    }
    return allocates_for(CALLER) ? reallocate(memory, total, CALLER) : realloc(memory, total);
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

INTERPOSE size_t malloc_usable_size(void *memory) { return usable_size(memory); }

static char *copy_text(const char *text, size_t length, const void *site) {
    char *const copy = allocates_for(site) ? allocate(CALL_MALLOC, "strdup", length + 1, 0, site)
                                           : malloc(length + 1);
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
INTERPOSE_UNDECLARED(void *, _Znwm, size_t size) {
    note_operator_call(CALLER);
    void *const memory = RAW(_Znwm)(size);
    note_operator_call(NULL);
    return memory;
}

/* operator delete and delete[], plain and sized. Another allocator's would not call free. */
#define DELETE(name, arguments, ...)                \
    INTERPOSE_UNDECLARED(void, name, __VA_ARGS__) { \
        if (allocator_is_foreign()) {               \
            release(memory, CALLER);                \
        } else {                                    \
            note_operator_call(CALLER);             \
            RAW(name) arguments;                    \
            note_operator_call(NULL);               \
        }                                           \
    }

DELETE(_ZdlPv, (memory), void *memory)
DELETE(_ZdaPv, (memory), void *memory)
DELETE(_ZdlPvm, (memory, size), void *memory, size_t size)
DELETE(_ZdaPvm, (memory, size), void *memory, size_t size)
#endif
