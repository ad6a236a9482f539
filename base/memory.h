/* Allocation for lastcall's own use. Running out ends the process with exit status 3. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include "base/macros.h"

#include <stddef.h>

#define NEVER_NULL __attribute__((returns_nonnull, warn_unused_result))

_Noreturn void out_of_memory(void);

void *xmalloc(size_t size) NEVER_NULL;
void *xcalloc(size_t count, size_t size) NEVER_NULL;
void *xreallocarray(void *items, size_t count, size_t size) NEVER_NULL;
char *xstrdup(const char *text) NEVER_NULL;
char *xasprintf(const char *format, ...) PRINTF_LIKE(1, 2) NEVER_NULL;

#endif
