#include "harness/rules/common/history_draw.h"

#include "harness/rules/catalogue.h"
#include "harness/rules/target.h"

#include <string.h>

enum { MOST_OPERATIONS = 64, SHORT_HISTORY = 7, LONG_HISTORY = 22, FOCUS_FACTOR = 2 };

/* A process has one target, and the answer takes longer than drawing a history. */
uint64_t history_offered(const history_model *model) {
    static const history_model *known;
    static uint64_t offered;
    if (known != model) {
        offered = 0;
        for (size_t i = 0; i < model->operation_count; i++) {
            const history_operation *const operation = &model->operations[i];
            const bool is_offered =
                unmet_need(&(lc_needs){.operations = operation->name}) == NULL &&
                unmet_need(&operation->needs) == NULL;
            offered |= (uint64_t)is_offered << i;
        }
        known = model;
    }
    return offered;
}

uint64_t history_named(const history_model *model, const char *focus) {
    uint64_t named = 0;
    char word[32];
    while (next_word(&focus, " ", word, sizeof word)) {
        for (size_t i = 0; i < model->operation_count; i++) {
            const history_operation *const operation = &model->operations[i];
            const char *const topic = operation->topic != NULL ? operation->topic : operation->name;
            named |= (uint64_t)(topic != NULL && strcmp(topic, word) == 0) << i;
        }
    }
    return named;
}

typedef struct menu {
    unsigned weights[FIRST_OPERATION + MOST_OPERATIONS];
    unsigned total;
} menu;

static void put_on(menu *choices, unsigned operation, unsigned weight) {
    choices->weights[operation] = weight;
    choices->total += weight;
}

/* Leaving operations out makes the long runs of one that a fair choice would never draw. */
static menu draw_menu(const history *run, rng *random) {
    const uint64_t offered = history_offered(run->model);
    const bool has_many = __builtin_popcountll(offered) > 8;
    const uint32_t one_in = has_many ? 2U << rng_below(random, 3) : 2;
    menu choices = {0};
    put_on(&choices, STEP_PASS_TIME,
           run->passes_time_often      ? 6
           : rng_below(random, 3) == 0 ? 2
                                       : 0);
    put_on(&choices, STEP_INTERRUPT,
           run->threads.interrupt != NULL && rng_below(random, 2) == 0 ? 3 : 0);
    for (unsigned i = 0; i < run->model->operation_count; i++) {
        const history_operation *const operation = &run->model->operations[i];
        const bool is_in_focus = (run->focus >> i & 1) != 0;
        const bool is_kept =
            is_in_focus ||
            (!operation->only_in_focus &&
             (operation->is_staple ? rng_below(random, 6) > 0 : rng_below(random, one_in) == 0));
        if (is_kept && (offered >> i & 1) != 0) {
            put_on(&choices, FIRST_OPERATION + i,
                   operation->weight * (is_in_focus ? FOCUS_FACTOR : 1) *
                       (1 + rng_below(random, 2)));
        }
    }
    return choices;
}

static unsigned draw_operation(const menu *choices, rng *random) {
    unsigned operation = 0;
    for (uint32_t left = rng_below(random, choices->total); left >= choices->weights[operation];
         operation++) {
        left -= choices->weights[operation];
    }
    return operation;
}

static uint32_t draw_step(const history *run, unsigned operation, uint32_t clients, uint32_t sequel,
                          rng *random) {
    const unsigned arguments = operation < FIRST_OPERATION
                                   ? SPELLS
                                   : run->model->operations[operation - FIRST_OPERATION].arguments;
    const uint32_t client = rng_below(random, clients);
    return operation | client << 8 | rng_below(random, arguments) << 16 | sequel << 24;
}

static menu only_staples(const history *run, const menu *choices, bool are_staples) {
    menu kept = {0};
    for (unsigned i = 0; !are_staples && i < FIRST_OPERATION; i++) {
        put_on(&kept, i, choices->weights[i]);
    }
    for (unsigned i = 0; i < run->model->operation_count; i++) {
        if (run->model->operations[i].is_staple == are_staples) {
            put_on(&kept, FIRST_OPERATION + i, choices->weights[FIRST_OPERATION + i]);
        }
    }
    return kept.total > 0 ? kept : *choices;
}

/*
 * Most defects need some work and two or three rarer calls, with nothing after them to hide the
 * harm. A longer history seldom ends so.
 */
static size_t draw_tiny(uint32_t *items, rng *random, const history *run, const menu *choices) {
    const menu staples = only_staples(run, choices, true);
    const menu others = only_staples(run, choices, false);
    const uint32_t sequel = run->model->has_own_threads ? rng_below(random, AT_ONCE + 1)
                                                        : AT_ONCE * rng_below(random, 2);
    const size_t work = 1 + rng_below(random, 2);
    const size_t count = work + 2 + rng_below(random, 2);
    const size_t first_work = rng_below(random, 3) == 0;
    for (size_t i = 0; i < count; i++) {
        const bool is_work = (i >= first_work && i < first_work + work) ||
                             (i + 1 == count && rng_below(random, 3) == 0);
        const unsigned operation = draw_operation(is_work ? &staples : &others, random);
        items[i] = draw_step(run, operation, 3, sequel, random);
    }
    return count;
}

size_t history_draw(uint32_t *items, rng *random, const void *state) {
    static const uint32_t races_in_8[] = {1, 4, 7};
    const history *const run = state;
    const menu choices = draw_menu(run, random);
    if (choices.total == 0) {
        return 0;
    }
    const uint32_t length = rng_below(random, 10);
    if (length < 3) {
        return draw_tiny(items, random, run, &choices);
    }
    const uint32_t races = races_in_8[rng_below(random, COUNT_OF(races_in_8))];
    const uint32_t outruns = run->model->has_own_threads ? 4 * rng_below(random, 3) : 0;
    const uint32_t clients = 1 + rng_below(random, 3) + (run->threads.interrupt != NULL);
    const size_t count = 2 + rng_below(random, length < 6 ? SHORT_HISTORY : LONG_HISTORY);
    for (size_t i = 0; i < count; i++) {
        const uint32_t sequel = rng_below(random, 8) >= races    ? AFTER_REST
                                : rng_below(random, 8) < outruns ? AFTER_CALL
                                                                 : AT_ONCE;
        items[i] = draw_step(run, draw_operation(&choices, random), clients, sequel, random);
    }
    return count;
}
