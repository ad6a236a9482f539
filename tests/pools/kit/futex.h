/* Raw futexes. A wait may end for no reason, so callers loop. */
#ifndef TESTS_POOLS_KIT_FUTEX_H
#define TESTS_POOLS_KIT_FUTEX_H

#include <limits.h>
#include <linux/futex.h>
#include <stdatomic.h>
#include <stddef.h>
#include <sys/syscall.h>
#include <unistd.h>

#define EVERY_WAITER INT_MAX

static inline void futex_wait(atomic_uint *word, unsigned while_value) {
    syscall(SYS_futex, word, FUTEX_WAIT_PRIVATE, while_value, NULL, NULL, 0);
}

static inline void futex_wake(atomic_uint *word, int waiters) {
    syscall(SYS_futex, word, FUTEX_WAKE_PRIVATE, waiters, NULL, NULL, 0);
}

#endif
