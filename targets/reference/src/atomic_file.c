#include "no_cancel.h"

#include <lcr/atomic_file.h>
#include <lcr/interrupt.h>

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NAME_ATTEMPTS = 1000, BYTES_PER_CHECKPOINT = 1 << 20 };

struct lcr_atomic_file {
    int folder;     /* held open, so that a change of the working folder does no harm */
    int descriptor; /* of the temporary file; -1 once closed */
    lcr_status failure;
    int failure_errno;
    char temporary[NAME_MAX + 1]; /* empty while there is none to remove */
    const char *name;             /* the last part of `path` */
    char path[];
};

static bool open_folder(lcr_atomic_file *file) {
    char *slash = strrchr(file->path, '/');
    const char *folder = ".";
    file->name = file->path;
    if (slash != NULL) {
        *slash = '\0';
        folder = slash == file->path ? "/" : file->path;
        file->name = slash + 1;
    }
    if (*file->name == '\0') {
        errno = slash == NULL ? ENOENT : EISDIR;
        return false;
    }
    file->folder = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return file->folder >= 0;
}

/* Not mkstemp: its mode 0600 ignores the umask, and a library cannot read the umask safely. */
static bool create_temporary(lcr_atomic_file *file) {
    struct stat old;
    const bool replaces = fstatat(file->folder, file->name, &old, 0) == 0;
    const mode_t mode = replaces ? old.st_mode & ACCESSPERMS : DEFFILEMODE;
    for (unsigned attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        snprintf(file->temporary, sizeof file->temporary, ".%.200s.%ld-%u.tmp", file->name,
                 (long)gettid(), attempt);
        file->descriptor =
            openat(file->folder, file->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (file->descriptor >= 0) {
            /* EPERM is how file systems without permissions answer. */
            return !replaces || fchmod(file->descriptor, mode) == 0 || errno == EPERM;
        }
        if (errno != EEXIST && errno != EINTR) {
            break;
        }
    }
    file->temporary[0] = '\0';
    return false;
}

lcr_status lcr_atomic_file_open(lcr_atomic_file **file, const char *path) {
    *file = NULL;
    const lcr_status status = lcr_checkpoint();
    if (status != LCR_OK) {
        return status;
    }
    const size_t path_size = strlen(path) + 1;
    lcr_atomic_file *made = calloc(1, sizeof *made + path_size);
    if (made == NULL) {
        return LCR_NO_MEMORY;
    }
    made->folder = made->descriptor = -1;
    memcpy(made->path, path, path_size);

    const int cancel_state = no_cancel_begin();
    const bool opened = open_folder(made) && create_temporary(made);
    no_cancel_end(cancel_state);
    if (!opened) {
        lcr_atomic_file_discard(made);
        return LCR_IO_ERROR;
    }
    *file = made;
    return LCR_OK;
}

static lcr_status write_all(int descriptor, const char *bytes, size_t size) {
    lcr_status status = lcr_checkpoint();
    while (status == LCR_OK && size > 0) {
        const ssize_t written =
            write(descriptor, bytes, size < BYTES_PER_CHECKPOINT ? size : BYTES_PER_CHECKPOINT);
        if (written >= 0) {
            bytes += written;
            size -= (size_t)written;
        } else if (errno != EINTR) {
            return LCR_IO_ERROR;
        }
        status = size > 0 ? lcr_checkpoint() : LCR_OK;
    }
    return status;
}

static lcr_status earlier_failure(const lcr_atomic_file *file) {
    errno = file->failure_errno;
    return file->failure;
}

lcr_status lcr_atomic_file_write(lcr_atomic_file *file, const void *bytes, size_t size) {
    if (file->failure != LCR_OK) {
        return earlier_failure(file);
    }
    const int cancel_state = no_cancel_begin();
    file->failure = write_all(file->descriptor, bytes, size);
    file->failure_errno = errno;
    no_cancel_end(cancel_state);
    return file->failure;
}

static bool sync_to_disk(int descriptor) {
    /* EINVAL: this file system has nothing to sync with. */
    return TEMP_FAILURE_RETRY(fsync(descriptor)) == 0 || errno == EINVAL;
}

static lcr_status put_in_place(lcr_atomic_file *file) {
    if (!sync_to_disk(file->descriptor)) {
        return LCR_IO_ERROR;
    }
    const int descriptor = file->descriptor;
    file->descriptor = -1; /* even a close that fails frees the number */
    if (close(descriptor) != 0 && errno != EINTR) {
        return LCR_IO_ERROR;
    }
    const lcr_status status = lcr_checkpoint();
    if (status != LCR_OK) {
        return status;
    }
    if (renameat(file->folder, file->temporary, file->folder, file->name) != 0) {
        return LCR_IO_ERROR;
    }
    file->temporary[0] = '\0';
    return sync_to_disk(file->folder) ? LCR_OK : LCR_IO_ERROR;
}

lcr_status lcr_atomic_file_commit(lcr_atomic_file *file) {
    const int cancel_state = no_cancel_begin();
    const lcr_status status = file->failure == LCR_OK ? put_in_place(file) : earlier_failure(file);
    lcr_atomic_file_discard(file);
    no_cancel_end(cancel_state);
    return status;
}

void lcr_atomic_file_discard(lcr_atomic_file *file) {
    if (file == NULL) {
        return;
    }
    const int error = errno;
    const int cancel_state = no_cancel_begin();
    if (file->descriptor >= 0) {
        close(file->descriptor);
    }
    if (file->temporary[0] != '\0') {
        unlinkat(file->folder, file->temporary, 0);
    }
    if (file->folder >= 0) {
        close(file->folder);
    }
    free(file);
    no_cancel_end(cancel_state);
    errno = error;
}

lcr_status lcr_atomic_file_replace(const char *path, const void *bytes, size_t size) {
    lcr_atomic_file *file = NULL;
    const lcr_status status = lcr_atomic_file_open(&file, path);
    if (status != LCR_OK) {
        return status;
    }
    lcr_atomic_file_write(file, bytes, size); /* the commit reports its failure */
    return lcr_atomic_file_commit(file);
}
