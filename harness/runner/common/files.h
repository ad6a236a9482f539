/* Paths and files. Strings that are returned come from malloc. Failures set errno. */
#ifndef HARNESS_RUNNER_COMMON_FILES_H
#define HARNESS_RUNNER_COMMON_FILES_H

#include "base/removal.h"

#include <stdbool.h>
#include <stddef.h>

/* Reads at most `limit` bytes from the start and adds a NUL. `size` may be NULL. */
char *read_descriptor(int descriptor, size_t limit, size_t *size);
char *read_file(const char *path, size_t limit, size_t *size);
bool file_mentions(const char *path, const char *text);
bool write_all(int descriptor, const char *bytes, size_t size);

bool is_file(const char *path);
bool is_folder(const char *path);
bool make_folders(const char *path);

char *folder_of(const char *path);
/* Resolves the folder but not the last part, since tools heed the name that a file is given by. */
char *absolute_path(const char *path);
/* Looks a program up as a shell does. Returns NULL if there is none. */
char *find_program(const char *name);

#endif
