#include "reports/text/atomic_file.h"

#include "base/file_limit.h"
#include "reports/text/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The static functions that return int return 0 or an errno value, unless they say otherwise. */

enum { MAX_LINKS = 40, MAX_NAME_ATTEMPTS = 100 };

typedef struct destination {
    char *path;     /* with symbolic links followed */
    int descriptor; /* the open one that the path names, or -1 */
    bool exists;
    struct stat status;
} destination;

/* Returns the descriptor that a path such as /dev/fd/3 names, or -1. */
static int named_descriptor(const char *path) {
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    if (same_text(path, "-") || same_text(path, "/dev/stdout")) {
        return STDOUT_FILENO;
    }
    if (same_text(path, "/dev/stderr")) {
        return STDERR_FILENO;
    }
    for (size_t i = 0; i < COUNT_OF(folders); i++) {
        if (starts_with(path, folders[i])) {
            const char *digits = path + strlen(folders[i]);
            char *end = NULL;
            const long number = strtol(digits, &end, 10);
            return end > digits && *end == '\0' && number >= 0 && number <= INT_MAX ? (int)number
                                                                                    : -1;
        }
    }
    return -1;
}

bool path_is_stdout(const char *path) { return named_descriptor(path) == STDOUT_FILENO; }

static char *beside(const char *path, const char *name) {
    const char *slash = strrchr(path, '/');
    return slash == NULL ? xasprintf("./%s", name)
                         : xasprintf("%.*s/%s", (int)(slash - path), path, name);
}

/* Follows links by hand, since the last one may lead to a file that is not there yet. */
static int resolve(const char *path, destination *to) {
    *to = (destination){.path = xstrdup(path)};
    for (unsigned links = 0; links < MAX_LINKS; links++) {
        to->descriptor = named_descriptor(to->path);
        if (to->descriptor >= 0) {
            return 0;
        }
        to->exists = stat(to->path, &to->status) == 0;
        if (!to->exists && (errno != ENOENT || path[0] == '\0')) {
            return errno;
        }
        if (to->exists && !S_ISREG(to->status.st_mode)) {
            return S_ISDIR(to->status.st_mode) ? EISDIR : 0;
        }
        char link[PATH_MAX] = {0};
        if (readlink(to->path, link, sizeof link - 1) < 0) {
            return 0;
        }
        text_replace(&to->path, link[0] == '/' ? xstrdup(link) : beside(to->path, link));
    }
    return ELOOP;
}

static bool is_replaceable(const destination *to) {
    return to->descriptor < 0 && (!to->exists || S_ISREG(to->status.st_mode));
}

static int check_permission(const destination *to) {
    if (to->descriptor >= 0) {
        const int flags = fcntl(to->descriptor, F_GETFL);
        return flags < 0 || (flags & O_ACCMODE) == O_RDONLY ? EBADF : 0;
    }
    if (to->exists && access(to->path, W_OK) != 0) {
        return errno;
    }
    char *folder = beside(to->path, ".");
    const int cause = is_replaceable(to) && access(folder, W_OK | X_OK) != 0 ? errno : 0;
    free(folder);
    return cause;
}

static int write_all(int descriptor, const char *bytes, size_t size) {
    while (size > 0) {
        const ssize_t written = write(descriptor, bytes, size);
        if (written >= 0) {
            bytes += written;
            size -= (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

static int close_after(int descriptor, int cause) {
    return close(descriptor) != 0 && cause == 0 ? errno : cause;
}

static int write_in_place(const destination *to, const char *bytes, size_t size) {
    if (to->descriptor >= 0) {
        fflush(stdout);
        return write_all(to->descriptor, bytes, size);
    }
    const int descriptor = open(to->path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    return descriptor < 0 ? errno : close_after(descriptor, write_all(descriptor, bytes, size));
}

static int fill(int descriptor, const destination *to, const char *bytes, size_t size) {
    if (to->exists) {
        /* Only root can give a file away, and some file systems have no modes; neither matters. */
        const int ignored = fchown(descriptor, to->status.st_uid, to->status.st_gid);
        (void)ignored;
        fchmod(descriptor, to->status.st_mode & ACCESSPERMS);
    }
    const int cause = write_all(descriptor, bytes, size);
    return cause == 0 && fsync(descriptor) != 0 && errno != EINVAL ? errno : cause;
}

/* The file has no name until it is whole, so even SIGKILL leaves no part of it behind. */
static bool draft_unnamed(const destination *to, const char *draft, const char *bytes,
                          size_t size) {
    char *folder = beside(to->path, ".");
    const int descriptor = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, DEFFILEMODE);
    free(folder);
    if (descriptor < 0) {
        return false;
    }
    char *self = xasprintf("/proc/self/fd/%d", descriptor);
    const bool drafted = fill(descriptor, to, bytes, size) == 0 &&
                         linkat(AT_FDCWD, self, AT_FDCWD, draft, AT_SYMLINK_FOLLOW) == 0;
    free(self);
    close(descriptor);
    return drafted;
}

static int draft_named(const destination *to, const char *draft, const char *bytes, size_t size) {
    const int descriptor = open(draft, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, DEFFILEMODE);
    if (descriptor < 0) {
        return errno;
    }
    const int cause = close_after(descriptor, fill(descriptor, to, bytes, size));
    if (cause != 0) {
        unlink(draft);
    }
    return cause;
}

static int replace(const destination *to, const char *bytes, size_t size) {
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    sigdelset(&all, SIGXFSZ); /* if blocked it would stay pending, though ignored */
    sigprocmask(SIG_BLOCK, &all, &before);
    int cause = EEXIST;
    for (unsigned attempt = 0; cause == EEXIST && attempt < MAX_NAME_ATTEMPTS; attempt++) {
        char name[64];
        snprintf(name, sizeof name, ".lastcall-%jd-%u.tmp", (intmax_t)getpid(), attempt);
        char *draft = beside(to->path, name);
        cause = draft_unnamed(to, draft, bytes, size) ? 0 : draft_named(to, draft, bytes, size);
        if (cause == 0 && rename(draft, to->path) != 0) {
            cause = errno;
            unlink(draft);
        }
        free(draft);
    }
    sigprocmask(SIG_SETMASK, &before, NULL);
    return cause;
}

/* A closed pipe or a file-size limit must be an error, not the end of the process. */
static int write_without_signals(const destination *to, const char *bytes, size_t size) {
    const struct sigaction ignore = {.sa_handler = SIG_IGN};
    struct sigaction on_pipe;
    struct sigaction on_limit;
    sigaction(SIGPIPE, &ignore, &on_pipe);
    sigaction(SIGXFSZ, &ignore, &on_limit);
    const int cause =
        is_replaceable(to) ? replace(to, bytes, size) : write_in_place(to, bytes, size);
    sigaction(SIGPIPE, &on_pipe, NULL);
    sigaction(SIGXFSZ, &on_limit, NULL);
    return cause;
}

static int prepare(const char *path, destination *to) {
    const int cause = resolve(path, to);
    return cause != 0 ? cause : check_permission(to);
}

static bool conclude(const char *path, destination *to, int cause, char **error) {
    free(to->path);
    return cause == 0 || fail_with(error, "cannot write %s: %s%s", path, write_error_text(cause),
                                   cause == ENOENT ? "; create its folder first" : "");
}

bool atomic_can_write(const char *path, char **error) {
    destination to;
    const int cause = prepare(path, &to);
    return conclude(path, &to, cause, error);
}

bool atomic_write(const char *path, const char *bytes, size_t size, char **error) {
    destination to;
    int cause = prepare(path, &to);
    if (cause == 0) {
        cause = write_without_signals(&to, bytes, size);
    }
    return conclude(path, &to, cause, error);
}
