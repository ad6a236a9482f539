#include "reports/text/input.h"

#include "reports/text/text.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Returns 0 or an errno value, EFBIG if there is more than `limit`. */
static int read_up_to(int descriptor, size_t limit, input *out) {
    struct stat status;
    if (fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) &&
        (uintmax_t)status.st_size > limit) {
        return EFBIG;
    }
    for (size_t room = 0; out->size <= limit;) {
        if (out->size == room) {
            room = room < limit / 2 ? room * 2 + BUFSIZ : limit + 1;
            out->bytes = xreallocarray(out->bytes, room + 1, 1);
        }
        const ssize_t got = read(descriptor, out->bytes + out->size, room - out->size);
        if (got < 0) {
            return errno;
        }
        out->size += (size_t)got;
        out->bytes[out->size] = '\0';
        if (got == 0) {
            return 0;
        }
    }
    return EFBIG;
}

bool input_read(const char *path, const char *what, unsigned max_mib, input *out, char **error) {
    *out = (input){0};
    const int descriptor =
        same_text(path, "-") ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    int cause = errno;
    if (descriptor >= 0) {
        cause = read_up_to(descriptor, (size_t)max_mib << 20, out);
        close(descriptor);
        if (cause == 0) {
            return true;
        }
    }
    text_replace(&out->bytes, NULL);
    if (cause == EFBIG) {
        return fail_with(error, "%s: larger than the limit of %u MiB for a %s", path, max_mib,
                         what);
    }
    return fail_with(error, "cannot read the %s %s: %s", what, path, strerror(cause));
}

typedef struct encoding {
    const char *name;
    const char *mark;
    size_t mark_size;
    const char *ascii; /* the bytes of an ASCII character, `a` being the one that is not zero */
} encoding;

/* UTF-32 comes first, since its little-endian mark begins with that of UTF-16. */
static const encoding wide_encodings[] = {
    {"UTF-32LE", "\xff\xfe\0\0", 4, "a000"},
    {"UTF-32BE", "\0\0\xfe\xff", 4, "000a"},
    {"UTF-16LE", "\xff\xfe", 2, "a0"},
    {"UTF-16BE", "\xfe\xff", 2, "0a"},
};

static bool begins_as(const encoding *candidate, const char *bytes, size_t size) {
    if (size < candidate->mark_size) {
        return false;
    }
    bool is_ascii = true;
    for (size_t i = 0; i < candidate->mark_size; i++) {
        is_ascii = is_ascii && (bytes[i] == '\0') == (candidate->ascii[i] == '0');
    }
    return is_ascii || memcmp(bytes, candidate->mark, candidate->mark_size) == 0;
}

static bool convert(const char *name, const encoding *from, const char *bytes, size_t size,
                    input *out, char **error) {
    iconv_t converter = iconv_open("UTF-8", from->name);
    if (converter == (iconv_t)-1) {
        return fail_with(error, "%s: this system cannot read %s; save it as UTF-8", name,
                         from->name);
    }
    size_t room = size * 2;
    char *converted = xcalloc(room + 1, 1);
    char *source = (char *)bytes;
    char *end = converted;
    const bool whole = iconv(converter, &source, &size, &end, &room) != (size_t)-1;
    iconv_close(converter);
    if (whole) {
        *out = (input){converted, (size_t)(end - converted)};
        return true;
    }
    size_t line = 1;
    for (const char *each = converted; each < end; each++) {
        line += *each == '\n';
    }
    free(converted);
    return fail_with(error, "%s:%zu: not valid %s; save the file as UTF-8", name, line, from->name);
}

bool input_decode(const char *name, const char *bytes, size_t size, input *out, char **error) {
    static const char mark[] = "\xef\xbb\xbf";
    *out = (input){0};
    for (size_t i = 0; i < COUNT_OF(wide_encodings) && out->bytes == NULL; i++) {
        if (begins_as(&wide_encodings[i], bytes, size) &&
            !convert(name, &wide_encodings[i], bytes, size, out, error)) {
            return false;
        }
    }
    if (out->bytes == NULL) {
        *out = (input){memcpy(xcalloc(size + 1, 1), bytes, size), size};
    }
    if (starts_with(out->bytes, mark)) {
        out->size -= strlen(mark);
        memmove(out->bytes, out->bytes + strlen(mark), out->size + 1);
    }
    return true;
}
