/*
 * @summary The reference poison-pill pipeline, one-shot executor and crawler.
 * @sources reference/src
 */
#include <lastcall/pipeline.h>
#include <lcr/crawler.h>
#include <lcr/interrupt.h>
#include <lcr/one_shot.h>
#include <lcr/pipeline.h>

#include <stdlib.h>

static int consume(void *flow, void *item) {
    (void)flow;
    lc_flow_consume(item);
    return 0;
}

static void refuse(void *flow, void *item) {
    (void)flow;
    lc_flow_refused(item);
}

static void *start(const lc_flow_config *config) {
    const lcr_pipeline_config own = {.producers = config->producers,
                                     .consumers = config->consumers,
                                     .capacity = config->capacity,
                                     .context = config->flow,
                                     .produce = lc_flow_produce,
                                     .consume = consume,
                                     .refuse = refuse};
    lcr_pipeline *pipeline = NULL;
    return lcr_pipeline_start(&pipeline, &own) == LCR_OK ? pipeline : NULL;
}

static void finish(void *pipeline) { lcr_pipeline_finish(pipeline, NULL); }
static void stop(void *pipeline) { lcr_pipeline_stop(pipeline); }

static bool run_batch(const lc_batch_config *config) {
    lcr_task *tasks = calloc(config->count, sizeof *tasks);
    if (!tasks) {
        return false;
    }
    for (size_t i = 0; i < config->count; i++) {
        tasks[i] = (lcr_task){.run = lc_batch_job, .argument = config->jobs[i]};
    }
    lcr_status status =
        lcr_one_shot(tasks, config->count, config->workers, lcr_deadline_after(config->timeout_ns));
    free(tasks);
    return status == LCR_OK;
}

static void follow(void *visit, const char *link) { lcr_visit_link(visit, link); }

static int visit_page(void *site, const char *page, lcr_visit *visit) {
    return lc_site_visit(site, page, follow, visit) ? 0 : LCR_INTERRUPTED;
}

static void *crawl_start(const lc_crawl_config *config) {
    const lcr_crawler_config own = {.first_page = config->first_page,
                                    .state_path = config->state_path,
                                    .workers = config->workers,
                                    .context = config->site,
                                    .visit = visit_page};
    lcr_crawler *crawler = NULL;
    return lcr_crawler_start(&crawler, &own) == LCR_OK ? crawler : NULL;
}

static void crawl_wait(void *crawler) { lcr_crawler_await(crawler, LCR_NEVER); }
static void crawl_stop(void *crawler) { lcr_crawler_stop(crawler); }
static void clear_interrupt(void) { lcr_interrupt_clear(); }

LC_PIPELINE_ADAPTER(.name = "reference/pipeline",
                    .promises = LC_BATCH_GIVES_UP | LC_REPORTS_SHORTAGE, .start = start,
                    .finish = finish, .stop = stop, .run_batch = run_batch,
                    .crawl_start = crawl_start, .crawl_wait = crawl_wait, .crawl_stop = crawl_stop,
                    .interrupted = lcr_interrupt_pending, .clear_interrupt = clear_interrupt,
                    .throws = LC_THROW_ERROR | LC_THROW_EXIT);
