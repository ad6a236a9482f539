/* Copies of the user's files. */
#ifndef HARNESS_WORKER_PROGRAMS_COPYING_H
#define HARNESS_WORKER_PROGRAMS_COPYING_H

#include <stdbool.h>
#include <sys/stat.h>

/* Makes a new file with the bytes, mode and times of an open one. False, with errno set, if not. */
bool copy_file(int original, const char *path);
void copy_attributes(const struct stat *original, int copy);

/*
 * A run's folder is thrown away, and with it whatever the program made of a file that it then
 * removed. So the files that its arguments name by their whole paths are held open, and put back.
 */
void hold_named_files(char *const *arguments);
void put_back_named_files(void);

#endif
