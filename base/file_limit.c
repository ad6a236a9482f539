#include "base/file_limit.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>

uint64_t file_size_limit(void) {
    struct rlimit limit;
    return getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY ? limit.rlim_cur
                                                                                   : UINT64_MAX;
}

const char *write_error_text(int error) {
    static char text[128];
    const uint64_t limit = file_size_limit();
    if (error != EFBIG || limit == UINT64_MAX) {
        return strerror(error);
    }
    snprintf(text, sizeof text,
             "the file size limit of %" PRIu64 " bytes is too low; raise it with 'ulimit -f'",
             limit);
    return text;
}
