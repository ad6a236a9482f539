/* 128-bit digests, which name the entries of the compile cache. */
#ifndef HARNESS_RUNNER_COMMON_DIGEST_H
#define HARNESS_RUNNER_COMMON_DIGEST_H

#include "harness/runner/common/words.h"

#include <stdint.h>

typedef struct digest {
    uint64_t high;
    uint64_t low;
} digest;

/* These fold more into a digest, which starts zeroed. */
void digest_add(digest *sum, digest part);
void digest_add_text(digest *sum, const char *text);
void digest_add_words(digest *sum, const words *list);
/* Adds the path and the content, or that there is no such file. Each file is read only once. */
void digest_add_file(digest *sum, const char *path);

/* The caller frees it. */
char *digest_in_hex(digest sum);

#endif
