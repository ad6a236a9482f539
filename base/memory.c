#include "base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

void out_of_memory(void) {
    static const struct {
        int resource;
        char option;
    } limits[] = {{RLIMIT_AS, 'v'}, {RLIMIT_DATA, 'd'}};
    fputs("lastcall: out of memory.", stderr);
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        struct rlimit limit;
        if (getrlimit(limits[i].resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
            fprintf(stderr, " 'ulimit -%c' allows %ju KiB; raise it.", limits[i].option,
                    (uintmax_t)limit.rlim_cur / 1024);
        }
    }
    fputc('\n', stderr);
    _exit(3);
}

static void *or_exit(void *memory) {
    if (memory == NULL) {
        out_of_memory();
    }
    return memory;
}

static size_t at_least_one(size_t count) { return count > 0 ? count : 1; }

void *xmalloc(size_t size) { return or_exit(malloc(at_least_one(size))); }

void *xcalloc(size_t count, size_t size) { return or_exit(calloc(at_least_one(count), size)); }

void *xreallocarray(void *items, size_t count, size_t size) {
    return or_exit(reallocarray(items, at_least_one(count), size));
}

char *xstrdup(const char *text) { return or_exit(strdup(text)); }

char *xasprintf(const char *format, ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return or_exit(length < 0 ? NULL : text);
}
