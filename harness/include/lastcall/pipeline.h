/*
 * The adapter of code that runs work to an end on threads of its own. It has three parts, of which
 * an adapter fills in any: producers and consumers, a one-shot batch, and a crawl that resumes.
 */
#ifndef LASTCALL_PIPELINE_H
#define LASTCALL_PIPELINE_H

#include <lastcall/adapter.h>

#define LC_BATCH_GIVES_UP LC_PROMISE(0) /* no job starts once `timeout_ns` has passed */

/* ---- Producers and consumers around one queue ---- */

typedef struct lc_flow lc_flow;

/*
 * Gives the next item of producer 0, 1, 2..., or NULL when it has no more. A non-zero result is an
 * error, after which that producer is not asked again.
 */
LC_API int lc_flow_produce(void *flow, unsigned producer, void **item);
LC_API void lc_flow_consume(void *item);
/* Reports an item that was produced but that a stop or an error kept off the queue. */
LC_API void lc_flow_refused(void *item);

typedef struct lc_flow_config {
    lc_flow *flow;
    unsigned producers;
    unsigned consumers;
    size_t capacity; /* waiting items: at least 1, or LC_UNBOUNDED */
} lc_flow_config;

/* ---- A batch of jobs on a private pool ---- */

/* Non-zero if the job threw LC_THROW_ERROR. */
LC_API int lc_batch_job(void *job);

typedef struct lc_batch_config {
    void *const *jobs;
    size_t count;
    unsigned workers;
    int64_t timeout_ns; /* after this long the call may give up on jobs that have not started */
} lc_batch_config;

/* ---- A crawl that is stopped and resumed ---- */

typedef struct lc_site lc_site;

/*
 * Visits a page and calls `found` with each link on it. False if it was `interrupted` first: then
 * the page is still to be visited. Page names are short, and have only letters, digits and dashes.
 */
LC_API bool lc_site_visit(void *site, const char *page,
                          void (*found)(void *context, const char *link), void *context);

typedef struct lc_crawl_config {
    lc_site *site;
    const char *first_page;
    const char *state_path; /* does not exist until a crawl saves its work there */
    unsigned workers;
} lc_crawl_config;

typedef struct lc_pipeline_adapter {
    const char *name;
    lc_flags promises;
    lc_flags limits;

    /* Starts the producers and consumers. NULL: it refuses, and has left no thread behind. */
    void *(*start)(const lc_flow_config *config);
    /* Waits until the producers have ended and what they queued is consumed, and frees. */
    void (*finish)(void *pipeline);
    /* Optional. Asks the producers to end early. With `interrupted`, it interrupts them. It may
     * wait. */
    void (*stop)(void *pipeline);

    /* Runs the jobs on threads that end with the call. True if all ran without an error. */
    bool (*run_batch)(const lc_batch_config *config);

    /* Starts from the saved work if there is any, else from the first page. NULL: it failed. */
    void *(*crawl_start)(const lc_crawl_config *config);
    /* Returns once no page is left to visit. */
    void (*crawl_wait)(void *crawl);
    /* Stops wherever the crawl stands, saves the work that is left, and frees. */
    void (*crawl_stop)(void *crawl);

    /* Optional, for code that interrupts its threads. Both are about the calling thread. */
    bool (*interrupted)(void);
    void (*clear_interrupt)(void);

    unsigned throws; /* LC_THROW_ forms that producers and jobs may use besides an error */
} lc_pipeline_adapter;

#define LC_PIPELINE_ADAPTER(...) LC_ADAPTER_("pipeline", lc_pipeline_adapter, __VA_ARGS__)

#endif
