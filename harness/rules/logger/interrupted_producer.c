#include "harness/rules/logger/fixture/fixture.h"

typedef struct victim {
    log_producer *producer;
    void *thread; /* set before `started` */
    lc_counter started;
    lc_counter interrupted;
    lc_counter done;
} victim;

static void log_until_refused(void *argument) {
    victim *self = argument;
    self->thread = logger_ops()->current_thread();
    lc_release(&self->started);
    lc_add(&self->started, 1);
    while (self->producer->logged < 5 && log_next(self->producer)) {
    }
    lc_add(&self->done, 1);
    /* The handle is valid only while this thread lives. */
    lc_await(&self->interrupted, 1, "interrupt returns");
    lc_acquire(&self->interrupted);
}

static void interrupt_a_producer(void) {
    log_fixture *fixture = log_open(LOG_TO_EITHER, 1);
    bool stalled = !fixture->config.path && lc_variant("producer", "blocked|running") == 0;
    if (stalled) {
        sink_hold(&fixture->sink);
    }
    victim *target = lc_new(sizeof *target);
    target->producer = &fixture->producers[0];
    lc_actor *producer = lc_spawn("producer", log_until_refused, target);
    lc_await(&target->started, 1, "current_thread returns");
    lc_acquire(&target->started);
    if (stalled) {
        lc_settle();
    }
    lc_note("the producer is interrupted");
    logger_ops()->interrupt(target->thread);
    lc_release(&target->interrupted);
    lc_add(&target->interrupted, 1);
    if (stalled && lc_promises(LC_LOG_INTERRUPTIBLE)) {
        lc_await(&target->done, 1, "a log that waits for room answers an interrupt");
    }
    if (stalled) {
        lc_settle();
        sink_release(&fixture->sink);
    }
    lc_join(producer);
    log_destroy(fixture);
    if (lc_promises(LC_LOG_DRAINS) && log_collect(fixture)) {
        log_check_written(fixture, "when destroy returned");
    }
    lc_exercised();
}

LC_RULE(.id = "logger.interrupted-producer", .level = LC_PROMISED,
        .statement = "A log call that is interrupted does not hold up the stop.",
        .source = "JCiP 7.2.1",
        .reason = "The writer waits for a record that was announced and will never come.",
        .mend = "When the put fails, take the reservation back and wake the writer.",
        .needs = {.operations = "current_thread interrupt", .no_limits = LC_OWNER_THREAD_ONLY},
        .scenarios = {{"interrupt", interrupt_a_producer}});
