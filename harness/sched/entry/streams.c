/* C++ file streams open and close through these too. */
#include "harness/sched/model/io/streams.h"
#include "harness/sched/entry/entry.h"

#define STREAM_CALLS(bits)                                                            \
    INTERPOSE FILE *fopen##bits(const char *path, const char *mode) {                 \
        return may_open_stream("fopen", path, mode, CALLER)                           \
                   ? note_opened_stream(REAL(fopen##bits)(path, mode), CALLER)        \
                   : NULL;                                                            \
    }                                                                                 \
    INTERPOSE FILE *freopen##bits(const char *path, const char *mode, FILE *stream) { \
        return expose_to_faults(REAL(freopen##bits)(path, mode, stream), CALLER);     \
    }                                                                                 \
    INTERPOSE FILE *tmpfile##bits(void) {                                             \
        return may_open_stream("tmpfile", NULL, "w", CALLER)                          \
                   ? note_opened_stream(REAL(tmpfile##bits)(), CALLER)                \
                   : NULL;                                                            \
    }

STREAM_CALLS()
STREAM_CALLS(64)

INTERPOSE FILE *fdopen(int descriptor, const char *mode) {
    return expose_to_faults(REAL(fdopen)(descriptor, mode), CALLER);
}

INTERPOSE int fflush(FILE *stream) { return flush_stream(stream, false, CALLER); }

INTERPOSE int fclose(FILE *stream) { return flush_stream(stream, true, CALLER); }

INTERPOSE int vdprintf(int descriptor, const char *format, va_list arguments) {
    return print_to_descriptor(descriptor, format, arguments, CALLER);
}

INTERPOSE int dprintf(int descriptor, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = print_to_descriptor(descriptor, format, arguments, CALLER);
    va_end(arguments);
    return length;
}

/* The fortified forms, which differ only in refusing %n in a format that can be written to. */
PRINTF_LIKE(3, 0)
INTERPOSE_UNDECLARED(int, __vdprintf_chk, int descriptor, int level, const char *format,
                     va_list arguments) {
    (void)level;
    return print_to_descriptor(descriptor, format, arguments, CALLER);
}

PRINTF_LIKE(3, 4)
INTERPOSE_UNDECLARED(int, __dprintf_chk, int descriptor, int level, const char *format, ...) {
    (void)level;
    va_list arguments;
    va_start(arguments, format);
    const int length = print_to_descriptor(descriptor, format, arguments, CALLER);
    va_end(arguments);
    return length;
}
