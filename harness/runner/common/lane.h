/* The lanes, and all that differs between them in the runner. */
#ifndef HARNESS_RUNNER_COMMON_LANE_H
#define HARNESS_RUNNER_COMMON_LANE_H

#include "harness/runner/common/words.h"

typedef struct lane {
    const char *name;
    const char *summary;
    const char *worker;
    const char *compile_flags; /* never given to the linker: the worker supplies the runtime */
    const char *c_compiler;    /* NULL for $CC */
    const char *cxx_compiler;  /* NULL for $CXX */
    const char *tool;          /* a program that the worker needs, or NULL */
    const char *packages;      /* what to install if something of the lane is missing */
    unsigned program_runs;     /* the default budget of `lastcall exec` */
} lane;

enum { LANE_COUNT = 4 };

/* The first is the default. */
extern const lane lanes[LANE_COUNT];

/* Exits with a suggestion if there is no such lane. */
const lane *lane_named(const char *name);
/* Exits, naming the packages, if this machine cannot run the lane. */
void lane_require(const lane *wanted);
bool lane_uses_hooks(const lane *used);
char *lane_worker_path(const lane *wanted);

#endif
