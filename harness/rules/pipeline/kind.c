#include "harness/rules/pipeline/fixture/guest.h"

static const char *validate(void) {
    const lc_pipeline_adapter *ops = pipeline_ops();
    if (!ops->start && !ops->run_batch && !ops->crawl_start) {
        return "it has nothing to check: fill in `start`, `run_batch` or `crawl_start`";
    }
    if (ops->start && !ops->finish) {
        return "`start` needs `finish`";
    }
    if (ops->crawl_start && (!ops->crawl_wait || !ops->crawl_stop)) {
        return "`crawl_start` needs `crawl_wait` and `crawl_stop`";
    }
    return NULL;
}

static const lc_operation operations[] = {
    LC_OPTIONAL(lc_pipeline_adapter, start),
    LC_OPTIONAL(lc_pipeline_adapter, finish),
    LC_OPTIONAL(lc_pipeline_adapter, stop),
    LC_OPTIONAL(lc_pipeline_adapter, run_batch),
    LC_OPTIONAL(lc_pipeline_adapter, crawl_start),
    LC_OPTIONAL(lc_pipeline_adapter, crawl_wait),
    LC_OPTIONAL(lc_pipeline_adapter, crawl_stop),
    LC_OPTIONAL(lc_pipeline_adapter, interrupted),
    LC_OPTIONAL(lc_pipeline_adapter, clear_interrupt),
    {0},
};

static const lc_flag_name promises[] = {
    LC_FLAG_NAME(LC_BATCH_GIVES_UP), LC_FLAG_NAME(LC_REPORTS_SHORTAGE), {0}};

LC_KIND(.name = "pipeline",
        .summary = "producers and consumers, one-shot batches, and crawls that resume",
        .adapter_size = sizeof(lc_pipeline_adapter), .operations = operations, .promises = promises,
        .validate = validate);
