#include "broken/pipeline/kit/crawl.h"

#include <lcr/atomic_file.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define STEP(name, correct) (steps.name ? steps.name : (correct))

static void follow(void *context, const char *link);

static int visit(void *argument) {
    crawl_page *page = argument;
    lc_site_visit(page->crawl->config.site, page->name, follow, page->crawl);
    return 0;
}

static int after_visit(void *argument, lcr_outcome outcome) {
    ((crawl_page *)argument)->unfinished = outcome != LCR_TASK_COMPLETED;
    return 0;
}

/* NULL if it was seen before. */
static crawl_page *new_page(crawl *self, const char *name) {
    crawl_page *page = NULL;
    pthread_mutex_lock(&self->mutex);
    size_t i = 0;
    while (i < self->seen && strcmp(self->pages[i].name, name) != 0) {
        i++;
    }
    if (i == self->seen && i < CRAWL_MAX_PAGES) {
        page = &self->pages[self->seen++];
        page->crawl = self;
        snprintf(page->name, sizeof page->name, "%s", name);
    }
    pthread_mutex_unlock(&self->mutex);
    return page;
}

static void keep_for_later(crawl_page *page) { page->unfinished = true; }

static void follow(void *context, const char *link) {
    crawl *self = context;
    crawl_page *page = new_page(self, link);
    const lcr_task task = {.run = visit, .argument = page, .cleanup = after_visit};
    if (page && lcr_executor_execute(self->executor, &task, LCR_NEVER) != LCR_OK) {
        STEP(refused, keep_for_later)(page);
    }
}

void *crawl_start(const lc_crawl_config *config) {
    crawl *self = calloc(1, sizeof *self);
    const lcr_executor_config pool = {.core_size = config->workers};
    if (!self || lcr_executor_create(&self->executor, &pool) != LCR_OK) {
        free(self);
        return NULL;
    }
    self->config = *config;
    pthread_mutex_init(&self->mutex, NULL);
    FILE *saved = fopen(config->state_path, "re");
    if (!saved) {
        follow(self, config->first_page);
        return self;
    }
    char name[CRAWL_NAME_SIZE];
    while (fscanf(saved, "%31s", name) == 1) {
        follow(self, name);
    }
    fclose(saved);
    return self;
}

void crawl_wait(void *self) { lcr_executor_wait_idle(((crawl *)self)->executor, LCR_NEVER); }

static void save(const char *path, const char *text) {
    lcr_atomic_file_replace(path, text, strlen(text));
}

void crawl_stop(void *argument) {
    crawl *self = argument;
    /* As in the JDK, the pool refuses new work a moment before it interrupts its workers. */
    lcr_executor_shutdown(self->executor);
    lcr_executor_shutdown_now(self->executor);
    lcr_executor_destroy(self->executor);
    char text[CRAWL_MAX_PAGES * CRAWL_NAME_SIZE + 1] = "";
    char *end = text;
    for (size_t i = 0; i < self->seen; i++) {
        if (self->pages[i].unfinished) {
            end = stpcpy(stpcpy(end, self->pages[i].name), "\n");
        }
    }
    STEP(save, save)(self->config.state_path, text);
    pthread_mutex_destroy(&self->mutex);
    free(self);
}
