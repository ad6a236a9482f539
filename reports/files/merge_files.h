/* Joins result files, after checking that they belong together. */
#ifndef REPORTS_FILES_MERGE_FILES_H
#define REPORTS_FILES_MERGE_FILES_H

#include "reports/model/model.h"

/*
 * Reads and merges result files: either every shard of one run, or whole runs.
 * On failure `*error` is a message that the caller frees.
 */
bool report_merge_files(const char *const *paths, size_t count, report *out, char **error);

#endif
