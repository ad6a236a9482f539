#include "harness/runner/jobs/cores.h"

#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static unsigned claims[CPU_SETSIZE];

/* Returns 0 if there is no quota. */
static unsigned cores_of_quota(void) {
    FILE *file = fopen("/sys/fs/cgroup/cpu.max", "re");
    if (file == NULL) {
        return 0;
    }
    char line[64];
    const bool read = fgets(line, sizeof line, file) != NULL;
    fclose(file);
    char *rest = NULL;
    const unsigned long quota = read ? strtoul(line, &rest, 10) : 0;
    const unsigned long period = quota > 0 ? strtoul(rest, NULL, 10) : 0;
    return period > 0 ? (unsigned)((quota + period - 1) / period) : 0;
}

unsigned usable_cores(void) {
    cpu_set_t allowed;
    const long found = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                           ? CPU_COUNT(&allowed)
                           : sysconf(_SC_NPROCESSORS_ONLN);
    const unsigned cores = found > 0 ? (unsigned)found : 1;
    const unsigned quota = cores_of_quota();
    return quota > 0 && quota < cores ? quota : cores;
}

int core_claim(size_t jobs_at_once) {
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0 ||
        jobs_at_once < (size_t)CPU_COUNT(&allowed)) {
        return ANY_CORE;
    }
    int best = ANY_CORE;
    for (int core = 0; core < CPU_SETSIZE; core++) {
        if (CPU_ISSET((size_t)core, &allowed) &&
            (best == ANY_CORE || claims[core] < claims[best])) {
            best = core;
        }
    }
    if (best != ANY_CORE) {
        claims[best]++;
    }
    return best;
}

void core_release(int core) {
    if (core != ANY_CORE) {
        claims[core]--;
    }
}
