/* What the keeper learns from /proc of the processes below it, and how it holds them. */
#ifndef HARNESS_WORKER_PROGRAMS_CLIENT_WATCH_H
#define HARNESS_WORKER_PROGRAMS_CLIENT_WATCH_H

#include <stdbool.h>
#include <stdint.h>

typedef struct client_view {
    bool is_running;
    uint64_t activity; /* changes whenever a thread has run */
} client_view;

client_view client_look(void);
/* Tells how long it is until the first sleep, and the first other timed wait, ends by itself. */
void client_note_waits(int64_t *sleep_left_ns, int64_t *timeout_left_ns);
/* Whether one of those that were noted has ended since. */
bool client_woke_meanwhile(void);
void client_hold(void);
void client_release(void);

#endif
