/* The commands that turn a target's sources into a library for one lane. */
#ifndef HARNESS_RUNNER_TARGETS_TOOLCHAIN_H
#define HARNESS_RUNNER_TARGETS_TOOLCHAIN_H

#include "harness/runner/targets/step.h"
#include "harness/runner/targets/target.h"

/* These exit, naming what to install, if the compiler is missing. */
step toolchain_compile(const target *subject, const lane *used, const char *source);
/* The objects must have their products. */
step toolchain_link(const target *subject, const lane *used, const step *const *objects,
                    size_t count);

/* The target's own files, and the sources among its flags. */
words toolchain_sources(const target *subject);

#endif
