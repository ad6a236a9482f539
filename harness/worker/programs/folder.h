/* The folder in which a run takes place: a copy of the user's, as that was before any run. */
#ifndef HARNESS_WORKER_PROGRAMS_FOLDER_H
#define HARNESS_WORKER_PROGRAMS_FOLDER_H

#include <jansson.h>
#include <stdbool.h>

/* Makes it, or undoes what the latest run did to it. Nothing may be running in it. */
void folder_renew(void);
/* For a new process. */
void folder_enter(void);
/* Where a path that the user gave leads during a run. The caller frees it. */
char *path_in_folder(const char *path);
/* Spells the paths in a text as if the run had been in the user's folder. */
void folder_disguise(char *text);
/* The names of what was too large to copy, or NULL. */
json_t *folder_left_out(void);

/* `original` is the path of the real thing. Either may lead to nothing. */
typedef void change_visitor(const char *original, const char *changed, void *state);
void folder_visit_changes(change_visitor *visit, void *state);
/* As the user would write that path. */
const char *folder_relative(const char *original);

#endif
