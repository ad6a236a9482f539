/*
 * A correct crawler in steps. It saves the pages that its executor drops, cuts short or refuses. A
 * broken crawler replaces some of the steps in its `steps`.
 */
#ifndef BROKEN_PIPELINE_KIT_CRAWL_H
#define BROKEN_PIPELINE_KIT_CRAWL_H

#include <lastcall/pipeline.h>
#include <lcr/executor.h>

#include <pthread.h>

#define CRAWL_MAX_PAGES 32
#define CRAWL_NAME_SIZE 32

typedef struct crawl_page {
    struct crawl *crawl;
    char name[CRAWL_NAME_SIZE];
    bool unfinished; /* belongs to whoever has the page's task, and to the stop after them */
} crawl_page;

typedef struct crawl {
    lc_crawl_config config;
    lcr_executor *executor;
    pthread_mutex_t mutex;
    size_t seen; /* guarded by mutex */
    crawl_page pages[CRAWL_MAX_PAGES];
} crawl;

/* NULL stands for the correct step. */
typedef struct crawl_steps {
    void (*refused)(crawl_page *page);
    void (*save)(const char *path, const char *text);
} crawl_steps;

extern const crawl_steps steps;

void *crawl_start(const lc_crawl_config *config);
void crawl_wait(void *self);
void crawl_stop(void *self);

#define BROKEN_CRAWLER(title)                                                                  \
    LC_PIPELINE_ADAPTER(.name = (title), .crawl_start = crawl_start, .crawl_wait = crawl_wait, \
                        .crawl_stop = crawl_stop, .interrupted = lcr_interrupt_pending)

#endif
