#include <lcr/sizing.h>

#include <limits.h>
#include <sched.h>
#include <unistd.h>

unsigned lcr_processors(void) {
    cpu_set_t allowed;
    const long count = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                           ? CPU_COUNT(&allowed)
                           : sysconf(_SC_NPROCESSORS_ONLN);
    return count > 1 ? (unsigned)count : 1;
}

unsigned lcr_pool_size(unsigned processors, double utilisation, double wait_per_compute) {
    /* Written so that NaN is out of range too. */
    if (!(processors > 0 && utilisation > 0 && utilisation <= 1 && wait_per_compute >= 0)) {
        return 0;
    }
    const double size = processors * utilisation * (1 + wait_per_compute) + 0.5;
    if (size >= UINT_MAX) {
        return UINT_MAX;
    }
    return size >= 1 ? (unsigned)size : 1;
}
