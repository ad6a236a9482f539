#include "harness/runner/targets/cache.h"

#include "base/memory.h"
#include "harness/runner/common/files.h"
#include "harness/runner/common/layout.h"
#include "harness/runner/common/message.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* The version of the layout. The name is lastcall's own, since trimming deletes what is in it. */
#define ENTRIES "lastcall-v1"

enum { DEFAULT_LIMIT_MIB = 1024, MAX_LIMIT_MIB = 1 << 30, HOUR = 3600, DAY = 24 * HOUR };

typedef struct entry {
    char *name;
    struct timespec used;
    uint64_t size;
} entry;

static struct {
    bool opened;
    char *folders[CACHE_PLACES]; /* NULL where there is none */
    int lock; /* the own folder; every run holds it shared, and trimming wants it alone */
    uint64_t limit;
    bool grew;
} cache;

static const char *setting(const char *name) {
    const char *value = getenv(name);
    return has_text(value) ? value : NULL;
}

static char *chosen_folder(void) {
    const char *own = setting("LASTCALL_CACHE");
    const char *shared = setting("XDG_CACHE_HOME");
    const char *home = setting("HOME");
    if (own != NULL) {
        return xasprintf("%s/" ENTRIES, own);
    }
    if (shared != NULL && shared[0] == '/') {
        return xasprintf("%s/lastcall/" ENTRIES, shared);
    }
    return home != NULL ? xasprintf("%s/.cache/lastcall/" ENTRIES, home) : NULL;
}

static uint64_t chosen_limit(void) {
    const char *text = setting("LASTCALL_CACHE_MIB");
    if (text == NULL) {
        return (uint64_t)DEFAULT_LIMIT_MIB << 20;
    }
    const uint64_t mib = strtoull(text, NULL, 10);
    if (text[strspn(text, "0123456789")] != '\0' || mib > MAX_LIMIT_MIB) {
        die(STATUS_BAD_INPUT, "LASTCALL_CACHE_MIB is '%s'. Set it to a number, such as %d.", text,
            DEFAULT_LIMIT_MIB);
    }
    return mib << 20;
}

static const char *folder_at(cache_place place) {
    if (!cache.opened) {
        cache.opened = true;
        cache.limit = chosen_limit();
        const char *prebuilt = own_layout()->prebuilt;
        cache.folders[CACHE_PREBUILT] =
            prebuilt != NULL ? xasprintf("%s/" ENTRIES, prebuilt) : NULL;
        char *own = chosen_folder();
        if (own != NULL && make_folders(own)) {
            cache.folders[CACHE_OWN] = absolute_path(own);
            cache.lock = open(own, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
            flock(cache.lock, LOCK_SH);
        }
        free(own);
    }
    return cache.folders[place];
}

static char *entry_path(const char *folder, digest key, const char *suffix) {
    char *name = digest_in_hex(key);
    char *path = xasprintf("%s/%s%s", folder, name, suffix);
    free(name);
    return path;
}

char *cache_find(cache_place place, digest key, const char *suffix) {
    const char *folder = folder_at(place);
    if (folder == NULL) {
        return NULL;
    }
    char *path = entry_path(folder, key, suffix);
    struct stat status;
    /* An empty entry is what a power cut leaves. */
    if (stat(path, &status) != 0 || status.st_size == 0 || access(path, R_OK) != 0) {
        free(path);
        return NULL;
    }
    const char *own = cache.folders[CACHE_OWN];
    if (own != NULL && strcmp(folder, own) == 0 && status.st_mtime < time(NULL) - HOUR) {
        utimensat(AT_FDCWD, path, NULL, 0);
    }
    return path;
}

bool cache_holds(const char *path) { return strstr(path, "/" ENTRIES "/") != NULL; }

/* The file has no name until it is whole, so a kill leaves nothing. */
static bool store_unnamed(const char *folder, const char *path, const char *bytes, size_t size) {
    const int file = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    if (file < 0) {
        return false;
    }
    char *source = xasprintf("/proc/self/fd/%d", file);
    const bool stored = write_all(file, bytes, size) &&
                        linkat(AT_FDCWD, source, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
    free(source);
    close(file);
    return stored;
}

/* Replaces an entry, and serves file systems without O_TMPFILE. Trimming takes what kills leave. */
static bool store_by_rename(const char *path, const char *bytes, size_t size) {
    char *temporary = xasprintf("%s.XXXXXX", path);
    const int file = mkostemp(temporary, O_CLOEXEC);
    bool stored = false;
    if (file >= 0) {
        stored = write_all(file, bytes, size) && fchmod(file, 0644) == 0;
        stored = close(file) == 0 && stored && rename(temporary, path) == 0;
        if (!stored) {
            const int cause = errno;
            unlink(temporary);
            errno = cause;
        }
    }
    free(temporary);
    return stored;
}

char *cache_store(digest key, const char *suffix, const char *bytes, size_t size) {
    const char *folder = folder_at(CACHE_OWN);
    char *path = folder != NULL ? entry_path(folder, key, suffix) : NULL;
    if (path != NULL &&
        (store_unnamed(folder, path, bytes, size) || store_by_rename(path, bytes, size))) {
        cache.grew = true;
        return path;
    }
    static bool told;
    if (!told) {
        say(NORMAL, "cannot write the compile cache, so the next run will compile again. "
                    "Set LASTCALL_CACHE to a folder that you can write.");
        told = true;
    }
    free(path);
    return NULL;
}

static int newest_first(const void *left, const void *right) {
    const struct timespec one = ((const entry *)left)->used;
    const struct timespec other = ((const entry *)right)->used;
    if (one.tv_sec != other.tv_sec) {
        return one.tv_sec < other.tv_sec ? 1 : -1;
    }
    return (one.tv_nsec < other.tv_nsec) - (one.tv_nsec > other.tv_nsec);
}

static entry *list_entries(DIR *folder, size_t *count) {
    entry *entries = xcalloc(1, sizeof *entries);
    for (const struct dirent *item = readdir(folder); item != NULL; item = readdir(folder)) {
        struct stat status;
        if (fstatat(dirfd(folder), item->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
            S_ISREG(status.st_mode)) {
            entries = xreallocarray(entries, *count + 1, sizeof *entries);
            entries[(*count)++] =
                (entry){xstrdup(item->d_name), status.st_mtim, (uint64_t)status.st_size};
        }
    }
    qsort(entries, *count, sizeof *entries, newest_first);
    return entries;
}

void cache_trim(void) {
    DIR *folder = cache.grew ? opendir(cache.folders[CACHE_OWN]) : NULL;
    if (folder == NULL) {
        return;
    }
    /* Another run may be about to load any entry that was used lately. */
    const bool alone = flock(cache.lock, LOCK_EX | LOCK_NB) == 0;
    size_t count = 0;
    entry *entries = list_entries(folder, &count);
    uint64_t total = 0;
    for (size_t i = 0; i < count; i++) {
        total += entries[i].size;
        if (total > cache.limit && (alone || entries[i].used.tv_sec < time(NULL) - DAY)) {
            unlinkat(dirfd(folder), entries[i].name, 0);
        }
        free(entries[i].name);
    }
    free(entries);
    closedir(folder);
    flock(cache.lock, LOCK_UN);
}
