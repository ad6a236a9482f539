/*
 * Helps a plain program show a library's defect without lastcall. Such a program prints what it
 * saw, and exits with 0 if the defect showed and with 1 if it did not.
 */
#ifndef TESTS_FINDINGS_KIT_FINDING_H
#define TESTS_FINDINGS_KIT_FINDING_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Ends the program at once. */
__attribute__((noreturn)) void conclude(bool shown, const char *defect);
/* From here on, a second without a conclusion shows the defect. */
void hang_shows(const char *defect);
/* From here on, an abort or a segmentation fault shows the defect. */
void crash_shows(const char *defect);

/* After `count` more starts, pthread_create fails with EAGAIN, as at the process's limit. */
void allow_thread_starts(int count);
/* Threads that have started and not ended, the main one aside. */
int other_threads(void);

/* A task that keeps its worker busy until open_gate. */
void wait_at_gate(void *unused);
void open_gate(void);
/* Waits until so many tasks, in all, have come to the gate. */
void await_arrivals(int count);
int arrivals(void);

void let_others_block(void);

#ifdef __cplusplus
}
#endif

#endif
