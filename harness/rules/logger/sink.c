#include "harness/rules/logger/sink.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static void check_open(const lc_sink *sink, const char *happened) {
    if (lc_count(&sink->closes) > 0) {
        lc_fail_rule("logger.closes-last", "the sink closes once, after the last write", "%s",
                     happened);
    }
}

static int append(lc_sink *sink, const void *bytes, size_t size) {
    if (lc_count(&sink->full)) {
        lc_add(&sink->failures, 1);
        return ENOSPC;
    }
    size_t end = size > SINK_SIZE ? size : (size_t)lc_add(&sink->size, (int)size);
    if (end <= SINK_SIZE) {
        memcpy(sink->bytes + end - size, bytes, size);
    } else {
        lc_add(&sink->size, lc_count(&sink->size) > SINK_SIZE ? 0 : SINK_SIZE + 1);
    }
    return 0;
}

int lc_sink_write(void *opaque, const void *bytes, size_t size) {
    lc_sink *sink = opaque;
    check_open(sink, "a write began after the close");
    lc_add(&sink->entered, 1);
    lc_step();
    lc_await(&sink->releases, lc_count(&sink->holds), NULL);
    if (logger_ops()->clear_interrupt && lc_on_target_thread() &&
        lc_fault("swallowed-interrupt", "sink")) {
        logger_ops()->clear_interrupt();
    }
    check_open(sink, "it was closed while a write was under way");
    return append(sink, bytes, size);
}

void lc_sink_close(void *opaque) {
    lc_sink *sink = opaque;
    lc_note("the sink is closed");
    if (lc_add(&sink->closes, 1) > 1) {
        lc_fail_rule("logger.closes-last", "the sink closes once", "it was closed twice");
    }
}

void lc_sink_report_loss(void *opaque) {
    lc_sink *sink = opaque;
    lc_note("the logger reports lost output");
    lc_add(&sink->loss_reports, 1);
}

void sink_hold(lc_sink *sink) {
    lc_note("the sink stalls");
    lc_add(&sink->holds, 1);
}

void sink_release(lc_sink *sink) {
    lc_note("the sink takes writes again");
    lc_add(&sink->releases, lc_count(&sink->holds) - lc_count(&sink->releases));
}

void sink_load(lc_sink *sink, const char *path) {
    lc_add(&sink->size, -lc_count(&sink->size));
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return;
    }
    char chunk[4096];
    ssize_t size = 0;
    while (lc_count(&sink->size) <= SINK_SIZE && (size = read(file, chunk, sizeof chunk)) > 0) {
        append(sink, chunk, (size_t)size);
    }
    close(file);
}

unsigned sink_find(const lc_sink *sink, const char *text, size_t *first) {
    int size = lc_count(&sink->size);
    const char *end = sink->bytes + (size < SINK_SIZE ? size : SINK_SIZE);
    size_t length = strlen(text);
    unsigned count = 0;
    for (const char *at = sink->bytes; (at = memmem(at, (size_t)(end - at), text, length)); at++) {
        if (count++ == 0 && first) {
            *first = (size_t)(at - sink->bytes);
        }
    }
    return count;
}
