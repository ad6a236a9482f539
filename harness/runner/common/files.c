#include "harness/runner/common/files.h"

#include "base/memory.h"
#include "base/path.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

char *read_descriptor(int descriptor, size_t limit, size_t *size) {
    struct stat status;
    if (fstat(descriptor, &status) != 0) {
        return NULL;
    }
    const size_t wanted = (size_t)status.st_size < limit ? (size_t)status.st_size : limit;
    char *bytes = xreallocarray(NULL, wanted + 1, 1);
    size_t have = 0;
    while (have < wanted) {
        const ssize_t got = pread(descriptor, bytes + have, wanted - have, (off_t)have);
        if (got == 0) {
            break;
        }
        if (got < 0 && errno != EINTR) {
            free(bytes);
            return NULL;
        }
        have += got > 0 ? (size_t)got : 0;
    }
    bytes[have] = '\0';
    if (size != NULL) {
        *size = have;
    }
    return bytes;
}

char *read_file(const char *path, size_t limit, size_t *size) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0) {
        return NULL;
    }
    char *bytes = read_descriptor(descriptor, limit, size);
    const int cause = errno;
    close(descriptor);
    errno = cause;
    return bytes;
}

bool file_mentions(const char *path, const char *text) {
    size_t size = 0;
    char *bytes = read_file(path, SIZE_MAX, &size);
    const bool found = bytes != NULL && memmem(bytes, size, text, strlen(text)) != NULL;
    free(bytes);
    return found;
}

bool write_all(int descriptor, const char *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        const ssize_t wrote = write(descriptor, bytes + done, size - done);
        if (wrote < 0 && errno != EINTR) {
            return false;
        }
        done += wrote > 0 ? (size_t)wrote : 0;
    }
    return true;
}

bool is_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool make_folders(const char *path) {
    char *partial = xasprintf("%s/", path);
    for (char *slash = strchr(partial + 1, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        const bool there = mkdir(partial, 0777) == 0 || errno == EEXIST || is_folder(partial);
        *slash = '/';
        if (!there) {
            break;
        }
    }
    free(partial);
    return is_folder(path);
}

char *folder_of(const char *path) {
    const char *slash = strrchr(path, '/');
    if (slash == NULL) {
        return xstrdup(".");
    }
    return xasprintf("%.*s", slash == path ? 1 : (int)(slash - path), path);
}

static char *join_path(const char *folder, const char *name) {
    return xasprintf("%s/%s", strcmp(folder, "/") == 0 ? "" : folder, name);
}

char *absolute_path(const char *path) {
    char *resolved = is_folder(path) ? realpath(path, NULL) : NULL;
    if (resolved != NULL) {
        return resolved;
    }
    char *folder = folder_of(path);
    resolved = realpath(folder, NULL);
    free(folder);
    const char *rest = resolved != NULL ? base_name(path) : path;
    if (resolved == NULL && path[0] != '/') {
        resolved = getcwd(NULL, 0);
    }
    char *whole = resolved != NULL ? join_path(resolved, rest) : xstrdup(path);
    free(resolved);
    return whole;
}

static bool is_program(const char *path) { return is_file(path) && access(path, X_OK) == 0; }

char *find_program(const char *name) {
    if (strchr(name, '/') != NULL) {
        return is_program(name) ? xstrdup(name) : NULL;
    }
    const char *search = getenv("PATH");
    for (const char *at = search != NULL ? search : "/usr/local/bin:/usr/bin:/bin";; at++) {
        const int length = (int)strcspn(at, ":");
        char *path = xasprintf("%.*s%s/%s", length, at, length == 0 ? "." : "", name);
        if (is_program(path)) {
            return path;
        }
        free(path);
        at += length;
        if (*at == '\0') {
            return NULL;
        }
    }
}
