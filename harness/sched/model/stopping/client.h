/*
 * The program's side of a client, which is a real process outside the scheduler. The two take
 * turns: the client runs only while the program rests, and virtual time stands still meanwhile. So
 * a run replays if the client does the same each time.
 */
#ifndef HARNESS_SCHED_MODEL_STOPPING_CLIENT_H
#define HARNESS_SCHED_MODEL_STOPPING_CLIENT_H

#include "harness/sched/call.h"

/* Whether there is a client, and it has yet to start. */
bool client_is_to_come(void);
/* Lets it start if the program seems ready. */
void client_start_if_ready(idleness idle);
/* Gives it a turn, and waits out its short sleeps. True if a thread can then run. */
bool client_wakes_a_thread(void);
/* Before it is given up: also waits for any timeout that is at most so far off. */
bool client_wakes_a_thread_within(int64_t reach_ns);

#endif
