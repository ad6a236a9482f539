#include "harness/rules/queue/fixture/fixture.h"

static void traffic(void) {
    queue_fixture *const fixture = queue_open();
    queue_run_traffic(fixture);
    queue_close_books(fixture);
    lc_exercised();
}

/* A blocked call gives up, perhaps just as the other side makes way for it. */
static void give_up(bool puts, bool timed) {
    queue_fixture *const fixture = queue_open();
    const unsigned way = lc_variant("other-side", "afterwards|just-before|just-after");
    if (puts) {
        queue_serve_all(queue_producer(fixture, fixture->capacity), "a queue holds its capacity");
    }
    queue_client *const client = puts ? queue_producer(fixture, 1) : queue_consumer(fixture, 1);
    queue_client *const other = puts ? queue_consumer(fixture, 1) : queue_producer(fixture, 1);
    client->timeout_ns = timed ? lc_short_time() : 0;
    caller *const quitter = queue_hold(client);
    caller_reach(quitter, timed ? CALLER_RACING : caller_any_moment());
    if (timed && way != 0) {
        lc_sleep(lc_short_time());
    }
    if (way == 1) {
        queue_serve_all(other, "a call that need not wait succeeds");
    }
    if (!timed) {
        caller_interrupt(quitter, CALLER_NOT_YET_IN);
    }
    if (way == 2) {
        queue_serve_all(other, "a call that need not wait succeeds");
    }
    /* A call that does not give up is for queue.interruptible to report, so make way at last. */
    if (way == 0 && !lc_await_for(&quitter->returned, 1, 3 * lc_short_time())) {
        queue_serve_all(other, "a call that need not wait succeeds");
    }
    caller_await(quitter, "a blocked call returns once there is way for it");
    caller_finish(quitter);
    queue_close_books(fixture);
    lc_exercised();
}

static void interrupted_put(void) { give_up(true, false); }
static void interrupted_take(void) { give_up(false, false); }
static void timed_put(void) { give_up(true, true); }
static void timed_take(void) { give_up(false, true); }

static void fill(void *argument) {
    queue_fixture *const fixture = argument;
    queue_serve(queue_producer(fixture, fixture->capacity));
}

static void short_of_memory(void) {
    queue_fixture *const fixture = queue_open();
    if (fixture->queue != NULL) {
        lc_expect("a put into a queue with room returns");
        lc_try(fill, fixture);
        lc_expect(NULL);
        lc_faults_enabled(false);
        queue_close_books(fixture);
    }
    lc_exercised();
}

static void generated(void) { queue_check_history(NULL); }

LC_RULE(.id = "queue.exactly-once", .level = LC_SAFETY,
        .statement = "Each item that was put is taken once, and a call that gives up moves none.",
        .source = "JCiP 5.3",
        .reason = "A caller that is told its put failed frees or retries the item. If it was "
                  "queued too, it is used after free or handled twice.",
        .mend = "Move the item and decide the result under one hold of the lock.",
        .needs = {.no_limits = LC_OWNER_THREAD_ONLY},
        .scenarios = {
            {"traffic", traffic},
            {"interrupted-put", interrupted_put, .needs = {.operations = "interrupt"},
             .effort = 50},
            {"interrupted-take", interrupted_take, .needs = {.operations = "interrupt"},
             .effort = 50},
            {"timed-put", timed_put, .needs = {.operations = "put_within"}, .effort = 50},
            {"timed-take", timed_take, .needs = {.operations = "take_within"}, .effort = 50},
            {"short-of-memory", short_of_memory, .faults = "no-memory", .needs_fault = true,
             .effort = 25},
            LC_GENERATED(generated, .effort = 150)});
