#include "harness/runner/common/digest.h"

#include "base/memory.h"
#include "harness/runner/common/files.h"

#include <inttypes.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

typedef struct known_file {
    const char *path;
    digest content;
} known_file;

static void *known_files; /* a search tree of known_file */

static digest digest_of(const void *bytes, size_t size) {
    const XXH128_hash_t hash = XXH3_128bits(bytes, size);
    return (digest){hash.high64, hash.low64};
}

void digest_add(digest *sum, digest part) {
    const digest pair[] = {*sum, part};
    *sum = digest_of(pair, sizeof pair);
}

void digest_add_text(digest *sum, const char *text) {
    digest_add(sum, digest_of(text, strlen(text)));
}

void digest_add_words(digest *sum, const words *list) {
    digest_add(sum, (digest){0, list->count});
    for (size_t i = 0; i < list->count; i++) {
        digest_add_text(sum, list->items[i]);
    }
}

static int by_path(const void *left, const void *right) {
    return strcmp(((const known_file *)left)->path, ((const known_file *)right)->path);
}

static digest content_of(const char *path) {
    const known_file wanted = {.path = path};
    known_file *const *found = tfind(&wanted, &known_files, by_path);
    if (found != NULL) {
        return (*found)->content;
    }
    size_t size = 0;
    char *bytes = read_file(path, SIZE_MAX, &size);
    const digest content = bytes != NULL ? digest_of(bytes, size) : (digest){0};
    free(bytes);
    known_file *file = xcalloc(1, sizeof *file);
    *file = (known_file){xstrdup(path), content};
    tsearch(file, &known_files, by_path);
    return content;
}

void digest_add_file(digest *sum, const char *path) {
    digest_add_text(sum, path);
    digest_add(sum, content_of(path));
}

char *digest_in_hex(digest sum) {
    return xasprintf("%016" PRIx64 "%016" PRIx64, sum.high, sum.low);
}
