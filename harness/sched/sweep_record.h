/* The part of the record by which a whole program is judged under faults, and told to stop. */
#ifndef HARNESS_SCHED_SWEEP_RECORD_H
#define HARNESS_SCHED_SWEEP_RECORD_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

/* Set by the supervisor. All are zero for a scenario. */
typedef struct sweep_terms {
    bool strict_exit; /* no fault excuses an error exit */
    int stop_signal;  /* 0 if none is ever sent */
    char stop_name[16];
    int64_t stop_limit_ns;
    bool has_client;
    uint64_t spared_device; /* the file in which lastcall itself collects the output */
    uint64_t spared_inode;
} sweep_terms;

typedef enum stop_occasion {
    SENT_NEVER,
    SENT_AT_STEP,
    SENT_AT_REST,      /* nothing else could have woken the program */
    SENT_IN_REPETITION /* it only went on doing what it had done */
} stop_occasion;

typedef enum client_order {
    CLIENT_IS_HELD, /* the last order has been carried out */
    CLIENT_GO_ON,   /* until it waits */
    CLIENT_AWAKEN,  /* through that wait, if it ends soon, and on to the next */
    CLIENT_FINISH
} client_order;

/* Between the program and the keeper of its client. The answers stand once the client is held. */
typedef struct client_link {
    atomic_int order;
    bool has_started;
    bool has_ended;
    bool is_busy;
    int status;
    int64_t sleep_left_ns;   /* of its shortest sleep; INT64_MAX if there is none */
    int64_t timeout_left_ns; /* the same, of a wait for something else */
} client_link;

enum { KNOWN_STEPS = 1 << 16 };

/* Since the program last took a step that it had never taken. */
typedef struct repetition {
    uint64_t began_at_effort;
    int64_t began_at;
    unsigned rests;
    uint8_t times_taken[KNOWN_STEPS];
} repetition;

/* Cleared before each run. */
typedef struct sweep_run {
    atomic_bool excuses_error; /* a fault has given the program something to report */
    atomic_bool connects;      /* so that a peer may have something to say */
    int64_t time_lost_ns;      /* to faults */
    stop_occasion first_stop;
    unsigned stops_sent;
    int64_t stop_due;
    unsigned addressee; /* the id of the process that got them */
    int status;         /* if not 0, it stands for the first process's wait status */
    bool client_failed; /* with nothing to excuse it */
    int64_t client_stall_ns;
    int64_t client_time_ns;
    client_link client;
    repetition repeated;
} sweep_run;

typedef struct sweep_record {
    sweep_terms terms;
    sweep_run run;
} sweep_record;

static inline bool excuses_error_exit(const sweep_record *sweep) {
    return sweep->run.excuses_error && !sweep->terms.strict_exit;
}

#endif
