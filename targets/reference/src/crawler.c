/* Lock order: `saving`, then `mutex`. Neither is held across a call of the executor. */
#include "crawl_state.h"

#include <lcr/atomic_file.h>
#include <lcr/executor.h>

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

struct lcr_crawler {
    int (*visit)(void *context, const char *page, lcr_visit *visit);
    void *context;
    lcr_executor *executor;
    pthread_mutex_t saving; /* so that an older state never replaces a newer */
    pthread_mutex_t mutex;
    lcr_crawl_state state; /* guarded by mutex */
    char state_path[];
};

struct lcr_visit {
    lcr_crawler *crawler;
    bool lost_a_link;
};

static int visit_page(void *argument) {
    lcr_page *const page = argument;
    lcr_crawler *const self = page->crawler;
    lcr_visit visit = {.crawler = self};
    if (self->visit(self->context, page->name, &visit) == 0 && !visit.lost_a_link) {
        pthread_mutex_lock(&self->mutex);
        lcr_crawl_state_mark_done(&self->state, page);
        pthread_mutex_unlock(&self->mutex);
    }
    return 0;
}

static lcr_status schedule(lcr_page *page) {
    const lcr_task task = {.run = visit_page, .argument = page};
    return lcr_executor_execute(page->crawler->executor, &task, LCR_NEVER);
}

lcr_status lcr_visit_link(lcr_visit *visit, const char *page) {
    lcr_crawler *const self = visit->crawler;
    lcr_page *added = NULL;
    pthread_mutex_lock(&self->mutex);
    const lcr_status status = lcr_crawl_state_add(&self->state, page, &added);
    pthread_mutex_unlock(&self->mutex);
    if (status == LCR_NO_MEMORY) {
        visit->lost_a_link = true;
    }
    if (added != NULL) {
        schedule(added); /* if that is refused, the page stays pending and is saved */
    }
    return status;
}

/* Visits add pages meanwhile, but only at the newer end, and finish none that is not scheduled. */
static lcr_status schedule_pending(lcr_page *newest) {
    lcr_status status = LCR_OK;
    for (lcr_page *page = newest; page != NULL && status == LCR_OK; page = page->older) {
        if (!page->done) {
            status = schedule(page);
        }
    }
    return status;
}

static void end_visits(lcr_crawler *self) {
    if (self->executor != NULL) {
        lcr_executor_shutdown_now(self->executor);
        lcr_executor_destroy(self->executor);
    }
}

static void free_crawler(lcr_crawler *self) {
    const int cause = errno;
    lcr_crawl_state_destroy(&self->state);
    pthread_mutex_destroy(&self->mutex);
    pthread_mutex_destroy(&self->saving);
    free(self);
    errno = cause;
}

static lcr_status begin(lcr_crawler *self, const lcr_crawler_config *config) {
    lcr_status status = lcr_crawl_state_load(&self->state, self->state_path);
    if (status == LCR_OK && self->state.newest == NULL) {
        lcr_page *first = NULL;
        status = lcr_crawl_state_add(&self->state, config->first_page, &first);
    }
    if (status == LCR_OK) {
        const lcr_executor_config pool = {.core_size = config->workers,
                                          .threads = {.name = "crawler"}};
        status = lcr_executor_create(&self->executor, &pool);
    }
    return status == LCR_OK ? schedule_pending(self->state.newest) : status;
}

lcr_status lcr_crawler_start(lcr_crawler **crawler, const lcr_crawler_config *config) {
    *crawler = NULL;
    if (config->first_page == NULL || config->state_path == NULL || config->visit == NULL) {
        return LCR_INVALID;
    }
    const size_t path_size = strlen(config->state_path) + 1;
    lcr_crawler *const self = calloc(1, sizeof *self + path_size);
    if (self == NULL) {
        return LCR_NO_MEMORY;
    }
    self->visit = config->visit;
    self->context = config->context;
    self->state.crawler = self;
    memcpy(self->state_path, config->state_path, path_size);
    pthread_mutex_init(&self->saving, NULL);
    pthread_mutex_init(&self->mutex, NULL);
    const lcr_status status = begin(self, config);
    if (status == LCR_OK) {
        *crawler = self;
    } else {
        end_visits(self);
        free_crawler(self);
    }
    return status;
}

lcr_status lcr_crawler_await(lcr_crawler *crawler, lcr_deadline deadline) {
    const lcr_status status = lcr_executor_wait_idle(crawler->executor, deadline);
    pthread_mutex_lock(&crawler->mutex);
    const bool complete = crawler->state.pending == 0;
    pthread_mutex_unlock(&crawler->mutex);
    return status == LCR_OK && !complete ? LCR_FAILED : status;
}

lcr_status lcr_crawler_save(lcr_crawler *crawler) {
    pthread_mutex_lock(&crawler->saving);
    pthread_mutex_lock(&crawler->mutex);
    size_t size = 0;
    char *const text = lcr_crawl_state_format(&crawler->state, &size);
    pthread_mutex_unlock(&crawler->mutex);

    lcr_shield_begin();
    const lcr_status status =
        text != NULL ? lcr_atomic_file_replace(crawler->state_path, text, size) : LCR_NO_MEMORY;
    lcr_shield_end();
    pthread_mutex_unlock(&crawler->saving);
    free(text);
    return status;
}

lcr_status lcr_crawler_stop(lcr_crawler *crawler) {
    end_visits(crawler);
    const lcr_status status = lcr_crawler_save(crawler);
    free_crawler(crawler);
    return status;
}
