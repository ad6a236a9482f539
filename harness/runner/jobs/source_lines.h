/* Quotes source lines while the files are at hand, since reports are also written elsewhere. */
#ifndef HARNESS_RUNNER_JOBS_SOURCE_LINES_H
#define HARNESS_RUNNER_JOBS_SOURCE_LINES_H

#include "harness/runner/targets/target.h"
#include "reports/model/model.h"

/* Sets `code` in each witness's blamed and related places and its first fault, where the file is
 * there. */
void quote_source_lines(result *finding, const target *subject);

#endif
