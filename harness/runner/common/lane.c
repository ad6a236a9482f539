#include "harness/runner/common/lane.h"

#include "base/memory.h"
#include "harness/runner/common/files.h"
#include "harness/runner/common/layout.h"
#include "harness/runner/common/message.h"
#include "harness/runner/common/suggest.h"

#include <stdlib.h>
#include <string.h>

const lane lanes[LANE_COUNT] = {
    {.name = "sim",
     .summary = "one thread at a time under the controlled scheduler; failures replay",
     .worker = "lastcall-worker",
     .compile_flags = "-fsanitize=thread",
     .packages = "build-essential",
     .program_runs = 1000},
    {.name = "native",
     .summary = "the system's own scheduler, with a watchdog",
     .worker = "lastcall-worker",
     .compile_flags = "",
     .packages = "build-essential",
     .program_runs = 1000},
    {.name = "tsan",
     .summary = "the controlled scheduler with clang's ThreadSanitizer",
     .worker = "lastcall-worker-tsan",
     .compile_flags = "-fsanitize=thread",
     .c_compiler = "clang",
     .cxx_compiler = "clang++",
     .packages = "clang libclang-rt-dev",
     .program_runs = 100},
    {.name = "helgrind",
     .summary = "valgrind's helgrind, which also sees into binary libraries",
     .worker = "lastcall-worker",
     .compile_flags = "-fsanitize=thread", /* through which helgrind is told of atomics */
     .tool = "valgrind",
     .packages = "build-essential valgrind",
     .program_runs = 10},
};

const lane *lane_named(const char *name) {
    words known = {0};
    for (size_t i = 0; i < LANE_COUNT; i++) {
        if (strcmp(lanes[i].name, name) == 0) {
            words_free(&known);
            return &lanes[i];
        }
        words_add(&known, lanes[i].name);
    }
    die_unknown("lane", name, &known, "'lastcall list lanes' shows them all.");
}

bool lane_uses_hooks(const lane *used) {
    return strstr(used->compile_flags, "-fsanitize=thread") != NULL;
}

char *lane_worker_path(const lane *wanted) {
    return xasprintf("%s/%s", own_layout()->workers, wanted->worker);
}

void lane_require(const lane *wanted) {
    char *tool = wanted->tool != NULL ? find_program(wanted->tool) : NULL;
    if (wanted->tool != NULL && tool == NULL) {
        die(STATUS_NO_VERDICT, "the %s lane needs %s, which is not on PATH. Install: %s",
            wanted->name, wanted->tool, wanted->packages);
    }
    char *worker = lane_worker_path(wanted);
    if (!is_file(worker)) {
        die(STATUS_NO_VERDICT,
            "the %s lane needs %s, which is missing. Install %s, then build lastcall again.",
            wanted->name, worker, wanted->packages);
    }
    free(worker);
    free(tool);
}
