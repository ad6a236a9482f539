#include "harness/worker/programs/folder.h"

#include "base/file_limit.h"
#include "base/memory.h"
#include "base/path.h"
#include "base/removal.h"
#include "harness/worker/programs/copying.h"
#include "harness/worker/programs/layout.h"
#include "harness/worker/programs/terms.h"
#include "harness/worker/requests.h"
#include "harness/worker/session.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

#define WORD_ENDS " \t\n\"'`;&|<>()=,:"

static char *home; /* empty for the root */
static char *root;
static char *here;
static layout plan;

static _Noreturn void give_up(const char *doing, const char *path) {
    answer_at_once(failure_answer(
        "cannot %s %s for a run's own folder: %s. Free some space, set TMPDIR, or give --in-place",
        doing, path, write_error_text(errno)));
}

static char *stand_in_for(const char *path) { return xasprintf("%s%s", root, path); }

static void add_name(json_t *named, const char *name, size_t length) {
    if (length > 0 && name[0] != '/') {
        json_array_append_new(named, json_stringn(name, length));
    }
}

/* Any word may be a path. A dot is one too often to mean that all of the folder is needed. */
static void add_words(json_t *named, const char *text) {
    for (const char *at = text; at != NULL && *at != '\0'; at += strspn(at, WORD_ENDS)) {
        const size_t length = strcspn(at, WORD_ENDS);
        add_name(named, at, length == 1 && at[0] == '.' ? 0 : length);
        at += length;
    }
}

static json_t *named_paths(void) {
    json_t *const named = json_array();
    const char *const files[] = {terms.input, terms.output};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        add_name(named, files[i], files[i] != NULL ? strlen(files[i]) : 0);
    }
    for (char *const *argument = session.program + 1; *argument != NULL; argument++) {
        add_name(named, *argument, strlen(*argument));
        add_words(named, *argument);
    }
    const char *const commands[] = {terms.setup, terms.check, terms.check_always, terms.client};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        add_words(named, commands[i]);
    }
    return named;
}

static void lay_out(void) {
    char *const scratch = realpath(terms.scratch, NULL);
    home = getcwd(NULL, 0);
    if (scratch == NULL || home == NULL) {
        give_up("find", home == NULL ? "the current folder" : terms.scratch);
    }
    home[strcmp(home, "/") == 0 ? 0 : strlen(home)] = '\0';
    /* Of one length in all jobs, since a program's steps and stack may depend on its path. */
    const int padding = 8 - (int)strlen(base_name(scratch));
    root = xasprintf("%s/%0*d", scratch, padding > 0 ? padding : 1, 0);
    here = stand_in_for(home);
    struct statvfs system = {0};
    statvfs(scratch, &system);
    json_t *const named = named_paths();
    plan = layout_of(home, named, (system.f_flag & ST_NOEXEC) == 0);
    json_decref(named);
    free(scratch);
}

/* One that leads into the user's folder by its whole path must lead into the copy. */
static bool copy_link(const char *from, const char *to) {
    char target[PATH_MAX] = "";
    if (readlink(from, target, sizeof target - 1) < 0) {
        return false;
    }
    const size_t length = strlen(home);
    const bool leads_home = length > 0 && strncmp(target, home, length) == 0 &&
                            (target[length] == '/' || target[length] == '\0');
    char *const redirected = leads_home ? stand_in_for(target) : xstrdup(target);
    const bool is_made = symlink(redirected, to) == 0;
    free(redirected);
    return is_made;
}

/* False if it cannot be read. */
static bool copy(const char *from, const char *to) {
    const int original = open(from, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
    if (original < 0) {
        return copy_link(from, to);
    }
    if (!copy_file(original, to)) {
        give_up("copy", from);
    }
    close(original);
    return true;
}

/* Copies bear the times of their originals, so that even the quickest change shows. */
static bool is_unchanged(const entry *item, const struct stat *now) {
    const struct stat *const made = &item->made;
    return now->st_ino == made->st_ino && now->st_mode == made->st_mode &&
           now->st_size == made->st_size && now->st_nlink == made->st_nlink &&
           memcmp(&now->st_mtim, &made->st_mtim, sizeof now->st_mtim) == 0 &&
           memcmp(&now->st_ctim, &made->st_ctim, sizeof now->st_ctim) == 0;
}

static void visit_additions(const entry *folder, const char *path, change_visitor *visit,
                            void *state) {
    DIR *const listing = opendir(path);
    if (listing == NULL) {
        return;
    }
    for (const struct dirent *each = readdir(listing); each != NULL; each = readdir(listing)) {
        char *const added = xasprintf("%s/%s", path, each->d_name);
        if (strcmp(each->d_name, ".") != 0 && strcmp(each->d_name, "..") != 0 &&
            child_at(folder, added + strlen(root)) == NULL) {
            visit(added + strlen(root), added, state);
        }
        free(added);
    }
    closedir(listing);
}

static void remove_addition(const char *original, const char *added, void *unused) {
    (void)original;
    (void)unused;
    remove_tree(added);
}

static void renew(entry *item);

static void renew_folder(entry *folder, const char *path, bool is_there) {
    if (is_there ? chmod(path, S_IRWXU) != 0 : mkdir(path, S_IRWXU) != 0) {
        give_up("make", path);
    }
    visit_additions(folder, path, remove_addition, NULL);
    for (size_t i = 0; i < folder->count; i++) {
        renew(&folder->children[i]);
    }
    const char *const real = folder->path[0] != '\0' ? folder->path : "/";
    struct stat original;
    const int made = open(path, O_RDONLY | O_CLOEXEC);
    if (made >= 0 && stat(real, &original) == 0) {
        /* Its owner may be another, whose rights must not become ours. */
        const bool is_writable = strcmp(folder->path, home) == 0 || access(real, W_OK) == 0;
        original.st_mode = (original.st_mode | S_IRWXU) & ~(mode_t)(is_writable ? 0 : S_IWUSR);
        copy_attributes(&original, made);
    }
    close(made);
}

static void renew(entry *item) {
    char *const path = stand_in_for(item->path);
    struct stat now;
    const bool is_there = lstat(path, &now) == 0;
    if (is_there && is_unchanged(item, &now)) {
        for (entry *each = item->children; each < item->children + item->count; each++) {
            if (each->form != ENTRY_LINKED) {
                renew(each);
            }
        }
        /* Renewing a file in it has moved its times. */
        if (item->form != ENTRY_FOLDER || (lstat(path, &now) == 0 && is_unchanged(item, &now))) {
            free(path);
            return;
        }
    }
    const bool keeps_folder = is_there && item->form == ENTRY_FOLDER && S_ISDIR(now.st_mode);
    if (is_there && !keeps_folder) {
        char *const folder = xasprintf("%.*s", (int)(base_name(path) - path), path);
        chmod(folder, S_IRWXU);
        free(folder);
        remove_tree(path);
    }
    if (item->form == ENTRY_FOLDER) {
        renew_folder(item, path, keeps_folder);
    } else if ((item->form == ENTRY_LINKED || !copy(item->path, path)) &&
               symlink(item->path, path) != 0) {
        give_up("link", item->path);
    }
    lstat(path, &item->made);
    free(path);
}

void folder_renew(void) {
    if (terms.runs_in_place) {
        return;
    }
    if (root == NULL) {
        lay_out();
    }
    renew(&plan.root);
}

void folder_enter(void) {
    if (here != NULL && (chdir(here) != 0 || setenv("PWD", here, 1) != 0)) {
        perror("lastcall: cannot enter the run's folder");
        _exit(127);
    }
}

char *path_in_folder(const char *path) {
    return here != NULL && path[0] != '/' ? xasprintf("%s/%s", here, path) : xstrdup(path);
}

void folder_disguise(char *text) {
    for (char *at = root != NULL ? strstr(text, root) : NULL; at != NULL; at = strstr(at, root)) {
        memmove(at, at + strlen(root), strlen(at + strlen(root)) + 1);
    }
}

json_t *folder_left_out(void) { return json_array_size(plan.left_out) > 0 ? plan.left_out : NULL; }

static void visit_changes(const entry *item, change_visitor *visit, void *state) {
    char *const path = stand_in_for(item->path);
    struct stat now = {0};
    const bool has_changed = lstat(path, &now) != 0 || !is_unchanged(item, &now);
    if (item->form == ENTRY_FOLDER && S_ISDIR(now.st_mode)) {
        if (has_changed) {
            visit_additions(item, path, visit, state);
        }
        for (const entry *each = item->children; each < item->children + item->count; each++) {
            if (has_changed || each->form != ENTRY_LINKED) {
                visit_changes(each, visit, state);
            }
        }
    } else if (has_changed) {
        visit(item->path, path, state);
    }
    free(path);
}

void folder_visit_changes(change_visitor *visit, void *state) {
    visit_changes(&plan.root, visit, state);
}

const char *folder_relative(const char *original) {
    const size_t length = strlen(home);
    return strncmp(original, home, length) == 0 && original[length] == '/' ? original + length + 1
                                                                           : original;
}
