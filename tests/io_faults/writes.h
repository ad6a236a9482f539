/* Writes a file in several ways, and tells all that the caller can see of the outcome. */
#ifndef TESTS_IO_FAULTS_WRITES_H
#define TESTS_IO_FAULTS_WRITES_H

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>
#include <wchar.h>

/* Each way starts with one write of this many bytes. */
enum { FIRST_WRITE = 10, STORY_SIZE = 256 };
#define TEN_BYTES "0123456789"

typedef enum way {
    BY_WRITE,
    BY_PWRITE,
    BY_WRITEV,
    BY_STDIO,
    BY_UNBUFFERED_STDIO,
    BY_WIDE_STDIO,
    WAYS
} way;

/* A size limit says EFBIG where a full disk says ENOSPC, and is alike in all else. */
static inline void tell(char *story, const char *what, long result) {
    const char *error = errno == ENOSPC || errno == EFBIG ? " no room" : errno == 0 ? "" : " other";
    const size_t used = strlen(story);
    snprintf(story + used, STORY_SIZE - used, " %s=%ld%s;", what, result, error);
    errno = 0;
}

static inline void use_descriptor(char *story, const char *path, way chosen) {
    const int file = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0600);
    if (file < 0) {
        return;
    }
    off_t offset = 0;
    for (int i = 0; i < 3; i++) {
        const struct iovec whole = {(void *)TEN_BYTES, FIRST_WRITE};
        const ssize_t count = chosen == BY_PWRITE   ? pwrite(file, TEN_BYTES, FIRST_WRITE, offset)
                              : chosen == BY_WRITEV ? writev(file, &whole, 1)
                                                    : write(file, TEN_BYTES, FIRST_WRITE);
        tell(story, "write", count);
        offset += count > 0 ? count : 0;
    }
    tell(story, "size", lseek(file, 0, SEEK_END));
    close(file);
}

static inline void use_stream(char *story, const char *path, way chosen) {
    FILE *stream = fopen(path, "w");
    if (stream == NULL) {
        return;
    }
    setvbuf(stream, NULL, chosen == BY_STDIO ? _IOFBF : _IONBF, 0);
    errno = 0;
    tell(story, "fwrite", (long)fwrite(TEN_BYTES, 1, FIRST_WRITE, stream));
    tell(story, "fflush", fflush(stream));
    tell(story, "ferror", ferror(stream));
    clearerr(stream);
    tell(story, "fprintf", fprintf(stream, "%d", 42));
    tell(story, "fseek", fseek(stream, 0, SEEK_END));
    tell(story, "putc", putc('x', stream));
    tell(story, "size", lseek(fileno(stream), 0, SEEK_END));
    const int closed = fclose(stream);
    if (chosen == BY_STDIO) {
        tell(story, "fclose", closed);
    }
}

static inline void use_wide_stream(char *story, const char *path, way chosen) {
    (void)chosen;
    FILE *stream = fopen(path, "w");
    if (stream == NULL) {
        return;
    }
    errno = 0;
    tell(story, "fwprintf", fwprintf(stream, L"%s", TEN_BYTES));
    tell(story, "fflush", fflush(stream));
    tell(story, "ferror", ferror(stream));
    tell(story, "size", lseek(fileno(stream), 0, SEEK_END));
    fclose(stream);
}

static inline void write_and_tell(char *story, const char *path, way chosen) {
    snprintf(story, STORY_SIZE, "way %d:", (int)chosen);
    errno = 0;
    (chosen < BY_STDIO         ? use_descriptor
     : chosen == BY_WIDE_STDIO ? use_wide_stream
                               : use_stream)(story, path, chosen);
}

#endif
