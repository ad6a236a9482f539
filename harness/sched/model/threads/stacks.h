/* Stacks at fixed places, so that their addresses and the threads' handles replay. */
#ifndef HARNESS_SCHED_MODEL_THREADS_STACKS_H
#define HARNESS_SCHED_MODEL_THREADS_STACKS_H

#include "harness/sched/record.h"

#include <stdbool.h>
#include <stddef.h>

enum { NO_STACK = -1 };

typedef struct lent_stack {
    int slot;
    void *base;
    size_t size;
} lent_stack;

void stacks_prepare(bool are_lent);
/* One of at least this size, or NO_STACK: libc must then find one. */
lent_stack stack_lend(size_t size);
void stack_take_back(lent_stack *lent);
/* One that is or was lent, or else an empty range. */
address_range lent_stack_at(uintptr_t address);
bool is_stack_lent(address_range stack);

#endif
