#include "harness/rules/queue/fixture/fixture.h"

static const lc_operation operations[] = {
    LC_REQUIRED(lc_queue_adapter, create),
    LC_REQUIRED(lc_queue_adapter, put),
    LC_REQUIRED(lc_queue_adapter, take),
    LC_REQUIRED(lc_queue_adapter, destroy),
    LC_OPTIONAL(lc_queue_adapter, put_within),
    LC_OPTIONAL(lc_queue_adapter, take_within),
    LC_OPTIONAL(lc_queue_adapter, close),
    LC_OPTIONAL(lc_queue_adapter, start_thread),
    LC_OPTIONAL(lc_queue_adapter, interrupt),
    LC_OPTIONAL(lc_queue_adapter, finish_thread),
    {0},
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

static const lc_symptom symptoms[] = {
    {.name = "waiters stay at the close",
     .summary = "A blocked call sleeps on after the close",
     .shown_by = "close releases every blocked *"},
    {0},
};

LC_KIND(.name = "queue", .summary = "blocking queues", .adapter_size = sizeof(lc_queue_adapter),
        .operations = operations, .promises = promises, .limits = limits, .validate = validate,
        .symptoms = symptoms);
