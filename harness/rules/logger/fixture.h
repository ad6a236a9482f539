/* A logger under test, the producers that feed it, and the checks of what came out. */
#ifndef HARNESS_RULES_LOGGER_FIXTURE_H
#define HARNESS_RULES_LOGGER_FIXTURE_H

#include "harness/rules/logger/sink.h"

#define LOG_MAX_PRODUCERS 3
#define LOG_MAX_RECORDS 10

typedef enum log_output { LOG_TO_EITHER, LOG_TO_FILE, LOG_TO_SINK } log_output;

/* Only the thread that logs for it changes a producer; others read it after joining that thread. */
typedef struct log_producer {
    struct log_fixture *fixture;
    lc_actor *actor;
    unsigned number;
    unsigned planned;
    unsigned logged;
    bool accepted[LOG_MAX_RECORDS];
} log_producer;

typedef struct log_fixture {
    void *logger;
    lc_logger_config config; /* `path` is NULL if the logger writes to the sink */
    log_producer producers[LOG_MAX_PRODUCERS];
    bool gave_up; /* log_stop timed out; read it after joining the stopper */
    lc_counter calls_under_way;
    lc_sink sink;
} log_fixture;

/* `logger` is NULL if the target could not make one. */
log_fixture *log_try_open(log_output output, size_t capacity, unsigned writers);
/* With one writer, and no swept fault until the logger stands. */
log_fixture *log_open(log_output output, size_t capacity);
/* Logs the producer's next record on the calling thread. */
bool log_next(log_producer *producer);
void log_records(log_producer *producer, unsigned count);
void log_start_producers(log_fixture *fixture, unsigned producers, unsigned records);
void log_join_producers(log_fixture *fixture);
/* Stops by whichever operation the adapter has. */
void log_stop(log_fixture *fixture);
/* Calls stop_within with a timeout that is meant to run out. */
bool log_stop_briefly(log_fixture *fixture);
/* Stops on a thread of its own, which may wait for a stalled sink. */
lc_actor *log_start_stop(log_fixture *fixture);
void log_destroy(log_fixture *fixture);

/* Gathers the output for the functions below. False if there is too much of it to judge. */
bool log_collect(log_fixture *fixture);
/* How often the record stands whole in the output. */
unsigned log_copies(const log_producer *producer, unsigned record);
unsigned log_count_missing(const log_fixture *fixture);
/*
 * Each accepted record stands once and whole in the output, and no refused one does. A logger is
 * excused if its stop timed out, or if it reported a short write as a loss.
 */
void log_check_written(const log_fixture *fixture, const char *when);
void log_check_order(const log_fixture *fixture);

/* The scenario of logger.no-thread and logger.no-memory. */
void log_survive_shortage(unsigned writers);

#endif
