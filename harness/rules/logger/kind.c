#include "harness/rules/logger/fixture/fixture.h"

static const char *validate(void) {
    if (!logger_ops()->create && !logger_ops()->create_on_sink) {
        return "it cannot make a logger: fill in `create`, `create_on_sink` or both";
    }
    if (lc_promises(LC_LOG_CLOSES_SINK) && !logger_ops()->create_on_sink) {
        return "LC_LOG_CLOSES_SINK is about lc_sink_close: add `create_on_sink` or drop the "
               "promise";
    }
    if (lc_promises(LC_LOG_ROTATES) && !logger_ops()->create) {
        return "LC_LOG_ROTATES is about files: add `create` or drop the promise";
    }
    return NULL;
}

static const lc_operation operations[] = {
    LC_OPTIONAL(lc_logger_adapter, create),
    LC_REQUIRED(lc_logger_adapter, log),
    LC_REQUIRED(lc_logger_adapter, destroy),
    LC_OPTIONAL(lc_logger_adapter, create_on_sink),
    LC_OPTIONAL(lc_logger_adapter, stop),
    LC_OPTIONAL(lc_logger_adapter, stop_within),
    LC_OPTIONAL(lc_logger_adapter, clear_interrupt),
    LC_OPTIONAL(lc_logger_adapter, current_thread),
    LC_OPTIONAL(lc_logger_adapter, interrupt),
    LC_OPTIONAL(lc_logger_adapter, flush),
    {0},
};

static const lc_flag_name promises[] = {
    LC_FLAG_NAME(LC_LOG_DRAINS),
    LC_FLAG_NAME(LC_LOG_KEEPS_ORDER),
    LC_FLAG_NAME(LC_LOG_REFUSES_AFTER_STOP),
    LC_FLAG_NAME(LC_LOG_REPORTS_LOSS),
    LC_FLAG_NAME(LC_LOG_RESUMES),
    LC_FLAG_NAME(LC_LOG_CLOSES_SINK),
    LC_FLAG_NAME(LC_LOG_ROTATES),
    LC_FLAG_NAME(LC_LOG_NEVER_THROWS),
    LC_FLAG_NAME(LC_LOG_INTERRUPTIBLE),
    {0},
};

static const lc_symptom symptoms[] = {
    {.name = "stop overruns",
     .summary = "stop_within does not keep to its timeout",
     .shown_by = "stop_within returns*"},
    {0},
};

LC_KIND(.name = "logger", .summary = "loggers that write on threads of their own",
        .adapter_size = sizeof(lc_logger_adapter), .operations = operations, .promises = promises,
        .validate = validate,
        .contract = {offsetof(lc_logger_adapter, forbids), "stop|stop_within",
                     "log|destroy after stop|stop_within, log from others"},
        .symptoms = symptoms);
