#include "harness/rules/task/folder.h"

#include "harness/rules/scenario.h"

#include <lastcall/task.h>

#include <dirent.h>
#include <ftw.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define OUTPUT_NAME "output"

const char *lc_task_folder(void) { return lc_scratch_folder(); }

const char *lc_task_output(void) {
    const char *folder = lc_task_folder();
    const size_t size = strlen(folder) + sizeof "/" OUTPUT_NAME;
    char *path = lc_new(size);
    snprintf(path, size, "%s/" OUTPUT_NAME, folder);
    return path;
}

contents output_read(void) {
    FILE *file = fopen(lc_task_output(), "rbe");
    if (file == NULL) {
        return (contents){0};
    }
    struct stat status;
    const size_t size = fstat(fileno(file), &status) == 0 ? (size_t)status.st_size : 0;
    char *bytes = lc_new(size + 1);
    const contents read = {.bytes = bytes, .size = fread(bytes, 1, size, file)};
    fclose(file);
    return read;
}

void output_write(const char *text) {
    FILE *file = fopen(lc_task_output(), "wbe");
    if (file != NULL) {
        fputs(text, file);
        fclose(file);
    }
}

bool contents_equal(contents one, contents other) {
    if (one.bytes == NULL || other.bytes == NULL) {
        return one.bytes == other.bytes;
    }
    return one.size == other.size && memcmp(one.bytes, other.bytes, one.size) == 0;
}

const listing *folder_list(void) {
    const listing *names = NULL;
    DIR *folder = opendir(lc_task_folder());
    if (folder == NULL) {
        return NULL;
    }
    for (const struct dirent *entry = readdir(folder); entry != NULL; entry = readdir(folder)) {
        const char *name = entry->d_name;
        if (strcmp(name, ".") != 0 && strcmp(name, "..") != 0 && strcmp(name, OUTPUT_NAME) != 0) {
            const size_t size = strlen(name) + 1;
            listing *added = lc_new(sizeof *added);
            *added = (listing){.name = memcpy(lc_new(size), name, size), .next = names};
            names = added;
        }
    }
    closedir(folder);
    return names;
}

bool listing_has(const listing *names, const char *name) {
    while (names != NULL && strcmp(names->name, name) != 0) {
        names = names->next;
    }
    return names != NULL;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)status;
    (void)type;
    return place->level == 0 ? 0 : remove(path);
}

void folder_empty(void) {
    enum { OPEN_FOLDERS = 8 };
    nftw(lc_task_folder(), remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}
