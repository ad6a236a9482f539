/* Keeps pthread_cancel out of the library's system calls. Both functions keep errno. */
#ifndef LCR_SRC_NO_CANCEL_H
#define LCR_SRC_NO_CANCEL_H

#include <errno.h>
#include <pthread.h>

static inline int set_cancel_state(int state) {
    const int error = errno;
    pthread_setcancelstate(state, &state);
    errno = error;
    return state;
}

static inline int no_cancel_begin(void) { return set_cancel_state(PTHREAD_CANCEL_DISABLE); }
static inline void no_cancel_end(int earlier_state) { set_cancel_state(earlier_state); }

#endif
