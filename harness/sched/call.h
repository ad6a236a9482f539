/* The seam between the interposers, which offer calls, and the faults, which may spoil them. */
#ifndef HARNESS_SCHED_CALL_H
#define HARNESS_SCHED_CALL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Each call, and the name of its libfiu point. */
#define OFFERED_CALLS(X)                                                                      \
    X(CALL_MALLOC, "libc/mm/malloc")                                                          \
    X(CALL_CALLOC, "libc/mm/calloc")                                                          \
    X(CALL_REALLOC, "libc/mm/realloc")                                                        \
    X(CALL_THREAD_CREATE, "posix/thread/create")                                              \
    X(CALL_COND_WAIT, "posix/thread/cond_wait")                                               \
    X(CALL_SEM_WAIT, "posix/thread/sem_wait")                                                 \
    X(CALL_FUTEX_WAIT, "linux/futex/wait")                                                    \
    X(CALL_SLEEP, "posix/time/sleep")                                                         \
    X(CALL_CLOCK, "posix/time/clock_gettime")                                                 \
    X(CALL_TIMER, "lastcall/timer") /* a thread runs while another's timeout is pending */    \
    X(CALL_POLL, "posix/io/net/poll")                                                         \
    X(CALL_READ, "posix/io/rw/read")                                                          \
    X(CALL_WRITE, "posix/io/rw/write")                                                        \
    X(CALL_ACCEPT, "posix/io/net/accept")                                                     \
    X(CALL_CONNECT, "posix/io/net/connect")                                                   \
    X(CALL_NEW_DESCRIPTOR, "posix/io/net/socket") /* also pipe, eventfd, epoll and timerfd */ \
    X(CALL_OPEN, "posix/io/oc/open")                                                          \
    X(CALL_CLOSE, "posix/io/oc/close")                                                        \
    X(CALL_FSYNC, "posix/io/sync/fsync")                                                      \
    X(CALL_RENAME, "posix/io/dir/rename")                                                     \
    X(CALL_STEP, "lastcall/step")     /* a whole program takes a step, or rests */            \
    X(CALL_OWN_POINT, "lastcall/own") /* the target calls fiu_fail itself */                  \
    X(CALL_GUEST, "lastcall/guest")   /* a point in a scenario's task, hook or sink */

#define CALL_ENUMERATOR(kind, point) kind,
typedef enum call_kind { OFFERED_CALLS(CALL_ENUMERATOR) CALL_KINDS } call_kind;

/* Pipes on the standard descriptors, the kernel's files, eventfds and datagrams are "other". */
typedef enum file_kind { FILE_OTHER, FILE_ON_DISK, FILE_PIPE, FILE_STREAM_SOCKET } file_kind;

/* How long a program has done nothing new. */
typedef enum idleness { NOT_IDLE, IDLE_BRIEFLY, IDLE_FOR_LONG } idleness;

/* A close is offered only while the file has writes that are not synced. */
typedef struct offered_call {
    call_kind kind;
    const char *name; /* as the target spelled it, such as "pthread_cond_timedwait" */
    const void *site;
    const char *meant_for; /* at a guest point, the fault that it can act out */
    int descriptor;
    file_kind file;
    bool has_peer;    /* a pipe or socket whose two ends the target did not make together */
    bool may_stall;   /* nothing has told the caller that it will not block */
    bool creates;     /* an open that makes a new file */
    size_t size;      /* bytes to transfer; a fault may lower it */
    bool blocks;      /* it is about to block, and a signal handler could interrupt it */
    bool after_sleep; /* its thread has slept since it was last refused memory */
    idleness idle;
    bool is_worn; /* the program has often taken this step */
    unsigned stops_sent;

    /* What a fault may set. */
    int error;             /* fail with this errno */
    int next_error;        /* fail the next write to this file with this errno */
    bool dirty;            /* fill the new memory with junk */
    bool wakes_unasked;    /* the wait may end at any time */
    bool timer_fires;      /* the next timeout passes though threads can run */
    int64_t wall_shift_ns; /* move the wall clock */
    int64_t stall_ns;      /* first block for this long; INT64_MAX is for good */
    bool is_stopped_as_idle;
} offered_call;

/* Shows a call to the faults, if the target made it. True if one struck. */
bool sched_offer(offered_call *call);

#endif
