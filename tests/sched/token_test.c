#include "base/random.h"
#include "harness/worker/spec.h"
#include "tests/support/test.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static script made;
static script read_back;

static uint32_t any_size(rng *random) {
    return (uint32_t)rng_next(random) >> rng_below(random, 32);
}

static void make_spec(run_spec *spec, rng *random) {
    snprintf(spec->scenario, sizeof spec->scenario, "scenario \xc3\xa9 %u", any_size(random));
    spec->shape.count = rng_below(random, MAX_SHAPES + 1);
    for (unsigned i = 0; i < spec->shape.count; i++) {
        spec->shape.values[i] = any_size(random);
    }
    spec->faults.count = rng_below(random, MAX_ARMS + 1);
    for (fault_arm *arm = spec->faults.arms; arm < spec->faults.arms + spec->faults.count; arm++) {
        snprintf(arm->name, sizeof arm->name, "fiu:point/%u", any_size(random));
        arm->nth = any_size(random);
        arm->variant = (uint8_t)any_size(random);
        arm->persistent = rng_below(random, 2);
    }
    spec->strategy = rng_below(random, STRATEGY_COUNT);
    spec->seed = spec->strategy != STRATEGY_REPLAY ? any_size(random) : 0;
}

static char *make_token(rng *random) {
    memset(&made, 0, sizeof made);
    snprintf(made.lane, sizeof made.lane, "sim");
    snprintf(made.rule, sizeof made.rule, "pool.no-thread");
    made.version = 2;
    made.failure.symptom = any_size(random);
    made.misuses_passed = any_size(random);
    made.wall_epoch_s = (int64_t)rng_next(random) / (INT64_C(1) << rng_below(random, 62));
    made.failure.kind = rng_below(random, STOP_KINDS);
    made.history_count = rng_below(random, 3);
    for (unsigned i = 0; i < made.history_count; i++) {
        make_spec(&made.history[i], random);
    }
    make_spec(&made.last, random);
    made.decision_count = rng_below(random, 20);
    decision next = {0};
    for (unsigned i = 0; i < made.decision_count; i++) {
        const uint32_t threads_on = rng_below(random, 2);
        next =
            (decision){next.thread + threads_on,
                       (threads_on > 0 ? 0 : next.count) + any_size(random) / 32, any_size(random)};
        made.decisions[i] = next;
    }
    return token_encode(&made);
}

TEST(any_script_comes_back_whole) {
    rng random = {1};
    for (int i = 0; i < 300; i++) {
        char *token = make_token(&random);
        CHECK(token_decode(token, &read_back) == NULL);
        /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): both began as all zeroes */
        CHECK(memcmp(&made, &read_back, sizeof made) == 0);
        CHECK_EQUAL(
            strspn(token, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_.:"),
            strlen(token));
        free(token);
    }
}

TEST(a_changed_or_shortened_token_is_refused) {
    rng random = {2};
    for (int i = 0; i < 300; i++) {
        char *token = make_token(&random);
        char *place = token + rng_below(&random, (uint32_t)strlen(token));
        *place = (char)(i % 2 == 0 ? '\0' : *place + 1 + (int)rng_below(&random, 100));
        CHECK_THAT(token_decode(token, &read_back) != NULL, "'%s' was accepted", token);
        free(token);
    }
}

TEST(a_token_of_the_first_format_still_opens) {
    CHECK(
        token_decode("1:sim:pool.destroy-is-final:BAAAAAlhbnktc3RhdGUFAAAAAAAAAAADABYBABABARkA5A4u",
                     &read_back) == NULL);
    CHECK_TEXT(read_back.last.scenario, "any-state");
    CHECK_EQUAL(read_back.failure.kind, STOP_USE_AFTER_FREE);
    CHECK_EQUAL(read_back.decision_count, 3);
    CHECK_EQUAL(read_back.decisions[1].count, 38);
    CHECK_EQUAL(read_back.wall_epoch_s, 0);
    CHECK_CONTAINS(token_decode("3:sim:pool.no-thread:AAAA", &read_back), "Upgrade");
}
