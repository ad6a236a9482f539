/* The output of a logger under test, as a scenario sees and steers it. */
#ifndef HARNESS_RULES_LOGGER_SINK_H
#define HARNESS_RULES_LOGGER_SINK_H

#include "harness/rules/scenario.h"

#include <lastcall/logger.h>

/* Room for every record of a run with a kilobyte of decoration each. */
#define SINK_SIZE 32768

struct lc_sink {
    lc_counter holds, releases; /* writes block while there are more of the first */
    lc_counter full;            /* writes fail while it is not zero */
    lc_counter entered;         /* calls of lc_sink_write */
    lc_counter failures;        /* writes that found it full */
    lc_counter closes;
    lc_counter loss_reports;
    lc_counter size; /* a write claims its part of `bytes` by adding to this */
    char bytes[SINK_SIZE];
};

static inline const lc_logger_adapter *logger_ops(void) { return lc_adapter(); }

void sink_hold(lc_sink *sink);
void sink_release(lc_sink *sink);
/* Takes in what the logger wrote to a file of its own. A missing file is empty. */
void sink_load(lc_sink *sink, const char *path);
/* Counts the places where the text stands, and gives the offset of the first. */
unsigned sink_find(const lc_sink *sink, const char *text, size_t *first);

#endif
