#include "harness/runner/targets/build.h"
#include "harness/cli/command.h"
#include "harness/runner/common/process.h"

#include <stdlib.h>

static void print_libraries(const target_list *targets) {
    for (size_t i = 0; i < targets->count; i++) {
        char *name = text_visible(targets->items[i].name, false);
        for (size_t j = 0; j < LANE_COUNT; j++) {
            if (targets->items[i].libraries[j] != NULL) {
                char *path = text_visible(targets->items[i].libraries[j], false);
                printf("%s\t%s\t%s\n", name, lanes[j].name, path);
                free(path);
            }
        }
        free(name);
    }
}

static exit_status build(invocation *given) {
    if (given->operands.count == 0) {
        die_of_usage(&build_command, "name a target, such as my_pool.c or reference/pool");
    }
    target_list targets = targets_select(&given->operands, &given->after_dashes);
    build_counts counts = {0};
    const build_outcome outcome =
        build_targets(&targets, given->chosen.lanes, given->chosen.jobs, &counts);
    if (outcome == BUILD_INTERRUPTED) {
        die_interrupted();
    }
    if (given->level > QUIET) {
        print_libraries(&targets);
    }
    if (outcome == BUILD_DONE) {
        say(NORMAL, "compiled %zu, linked %zu", counts.compiled, counts.linked);
    }
    targets_free(&targets);
    return outcome == BUILD_DONE ? STATUS_CLEAR : STATUS_BAD_INPUT;
}

const command build_command = {
    .name = "build",
    .summary = "only compile targets, into the cache",
    .usage = "TARGET... [OPTION...] [-- COMPILER FLAGS]",
    .about = "Compiles targets as 'run' would, and prints the name, lane and library of each.\n"
             "Use it to try an adapter's flags, or to fill the cache before shards start.\n",
    .groups = OPTIONS_LANES,
    .takes_dashes = true,
    .run = build,
};
