/* A step is a place at which the scheduler may switch threads. */
#ifndef HARNESS_SCHED_TURNS_STEP_H
#define HARNESS_SCHED_TURNS_STEP_H

#include <stddef.h>
#include <stdint.h>

enum { PAGE_OFFSETS = 4096 };

/* Each kind of step: the noun for its object, and how a timeline says doing it and waiting at it.
 */
#define STEP_KINDS(X)                                                                            \
    X(STEP_READ, NULL, "reads memory", NULL)                                                     \
    X(STEP_WRITE, NULL, "writes memory", NULL)                                                   \
    X(STEP_ATOMIC_READ, NULL, "reads an atomic", NULL)                                           \
    X(STEP_ATOMIC_WRITE, NULL, "changes an atomic", NULL)                                        \
    X(STEP_ALLOCATE, NULL, "allocates memory", NULL)                                             \
    X(STEP_FREE, NULL, "frees memory", NULL)                                                     \
    X(STEP_CLOCK, NULL, "reads the clock", NULL)                                                 \
    X(STEP_RESUME, NULL, "goes on", NULL)                                                        \
    X(STEP_YIELD, NULL, "yields", NULL)                                                          \
    X(STEP_START, NULL, "starts", NULL)                                                          \
    X(STEP_END, NULL, "ends", NULL)                                                              \
    X(STEP_CREATE, NULL, "starts a thread", NULL)                                                \
    X(STEP_JOIN, "thread", "joins", "waits to join")                                             \
    X(STEP_DETACH, "thread", "detaches", NULL)                                                   \
    X(STEP_CANCEL, "thread", "cancels", NULL)                                                    \
    X(STEP_KILL, NULL, "sends a signal", NULL)                                                   \
    X(STEP_SIGNAL_WAIT, NULL, "looks for a signal", "waits for a signal")                        \
    X(STEP_LOCK, "mutex", "locks", "waits for")                                                  \
    X(STEP_TRY_LOCK, "mutex", "tries", NULL)                                                     \
    X(STEP_UNLOCK, "mutex", "unlocks", NULL)                                                     \
    X(STEP_OTHER_LOCK, "lock", "takes", "waits for")                                             \
    X(STEP_OTHER_UNLOCK, "lock", "releases", NULL)                                               \
    X(STEP_DESTROY, NULL, "destroys a lock or condition", NULL)                                  \
    X(STEP_COND_WAIT, "condition", "begins to wait on", "waits on")                              \
    X(STEP_SIGNAL, "condition", "signals", NULL)                                                 \
    X(STEP_BROADCAST, "condition", "broadcasts", NULL)                                           \
    X(STEP_SEM_WAIT, "semaphore", "asks for", "waits on")                                        \
    X(STEP_SEM_POST, "semaphore", "posts", NULL)                                                 \
    X(STEP_BARRIER, "barrier", "reaches", "waits at")                                            \
    X(STEP_ONCE, "initialiser", "enters", "waits for")                                           \
    X(STEP_FUTEX_WAIT, "futex", "checks", "waits on")                                            \
    X(STEP_FUTEX_WAKE, "futex", "wakes", NULL)                                                   \
    X(STEP_SLEEP, NULL, "goes to sleep", "sleeps")                                               \
    X(STEP_INPUT, NULL, "reads a descriptor", "waits for input")                                 \
    X(STEP_OUTPUT, NULL, "writes to a descriptor", "waits for room to write")                    \
    X(STEP_SYNC, NULL, "syncs a file", "waits for the disk")                                     \
    X(STEP_RENAME, NULL, "renames a file", NULL)                                                 \
    X(STEP_POLL, NULL, "polls", "waits for a descriptor")                                        \
    X(STEP_DESCRIPTOR, NULL, "opens or closes a descriptor", "waits on a descriptor")            \
    X(STEP_SCENARIO, NULL, "takes a step of the scenario", "waits in the scenario")              \
    X(STEP_FILE_LOCK, NULL, "locks or unlocks a file", "waits for a file's lock")                \
    X(STEP_KERNEL_SEMAPHORE, NULL, "uses a System V semaphore", "waits on a System V semaphore") \
    X(STEP_CHILD_WAIT, NULL, "looks for a child process", "waits for a child process")           \
    X(STEP_SYSTEM_CALL, NULL, "makes a system call", NULL)                                       \
    X(STEP_FORK, NULL, "forks", "waits until its child has a program of its own")                \
    X(STEP_EXEC, NULL, "replaces its program", NULL)                                             \
    X(STEP_EXIT, NULL, "ends its process", NULL)

#define STEP_ENUMERATOR(kind, noun, does, waits) kind,
typedef enum step_kind { STEP_KINDS(STEP_ENUMERATOR) } step_kind;

/* What a thread does next. */
typedef struct step {
    step_kind kind;
    const void *object;
    const void *site;
} step;

/* Stands for a site, since it is the same wherever the code is loaded. */
static inline uint32_t page_offset(const void *site) { return (uintptr_t)site % PAGE_OFFSETS; }

#endif
