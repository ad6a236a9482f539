#include "harness/rules/queue/fixture/fixture.h"

static const lc_operation operations[] = {
    LC_REQUIRED(lc_queue_adapter, create),     LC_REQUIRED(lc_queue_adapter, put),
    LC_REQUIRED(lc_queue_adapter, take),       LC_REQUIRED(lc_queue_adapter, destroy),
    LC_OPTIONAL(lc_queue_adapter, put_within), LC_OPTIONAL(lc_queue_adapter, take_within),
    LC_OPTIONAL(lc_queue_adapter, close),      LC_OPTIONAL(lc_queue_adapter, start_thread),
    LC_OPTIONAL(lc_queue_adapter, interrupt),  LC_OPTIONAL(lc_queue_adapter, finish_thread),
    LC_OPTIONAL(lc_queue_adapter, abort),      {0},
};

static const lc_flag_name promises[] = {
    LC_FLAG_NAME(LC_QUEUE_FIFO),
    LC_FLAG_NAME(LC_QUEUE_BOUNDED),
    LC_FLAG_NAME(LC_QUEUE_CLOSE_KEEPS),
    {0},
};

static const lc_flag_name limits[] = {
    LC_FLAG_NAME(LC_QUEUE_ONE_PRODUCER),
    LC_FLAG_NAME(LC_QUEUE_ONE_CONSUMER),
    {0},
};

static const char *validate(void) {
    return caller_threads_problem(CALLER_THREADS(queue_adapter()));
}

#define ONE_PRODUCER "put|put_within during put|put_within"
#define ONE_CONSUMER "take|take_within during take|take_within"

static const char *implied_clauses(void) {
    static const char *const clauses[] = {NULL, ONE_PRODUCER, ONE_CONSUMER,
                                          ONE_PRODUCER "," ONE_CONSUMER};
    return clauses[lc_limited(LC_QUEUE_ONE_PRODUCER) + 2 * lc_limited(LC_QUEUE_ONE_CONSUMER)];
}

static lc_flags implied_limits(void) {
    return (contract_forbids_overlap("put", "put") ? LC_QUEUE_ONE_PRODUCER : 0) |
           (contract_forbids_overlap("take", "take") ? LC_QUEUE_ONE_CONSUMER : 0);
}

static const lc_symptom symptoms[] = {
    {.name = "waiters stay at the close",
     .summary = "A blocked call sleeps on after the close",
     .shown_by = "close releases every blocked *"},
    {0},
};

LC_KIND(.name = "queue", .summary = "blocking queues", .adapter_size = sizeof(lc_queue_adapter),
        .operations = operations, .promises = promises, .limits = limits, .validate = validate,
        .implied_limits = implied_limits,
        .contract = {offsetof(lc_queue_adapter, forbids), "close",
                     "put|put_within during take|take_within, * during abort, take|take_within "
                     "after close, * from others",
                     implied_clauses},
        .symptoms = symptoms);
