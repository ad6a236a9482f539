#include "harness/worker/programs/layout.h"

#include "base/memory.h"
#include "base/path.h"
#include "harness/worker/symbols.h"

#include <dirent.h>
#include <elf.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MIB = 1 << 20, MOST_LINKS_ABOVE = 2000 };

/* Each job makes the copies, and looks at each of them after each run. */
typedef struct allowance {
    int64_t entries;
    int64_t bytes;
    int64_t looks; /* which a folder that does not fit has used up all the same */
    bool copies_programs;
} allowance;

static const allowance for_named = {5000, INT64_C(256) * MIB, 20000, true};
static const allowance for_the_rest = {500, INT64_C(32) * MIB, 5000, false};

static bool programs_can_run;

static int compare_entries(const void *left, const void *right) {
    return strcmp(((const entry *)left)->path, ((const entry *)right)->path);
}

entry *child_at(const entry *folder, const char *path) {
    return folder->count > 0 ? bsearch(&(entry){.path = (char *)path}, folder->children,
                                       folder->count, sizeof(entry), compare_entries)
                             : NULL;
}

static void add_child(entry *folder, const char *name, size_t length) {
    if ((folder->count & (folder->count + 1)) == 0) {
        folder->children = xreallocarray(folder->children, 2 * folder->count + 1, sizeof(entry));
    }
    folder->children[folder->count++] =
        (entry){.path = xasprintf("%s/%.*s", folder->path, (int)length, name)};
}

static void sort_children(entry *folder) {
    if (folder->count > 0) {
        qsort(folder->children, folder->count, sizeof(entry), compare_entries);
    }
}

/* False unless all of its entries were listed. */
static bool open_up(entry *folder, size_t most) {
    folder->form = ENTRY_FOLDER;
    DIR *const listing = opendir(folder->path[0] != '\0' ? folder->path : "/");
    if (listing == NULL) {
        return false;
    }
    const struct dirent *each = readdir(listing);
    for (; each != NULL && folder->count < most; each = readdir(listing)) {
        if (strcmp(each->d_name, ".") != 0 && strcmp(each->d_name, "..") != 0) {
            add_child(folder, each->d_name, strlen(each->d_name));
        }
    }
    closedir(listing);
    sort_children(folder);
    return each == NULL;
}

static void close_up(entry *folder) {
    for (size_t i = 0; i < folder->count; i++) {
        close_up(&folder->children[i]);
        free(folder->children[i].path);
    }
    free(folder->children);
    *folder = (entry){.path = folder->path};
}

static bool is_within(const char *path, const char *folder) {
    const size_t length = strlen(folder);
    return strncmp(path, folder, length) == 0 && (path[length] == '/' || path[length] == '\0');
}

/* Opens up each folder above a path that exists, and returns its entry. */
static entry *reach(entry *root, const char *path, const char *home) {
    entry *at = root;
    while (strcmp(at->path, path) != 0) {
        if (at->form != ENTRY_FOLDER) {
            open_up(at, is_within(at->path, home) ? SIZE_MAX : MOST_LINKS_ABOVE);
        }
        const char *const name = path + strlen(at->path) + 1;
        const size_t length = strcspn(name, "/");
        char *const next = xasprintf("%.*s", (int)((size_t)(name - path) + length), path);
        if (child_at(at, next) == NULL) {
            add_child(at, name, length);
            sort_children(at);
        }
        at = child_at(at, next);
        free(next);
    }
    return at;
}

static bool is_program(const char *path, const struct stat *status) {
    char start[SELFMAG] = "";
    const int file = (status->st_mode & S_IXUSR) != 0 ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0) {
        return false;
    }
    const bool is_elf =
        read(file, start, SELFMAG) == SELFMAG && memcmp(start, ELFMAG, SELFMAG) == 0;
    close(file);
    return is_elf || !programs_can_run;
}

static bool take(entry *item, allowance *left);

static bool take_folder(entry *folder, allowance *left) {
    const allowance before = *left;
    bool fits = open_up(folder, (size_t)left->entries);
    for (size_t i = 0; fits && i < folder->count; i++) {
        fits = take(&folder->children[i], left);
    }
    if (!fits) {
        close_up(folder);
        left->entries = before.entries;
        left->bytes = before.bytes;
    }
    return fits;
}

/* Has it copied whole, or not at all. False if it should be copied and does not fit. */
static bool take(entry *item, allowance *left) {
    struct stat status;
    if (item->form != ENTRY_LINKED || lstat(item->path, &status) != 0) {
        return true;
    }
    const bool is_file = S_ISREG(status.st_mode);
    if ((!is_file && !S_ISDIR(status.st_mode) && !S_ISLNK(status.st_mode)) ||
        (is_file && !(left->copies_programs && programs_can_run) &&
         is_program(item->path, &status))) {
        return true;
    }
    if (left->entries == 0 || left->looks == 0 || (is_file && status.st_size > left->bytes)) {
        return false;
    }
    left->entries--;
    left->looks--;
    if (S_ISDIR(status.st_mode)) {
        return take_folder(item, left);
    }
    left->bytes -= is_file ? status.st_size : 0;
    item->form = ENTRY_COPIED;
    return true;
}

enum { SMALL_FILES, FOLDERS, LARGE_FILES, PASSES };

static int pass_for(const entry *item) {
    struct stat status = {0};
    lstat(item->path, &status);
    return S_ISDIR(status.st_mode) ? FOLDERS : status.st_size > MIB ? LARGE_FILES : SMALL_FILES;
}

/* Takes as much of an open folder as fits. */
static void fill(entry *folder, allowance *left, json_t *left_out, size_t home_length) {
    for (int pass = 0; pass < PASSES; pass++) {
        for (entry *each = folder->children; each < folder->children + folder->count; each++) {
            if (each->form == ENTRY_COPIED || pass_for(each) != pass) {
                continue;
            }
            if (each->form == ENTRY_FOLDER) {
                fill(each, left, left_out, home_length);
            } else if (!take(each, left) && left_out != NULL) {
                json_array_append_new(left_out, json_text(each->path + home_length + 1));
            }
        }
    }
}

/* The root is spelt as an empty text. NULL if there is no such thing. */
static char *resolved(const char *path) {
    char *const real = realpath(path, NULL);
    if (real != NULL && strcmp(real, "/") == 0) {
        real[0] = '\0';
    }
    return real;
}

static void take_named(entry *root, const char *name, const char *home, allowance *left) {
    char *real = resolved(name);
    const bool exists = real != NULL;
    if (!exists) {
        char *const folder = xasprintf("%.*s.", (int)(base_name(name) - name), name);
        real = resolved(folder);
        free(folder);
    }
    if (real != NULL && (!is_within(home, real) || (exists && strcmp(home, real) == 0))) {
        entry *const item = reach(root, real, home);
        if (exists && item->form == ENTRY_FOLDER) {
            fill(item, left, NULL, 0);
        } else if (!exists && item->form != ENTRY_FOLDER) {
            open_up(item, SIZE_MAX);
        } else {
            take(item, left);
        }
    }
    free(real);
}

layout layout_of(const char *home, const json_t *named, bool can_hold_programs) {
    programs_can_run = can_hold_programs;
    layout made = {.root.path = xstrdup(""), .left_out = json_array()};
    open_up(reach(&made.root, home, home), SIZE_MAX);
    allowance left = for_named;
    for (size_t i = 0; i < json_array_size(named); i++) {
        take_named(&made.root, json_string_value(json_array_get(named, i)), home, &left);
    }
    left = for_the_rest;
    fill(reach(&made.root, home, home), &left, made.left_out, strlen(home));
    return made;
}
