/* The user's suppression files, as a request carries them. */
#ifndef HARNESS_RUNNER_JOBS_SUPPRESSIONS_H
#define HARNESS_RUNNER_JOBS_SUPPRESSIONS_H

#include "harness/runner/common/lane.h"

#include <jansson.h>

/*
 * An array of {path, text}, each text being UTF-8 with \n line ends. The files are read at the
 * first call, so that all jobs get the same. Exits if one is unreadable.
 */
json_t *suppressions_for(const words *paths, const lane *used);

#endif
