/* The sizes and states that pool scenarios run over. */
#include "harness/rules/pool/fixture.h"

#include <string.h>

unsigned pool_pick(const char *name, const pool_option *options, size_t count) {
    size_t size = 1;
    for (size_t i = 0; i < count; i++) {
        size += strlen(options[i].label) + 1;
    }
    char *labels = lc_new(size);
    char *end = labels;
    unsigned offered = 0;
    for (size_t i = 0; i < count; i++) {
        if (options[i].offered) {
            end = stpcpy(stpcpy(end, offered++ ? "|" : ""), options[i].label);
        }
    }
    unsigned skip = offered > 1 ? lc_variant(name, labels) : 0;
    unsigned index = 0;
    while (index + 1 < count && (!options[index].offered || skip-- > 0)) {
        index++;
    }
    return index;
}

lc_pool_config pool_unbounded_config(unsigned least_workers, unsigned most_workers) {
    return (lc_pool_config){.workers = lc_shape("workers", least_workers, most_workers),
                            .capacity = LC_UNBOUNDED};
}

lc_pool_config pool_any_config(void) {
    static const size_t capacities[] = {LC_UNBOUNDED, 1, 2, 5};
    static const unsigned policies[] = {0, LC_FULL_ABORTS, LC_FULL_CALLER_RUNS};
    lc_pool_config config = pool_unbounded_config(1, 4);
    config.capacity = capacities[lc_variant("capacity", "unbounded|1|2|5")];
    const unsigned has = pool_adapter()->when_full;
    config.when_full =
        policies[POOL_PICK("when full", {"default", true}, {"abort", has & LC_FULL_ABORTS},
                           {"caller runs", has & LC_FULL_CALLER_RUNS})];
    return config;
}

unsigned pool_pick_callers(unsigned most) {
    return lc_limited(LC_OWNER_THREAD_ONLY) ? 1 : lc_shape("callers", 1, most);
}

void pool_pick_batch(pool_trial *trial, unsigned least, unsigned most) {
    trial->batch = lc_shape("tasks", least, most);
    trial->pace = lc_variant("pace", "instant|brief|mixed");
}

void pool_pick_history(pool_trial *trial) {
    enum { FRESH, RESTED, JUST_USED, IDLE };
    const unsigned history = lc_variant("history", "fresh|rested|just used|idle");
    lc_aside(true);
    if (history == JUST_USED || history == IDLE) {
        pool_submit(trial, (pool_work){0});
        pool_await_accepted(trial);
    }
    if (history == RESTED || history == IDLE) {
        lc_settle();
    }
    lc_aside(false);
}

pool_trial *pool_open_with_last_task(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 1));
    if (trial) {
        pool_pick_history(trial);
        pool_submit(trial, (pool_work){0});
    }
    return trial;
}

void pool_pick_progress(pool_trial *trial) {
    enum { SUBMITTED, UNDER_WAY, JUST_DONE, IDLE };
    const unsigned progress = lc_variant("work", "just submitted|under way|just done|long done");
    lc_aside(true);
    if (progress == UNDER_WAY) {
        lc_await_for(&trial->started, 1,
                     pool_time(2 * LC_SECONDS) * (lc_count(&trial->accepted) > 0));
    } else if (progress != SUBMITTED) {
        pool_await_accepted(trial);
    }
    if (progress == IDLE) {
        lc_settle();
    }
    lc_aside(false);
}

int64_t pool_time(int64_t virtual_ns) {
    return lc_controlled() || virtual_ns < lc_short_time() ? virtual_ns : lc_short_time();
}

pool_work pool_brief_work(void) {
    return (pool_work){.duration_ns = lc_controlled() ? 3 * LC_MS : LC_MS / 5};
}

int64_t pool_pick_long_time(const char *name) {
    static const int64_t times[] = {3 * LC_SECONDS, 400 * LC_SECONDS};
    return pool_time(times[lc_variant(name, "3 s|400 s")]);
}
