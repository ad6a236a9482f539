#include "harness/runner/targets/loadable.h"

#include "base/file_limit.h"
#include "base/memory.h"
#include "harness/runner/common/files.h"
#include "harness/runner/common/janitor.h"
#include "harness/runner/common/message.h"
#include "harness/runner/targets/cache.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/statvfs.h>
#include <unistd.h>

static bool is_noexec(const char *path) {
    struct statvfs status;
    return statvfs(path, &status) == 0 && (status.f_flag & ST_NOEXEC) != 0;
}

void require_loadable(const char *path) {
    if (is_noexec(path)) {
        die(STATUS_BAD_INPUT, "%s is on a file system that is mounted noexec. Copy it to another.",
            path);
    }
}

static char *copy_to_scratch(const char *path) {
    char *copy = scratch_path(".so");
    size_t size = 0;
    char *bytes = read_file(path, SIZE_MAX, &size);
    const int file = bytes != NULL ? open(copy, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600) : -1;
    if (file < 0 || !write_all(file, bytes, size) || close(file) != 0) {
        die(STATUS_NO_VERDICT, "cannot copy %s to %s: %s", path, copy, write_error_text(errno));
    }
    free(bytes);
    return copy;
}

char *loadable_product(const char *path) {
    if (!is_noexec(path)) {
        return xstrdup(path);
    }
    char *folder = folder_of(path);
    char *temporary = folder_of(scratch_folder());
    if (!cache_holds(path)) {
        die(STATUS_NO_VERDICT,
            "the target could not be cached and cannot be loaded from %s, which is mounted noexec. "
            "Set TMPDIR to a folder that is not.",
            temporary);
    }
    if (is_noexec(scratch_folder())) {
        die(STATUS_NO_VERDICT,
            "the target cannot be loaded, since the cache %s and the temporary folder %s are both "
            "mounted noexec. Set LASTCALL_CACHE or TMPDIR to a folder that is not.",
            folder, temporary);
    }
    static bool told;
    if (!told) {
        say(NORMAL,
            "the cache %s is mounted noexec, so targets are loaded from copies in %s. Set "
            "LASTCALL_CACHE to another folder to save that.",
            folder, temporary);
        told = true;
    }
    free(temporary);
    free(folder);
    return copy_to_scratch(path);
}
