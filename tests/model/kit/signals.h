/* Masks, and a handler that records what it catches. */
#ifndef TESTS_MODEL_KIT_SIGNALS_H
#define TESTS_MODEL_KIT_SIGNALS_H

#include "tests/model/kit/helpers.h"

/* With 0, the empty set. */
sigset_t set_of(int number);
#define ONLY(number) ((sigset_t[]){set_of(number)})
#define VALUE(number) ((union sigval){.sival_int = (number)})

void block(int number);
void unblock(int number);
/* Signal N is bit N - 1. */
unsigned long bits_of(const sigset_t *set);
unsigned long blocked_now(void);
unsigned long pending_now(void);
void see_masks(void);
void see_info(const siginfo_t *info);
/* Waits for a blocked signal, and notes it. */
void see_taken(int number);

void handle(int number, void (*handler)(int), int flags);

/* The recorded signals name the thread that caught them by this. */
extern _Thread_local const char *thread_role;
void record(int number, int flags);
/* A recording handler, for a check that fills in the rest of the action. */
void record_signal(int number, siginfo_t *info, void *context);
int recorded_count(void);
/* Naps until that many signals have been recorded in all. */
void await_recorded(int count);
/* Notes the signals recorded since the last call, with the mask that their handlers had. */
void see_recorded(void);

/* Calls the body on a thread, and sends that a recorded SIGUSR1 until the body has returned. */
void interrupt(thread_body *body, int flags);

#endif
