/* The part of the record that tells of the processes which a program starts. */
#ifndef HARNESS_SCHED_TREE_RECORD_H
#define HARNESS_SCHED_TREE_RECORD_H

#include "harness/sched/stop_record.h"

#include <stdatomic.h>
#include <stddef.h>
#include <sys/types.h>

enum {
    MAX_PROCESSES = 256,
    MAX_ESCAPES = 64,
    MAX_ENDINGS = 128,
    MAX_ENDING_SNAPSHOTS = 256,
    TREE_MEMORY_SIZE = 1 << 20
};

/* From the lightest. */
typedef enum ending_weight {
    ENDING_ERROR, /* an exit status other than 0, or the SIGALRM of its own alarm */
    ENDING_STUCK, /* killed by another while none of its threads could go on */
    ENDING_GRAVE  /* a crash, or its own alarm while none could */
} ending_weight;

/* How a child ended badly. Its parent may expect that, so the run went on. */
typedef struct ending {
    ending_weight weight;
    pid_t process;
    bool was_seen; /* its parent took its status */
    bool started_threads;
    unsigned births; /* by then, as are the events */
    unsigned event_count;
    unsigned first_snapshot;
    char stop[offsetof(run_stop, threads)];
} ending;

/* A process whose new program did not come under the scheduler. */
typedef struct escape {
    pid_t process; /* 0 once it has ended and been examined */
    char label[LABEL_SIZE];
} escape;

typedef struct tree_record {
    bool is_open; /* the processes share `memory` */
    pid_t supervisor;
    atomic_bool lingers; /* the first process has exited with status 0, and others go on */
    atomic_int orphan;   /* has ended, and the supervisor is to reap it */
    atomic_uint births;  /* counted after the newcomer is among `processes` */
    atomic_int processes[MAX_PROCESSES]; /* those under the scheduler, and zeros */
    char escaped_with_threads[LABEL_SIZE];
    unsigned escape_count;
    unsigned ending_count;
    unsigned snapshot_count;
    /* What follows is not cleared between runs. */
    pid_t first_born[MAX_PROCESSES];
    escape escapes[MAX_ESCAPES];
    ending endings[MAX_ENDINGS];
    thread_snapshot snapshots[MAX_ENDING_SNAPSHOTS];
    char memory[TREE_MEMORY_SIZE]; /* for what is TREE_WIDE */
} tree_record;

#endif
