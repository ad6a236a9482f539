#include "tests/support/lastcall.h"
#include "tests/support/test.h"

#include <lcr/logger.h>
#include <lcr/sync.h>
#include <lcr/thread.h>

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#define FOR_EACH_FORM(form) \
    for (lcr_logger_form form = LCR_LOG_RESERVING; (form) <= LCR_LOG_ON_EXECUTOR; (form)++)

enum { PRODUCERS = 4, RECORDS = 200 };

/* A sink that stalls in its first write until `gate` opens. */
typedef struct stalled {
    lcr_latch entered, gate;
    int writes, closes, writes_at_close;
} stalled;

static int stalled_write(void *context, const void *line, size_t size) {
    (void)line, (void)size;
    stalled *sink = context;
    lcr_latch_count_down(&sink->entered);
    lcr_latch_await_uninterruptibly(&sink->gate, LCR_NEVER);
    sink->writes++;
    return 0;
}

static int stalled_close(void *context) {
    stalled *sink = context;
    sink->closes++;
    sink->writes_at_close = sink->writes;
    return 0;
}

/* One record is in the sink and one fills the queue. */
static lcr_logger *open_full(stalled *sink, lcr_logger_form form) {
    *sink = (stalled){0};
    lcr_latch_init(&sink->entered, 1);
    lcr_latch_init(&sink->gate, 1);
    lcr_logger *logger = NULL;
    const lcr_logger_config config = {
        .sink = {sink, stalled_write, stalled_close}, .capacity = 1, .form = form};
    CHECK_EQUAL(lcr_logger_create(&logger, &config), LCR_OK);
    CHECK_EQUAL(lcr_log(logger, "first", LCR_NEVER), LCR_OK);
    CHECK_EQUAL(lcr_latch_await(&sink->entered, LCR_NEVER), LCR_OK);
    CHECK_EQUAL(lcr_log(logger, "second", LCR_NEVER), LCR_OK);
    return logger;
}

typedef struct producer {
    lcr_logger *logger;
    lcr_thread *thread;
    int number, accepted;
} producer;

static int produce(void *argument) {
    producer *self = argument;
    for (; self->accepted < RECORDS; self->accepted++) {
        char text[32];
        snprintf(text, sizeof text, "%c%d", 'a' + self->number, self->accepted);
        if (lcr_log(self->logger, text, LCR_NEVER) != LCR_OK) {
            break;
        }
        if (self->number == 0 && self->accepted == RECORDS / 2) {
            lcr_logger_shutdown(self->logger);
        }
    }
    return 0;
}

TEST(the_file_holds_exactly_the_accepted_records_in_order) {
    FOR_EACH_FORM(form) {
        const char *path = text_of("%s/file", temp_folder());
        lcr_logger *logger = NULL;
        CHECK_EQUAL(lcr_logger_create(
                        &logger, &(lcr_logger_config){.path = path, .capacity = 2, .form = form}),
                    LCR_OK);
        producer producers[PRODUCERS];
        for (int i = 0; i < PRODUCERS; i++) {
            producers[i] = (producer){.logger = logger, .number = i};
            CHECK_EQUAL(lcr_thread_start(&producers[i].thread, NULL, produce, &producers[i]),
                        LCR_OK);
        }
        for (int i = 0; i < PRODUCERS; i++) {
            CHECK_EQUAL(lcr_thread_join(producers[i].thread, LCR_NEVER), LCR_OK);
            lcr_thread_release(producers[i].thread);
        }
        CHECK_EQUAL(lcr_log(logger, "late", LCR_NEVER), LCR_CLOSED);
        lcr_logger_destroy(logger);

        int next[PRODUCERS] = {0};
        for (char *line = strtok((char *)file_text(path), "\n"); line; line = strtok(NULL, "\n")) {
            CHECK(line[0] >= 'a' && line[0] < 'a' + PRODUCERS);
            CHECK_EQUAL(strtol(line + 1, NULL, 10), next[line[0] - 'a']++);
        }
        CHECK_EQUAL(next[0], RECORDS / 2 + 1);
        for (int i = 0; i < PRODUCERS; i++) {
            CHECK_EQUAL(next[i], producers[i].accepted);
        }
    }
}

TEST(a_log_call_that_gives_up_does_not_hold_up_the_stop) {
    FOR_EACH_FORM(form) {
        stalled sink;
        lcr_logger *logger = open_full(&sink, form);
        CHECK_EQUAL(lcr_log(logger, "no room", LCR_NO_WAIT), LCR_TIMED_OUT);
        lcr_interrupt_restore();
        CHECK_EQUAL(lcr_log(logger, "interrupted", LCR_NEVER), LCR_INTERRUPTED);
        lcr_latch_count_down(&sink.gate);
        CHECK_EQUAL(lcr_logger_stop(logger, LCR_NEVER), LCR_OK);
        CHECK_EQUAL(sink.writes, 2);
        lcr_logger_destroy(logger);
    }
}

TEST(a_stop_that_times_out_leaves_the_close_to_the_writer) {
    FOR_EACH_FORM(form) {
        stalled sink;
        lcr_logger *logger = open_full(&sink, form);
        CHECK_EQUAL(lcr_logger_stop(logger, lcr_deadline_after(LCR_MILLISECOND)), LCR_TIMED_OUT);
        CHECK_EQUAL(sink.closes, 0);
        lcr_latch_count_down(&sink.gate);
        lcr_logger_destroy(logger);
        CHECK_EQUAL(sink.closes, 1);
        CHECK_EQUAL(sink.writes_at_close, 2);
    }
}

static void note_loss(void *latch, int error) {
    lcr_value_latch_set(latch, (void *)(intptr_t)error);
}

TEST(a_full_file_is_reported_and_writing_resumes_on_a_new_line) {
    signal(SIGXFSZ, SIG_IGN);
    const char *path = text_of("%s/file", temp_folder());
    lcr_value_latch loss;
    lcr_value_latch_init(&loss);
    lcr_logger *logger = NULL;
    CHECK_EQUAL(lcr_logger_create(&logger, &(lcr_logger_config){.path = path,
                                                                .on_loss = note_loss,
                                                                .loss_context = &loss}),
                LCR_OK);

    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, usual.rlim_max});
    lcr_log(logger, "cut short", LCR_NEVER);
    void *error = NULL;
    lcr_value_latch_get(&loss, LCR_NEVER, &error);
    setrlimit(RLIMIT_FSIZE, &usual);

    CHECK_EQUAL((intptr_t)error, EFBIG);
    CHECK_EQUAL(lcr_log(logger, "whole", LCR_NEVER), LCR_OK);
    CHECK_EQUAL(lcr_logger_stop(logger, LCR_NEVER), LCR_OK);
    CHECK_EQUAL(lcr_logger_losses(logger), 1);
    lcr_logger_destroy(logger);
    CHECK_TEXT(file_text(path), "cut \nwhole\n");
}

TEST(create_says_what_is_wrong) {
    lcr_logger *logger = NULL;
    CHECK_EQUAL(lcr_logger_create(&logger, &(lcr_logger_config){0}), LCR_INVALID);
    lcr_status status = lcr_logger_create(&logger, &(lcr_logger_config){.path = "/"});
    CHECK_EQUAL(errno, EISDIR);
    CHECK_EQUAL(status, LCR_IO_ERROR);
    CHECK(logger == NULL);
}
