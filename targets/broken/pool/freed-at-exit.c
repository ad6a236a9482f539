/*
 * @summary An exit handler frees what the workers use, without stopping them.
 * @breaks pool.survives-exit
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

static atomic_uint *tasks_run;

static void free_statistics(void) { free(tasks_run); }

__attribute__((constructor)) static void register_handler(void) { atexit(free_statistics); }

static void *create(const lc_pool_config *config) {
    tasks_run = tasks_run ? tasks_run : calloc(1, sizeof *tasks_run);
    return tasks_run ? kit_create(config) : NULL;
}

void kit_run(kit_worker *worker) {
    lc_task_run(worker->task);
    ++*tasks_run;
}

LC_POOL_ADAPTER(.name = "freed-at-exit", .promises = LC_SURVIVES_EXIT, .limits = LC_ONE_PER_PROCESS,
                .create = create, .submit = kit_submit, .destroy = kit_destroy);
