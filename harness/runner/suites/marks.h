/* Tells a test program from its file alone, so that no other is ever given a framework's options.
 */
#ifndef HARNESS_RUNNER_SUITES_MARKS_H
#define HARNESS_RUNNER_SUITES_MARKS_H

#include "harness/runner/suites/framework.h"

bool bears_marks_of(const char *path, const framework *suspected);

#endif
