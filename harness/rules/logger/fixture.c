#include "harness/rules/logger/fixture.h"

#include "harness/rules/leftovers.h"

#include <stdio.h>

#define TEXT_SIZE 80
#define PATH_SIZE 4096

typedef struct record_text {
    char head[TEXT_SIZE / 2]; /* tells a record that was cut short from one that is missing */
    char whole[TEXT_SIZE];
} record_text;

static record_text text_of(const log_producer *producer, unsigned record) {
    record_text text;
    snprintf(text.head, sizeof text.head, "p%ur%u-", producer->number + 1, record + 1);
    snprintf(text.whole, sizeof text.whole, "%sabcdefghijklmnopqrstuvwxyz-end", text.head);
    return text;
}

static void create(void *argument) {
    log_fixture *fixture = argument;
    const lc_logger_adapter *ops = logger_ops();
    fixture->logger = (fixture->config.path ? ops->create : ops->create_on_sink)(&fixture->config);
}

static bool picks_file(log_output output) {
    if (output != LOG_TO_EITHER) {
        return output == LOG_TO_FILE;
    }
    if (logger_ops()->create && logger_ops()->create_on_sink) {
        return lc_variant("output", "sink|file") == 1;
    }
    return logger_ops()->create != NULL;
}

log_fixture *log_try_open(log_output output, size_t capacity, unsigned writers) {
    log_fixture *fixture = lc_new(sizeof *fixture);
    fixture->config =
        (lc_logger_config){.sink = &fixture->sink, .capacity = capacity, .writers = writers};
    if (picks_file(output)) {
        char *path = lc_new(PATH_SIZE);
        snprintf(path, PATH_SIZE, "%s/log", lc_scratch_folder());
        fixture->config.path = path;
    }
    for (unsigned i = 0; i < LOG_MAX_PRODUCERS; i++) {
        fixture->producers[i] = (log_producer){.fixture = fixture, .number = i};
    }
    lc_expect("create returns");
    lc_try(create, fixture);
    lc_expect(NULL);
    return fixture;
}

log_fixture *log_open(log_output output, size_t capacity) {
    lc_faults_enabled(false);
    log_fixture *fixture = log_try_open(output, capacity, 1);
    LC_CHECK(fixture->logger, "create makes a logger when nothing stands in its way", "it failed");
    lc_faults_enabled(true);
    return fixture;
}

static void call_log(void *argument) {
    log_producer *producer = argument;
    record_text text = text_of(producer, producer->logged);
    producer->accepted[producer->logged] = logger_ops()->log(producer->fixture->logger, text.whole);
}

bool log_next(log_producer *producer) {
    log_fixture *fixture = producer->fixture;
    lc_add(&fixture->calls_under_way, 1);
    lc_expect("log returns");
    lc_try(call_log, producer);
    lc_expect(NULL);
    lc_add(&fixture->calls_under_way, -1);
    bool accepted = producer->accepted[producer->logged++];
    lc_note("record %u of producer %u is %s", producer->logged, producer->number + 1,
            accepted ? "accepted" : "refused");
    return accepted;
}

void log_records(log_producer *producer, unsigned count) {
    for (unsigned i = 0; i < count; i++) {
        log_next(producer);
    }
}

static void produce(void *argument) {
    log_producer *producer = argument;
    log_records(producer, producer->planned);
}

void log_start_producers(log_fixture *fixture, unsigned producers, unsigned records) {
    for (unsigned i = 0; i < producers; i++) {
        fixture->producers[i].planned = records;
        fixture->producers[i].actor = lc_spawn("producer", produce, &fixture->producers[i]);
    }
}

void log_join_producers(log_fixture *fixture) {
    for (unsigned i = 0; i < LOG_MAX_PRODUCERS; i++) {
        if (fixture->producers[i].actor) {
            lc_join(fixture->producers[i].actor);
            fixture->producers[i].actor = NULL;
        }
    }
}

void log_stop(log_fixture *fixture) {
    lc_note("the stop begins");
    lc_expect("the stop returns");
    if (logger_ops()->stop) {
        logger_ops()->stop(fixture->logger);
    } else {
        fixture->gave_up = !logger_ops()->stop_within(fixture->logger, lc_long_time());
    }
    lc_expect(NULL);
}

bool log_stop_briefly(log_fixture *fixture) {
    lc_expect("stop_within returns at its timeout, though the output is stuck");
    bool ended = logger_ops()->stop_within(fixture->logger, lc_short_time());
    lc_expect(NULL);
    lc_note("stop_within returns %s", ended ? "true" : "false");
    return ended;
}

static void stop(void *fixture) { log_stop(fixture); }

lc_actor *log_start_stop(log_fixture *fixture) { return lc_spawn("stopper", stop, fixture); }

void log_destroy(log_fixture *fixture) {
    lc_note("destroy begins");
    lc_expect("destroy returns");
    if (!lc_try(logger_ops()->destroy, fixture->logger)) {
        lc_sink_report_loss(&fixture->sink);
    }
    lc_expect(NULL);
}

bool log_collect(log_fixture *fixture) {
    if (fixture->config.path) {
        sink_load(&fixture->sink, fixture->config.path);
    }
    if (lc_count(&fixture->sink.size) > SINK_SIZE) {
        lc_not_applicable("the logger wrote more than 32 KiB for a few short records");
        return false;
    }
    return true;
}

unsigned log_copies(const log_producer *producer, unsigned record) {
    return sink_find(&producer->fixture->sink, text_of(producer, record).whole, NULL);
}

unsigned log_count_missing(const log_fixture *fixture) {
    unsigned missing = 0;
    for (unsigned i = 0; i < LOG_MAX_PRODUCERS; i++) {
        const log_producer *producer = &fixture->producers[i];
        for (unsigned record = 0; record < producer->logged; record++) {
            missing += producer->accepted[record] && log_copies(producer, record) == 0;
        }
    }
    return missing;
}

static const char *flaw_of(const log_producer *producer, unsigned record) {
    unsigned copies = log_copies(producer, record);
    unsigned heads = sink_find(&producer->fixture->sink, text_of(producer, record).head, NULL);
    if (!producer->accepted[record]) {
        return heads > 0 ? "was refused, yet stood in the output" : NULL;
    }
    if (heads > copies) {
        return "stood in the output in part";
    }
    if (copies != 1) {
        return copies ? "stood in the output more than once" : "was accepted, yet was missing";
    }
    return NULL;
}

static bool admits_loss(const log_fixture *fixture) {
    return fixture->gave_up ||
           (lc_count(&fixture->sink.loss_reports) > 0 && lc_fault_count("short-write") > 0);
}

void log_check_written(const log_fixture *fixture, const char *when) {
    if (admits_loss(fixture)) {
        return;
    }
    for (unsigned i = 0; i < LOG_MAX_PRODUCERS; i++) {
        for (unsigned record = 0; record < fixture->producers[i].logged; record++) {
            const char *flaw = flaw_of(&fixture->producers[i], record);
            LC_CHECK(!flaw, "a record is either refused, or written once and whole",
                     "record %u of producer %u %s %s", record + 1, i + 1, flaw, when);
        }
    }
}

void log_check_order(const log_fixture *fixture) {
    for (unsigned i = 0; i < LOG_MAX_PRODUCERS; i++) {
        const log_producer *producer = &fixture->producers[i];
        size_t previous = 0;
        for (unsigned record = 0; record < producer->logged; record++) {
            size_t offset = previous;
            sink_find(&fixture->sink, text_of(producer, record).whole, &offset);
            LC_CHECK(offset >= previous, "a producer's records are written in its order",
                     "record %u of producer %u stands before an earlier one", record + 1, i + 1);
            previous = offset;
        }
    }
}

void log_survive_shortage(unsigned writers) {
    log_fixture *fixture = log_try_open(LOG_TO_EITHER, 1, writers);
    if (!fixture->logger) {
        LC_CHECK(lc_fault_count(NULL) > 0, "create makes a logger when nothing stands in its way",
                 "it failed");
        lc_await_no_threads("a create that fails leaves no thread behind");
        lc_exercised();
        return;
    }
    log_records(&fixture->producers[0], lc_shape("records", 1, 3));
    log_destroy(fixture);
    if (!log_collect(fixture)) {
        return;
    }
    if (lc_promises(LC_LOG_DRAINS) && lc_count(&fixture->sink.loss_reports) == 0) {
        log_check_written(fixture, "with no error reported");
    }
    lc_exercised();
}
