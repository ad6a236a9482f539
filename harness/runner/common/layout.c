#include "harness/runner/common/layout.h"

#include "base/memory.h"
#include "harness/runner/common/files.h"
#include "harness/runner/common/message.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

static char *resolve(const char *folder, const char *relative) {
    char *joined = xasprintf("%s/%s", folder, relative);
    char *path = absolute_path(joined);
    free(joined);
    return path;
}

static layout find_layout(void) {
    layout found = {.executable = realpath("/proc/self/exe", NULL)};
    if (found.executable == NULL) {
        die(STATUS_NO_VERDICT, "cannot find my own files: /proc/self/exe: %s", strerror(errno));
    }
    char *folder = folder_of(found.executable);
    char *marker = resolve(folder, "lastcall-source-folder");
    char *data = read_file(marker, PATH_MAX, NULL);
    if (data != NULL) {
        found.workers = found.libraries = xstrdup(folder);
        found.prebuilt = resolve(folder, "prebuilt");
    } else {
        found.workers = resolve(folder, BIN_TO_LIBEXEC);
        found.libraries = resolve(folder, BIN_TO_LIB);
        data = resolve(folder, BIN_TO_DATA);
    }
    found.headers = resolve(data, "harness/include");
    found.templates = resolve(data, "harness/templates");
    found.targets = resolve(data, "targets");
    if (!is_folder(found.headers)) {
        die(STATUS_NO_VERDICT,
            "%s is missing. Run lastcall where it was built, or install it with 'cmake --install'.",
            found.headers);
    }
    free(data);
    free(marker);
    free(folder);
    return found;
}

const layout *own_layout(void) {
    static layout known;
    if (known.executable == NULL) {
        known = find_layout();
    }
    return &known;
}

const char *own_command(void) {
    const char *executable = own_layout()->executable;
    char *found = find_program("lastcall");
    char *resolved = found != NULL && found[0] == '/' ? realpath(found, NULL) : NULL;
    const bool on_path = resolved != NULL && strcmp(resolved, executable) == 0;
    free(resolved);
    free(found);
    return on_path ? "lastcall" : executable;
}
