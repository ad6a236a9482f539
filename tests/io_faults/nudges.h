/* Things that a program may try on a thread that is blocked reading a socket. */
#ifndef TESTS_IO_FAULTS_NUDGES_H
#define TESTS_IO_FAULTS_NUDGES_H

#include <pthread.h>
#include <signal.h>
#include <sys/socket.h>
#include <unistd.h>

typedef enum nudge {
    SHUT_DOWN,
    SHUT_DOWN_READING,
    SHUT_DOWN_WRITING,
    CLOSE,
    SIGNAL,
    RESTARTING_SIGNAL,
    CANCEL,
    NUDGES
} nudge;

static inline void do_nothing(int number) { (void)number; }

static inline void apply_nudge(nudge chosen, int descriptor, pthread_t reader) {
    if (chosen == CLOSE) {
        close(descriptor);
    } else if (chosen == CANCEL) {
        pthread_cancel(reader);
    } else if (chosen == SIGNAL || chosen == RESTARTING_SIGNAL) {
        const int flags = chosen == SIGNAL ? 0 : SA_RESTART;
        sigaction(SIGUSR1, &(struct sigaction){.sa_handler = do_nothing, .sa_flags = flags}, NULL);
        pthread_kill(reader, SIGUSR1);
    } else {
        shutdown(descriptor, chosen == SHUT_DOWN           ? SHUT_RDWR
                             : chosen == SHUT_DOWN_READING ? SHUT_RD
                                                           : SHUT_WR);
    }
}

#endif
