/* Compiler flags as users and pkg-config give them: compile and link flags in one list. */
#ifndef HARNESS_RUNNER_TARGETS_FLAGS_H
#define HARNESS_RUNNER_TARGETS_FLAGS_H

#include "harness/runner/common/words.h"

typedef enum language { LANGUAGE_NONE, LANGUAGE_C, LANGUAGE_CXX } language;

/* Goes by the file's suffix. */
language language_of(const char *path);
bool is_shared_object(const char *path);

/* Copies flags with every path made absolute, so that they mean the same in any folder. */
words flags_made_absolute(const words *flags);
/* Exits if a flag lacks its value or would not give a target that lastcall can load. */
void flags_check(const words *flags);

void flags_add_for_compiling(words *command, const words *flags, language source);
/* Also makes the loader look for libraries where the linker found them. */
void flags_add_for_linking(words *command, const words *flags);
/* Adds the folders that the flags have searched for headers or libraries. */
void flags_add_search_folders(words *folders, const words *flags);
/* Adds the object files and static libraries that the flags have linked in. */
void flags_add_compiled_code(words *files, const words *flags);
/* Adds the source files among the flags. */
void flags_add_sources(words *sources, const words *flags);

#endif
