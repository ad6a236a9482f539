/* The steps of a history, and drawing them. */
#ifndef HARNESS_RULES_COMMON_HISTORY_DRAW_H
#define HARNESS_RULES_COMMON_HISTORY_DRAW_H

#include "harness/rules/common/history.h"

/* What the scenario's own thread does. A model's operations are numbered after these. */
enum { STEP_PASS_TIME, STEP_INTERRUPT, FIRST_OPERATION = 4 };
enum { SPELLS = 3 };

/* When the next step follows. */
enum {
    AFTER_REST,
    AFTER_CALL, /* once the call has returned or blocks, but before the target's threads move */
    AT_ONCE
};

/* An item of lc_sequence, so each field but the first is simplest at zero. */
typedef struct history_step {
    uint8_t operation;
    uint8_t client;
    uint8_t argument;
    uint8_t sequel;
} history_step;

static inline history_step step_of(uint32_t item) {
    return (history_step){(uint8_t)item, (uint8_t)(item >> 8), (uint8_t)(item >> 16),
                          (uint8_t)(item >> 24)};
}

/* A bit for each operation that the adapter has, and for each that the focus names. */
uint64_t history_offered(const history_model *model);
uint64_t history_named(const history_model *model, const char *focus);
/* For lc_sequence. */
size_t history_draw(uint32_t *items, rng *random, const void *run);

#endif
