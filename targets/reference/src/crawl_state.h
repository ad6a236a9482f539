/*
 * The pages that a crawl knows, and their file: the line "lcr-crawl 1", a line "done NAME" or
 * "todo NAME" for each page, and the line "end". The caller provides the locking.
 */
#ifndef LCR_CRAWL_STATE_H
#define LCR_CRAWL_STATE_H

#include <lcr/crawler.h>

typedef struct lcr_page {
    struct lcr_page *older; /* constant, like the next two */
    lcr_crawler *crawler;
    const char *name;
    bool done;
} lcr_page;

/* Zeroed memory is an empty one. */
typedef struct lcr_crawl_state {
    lcr_crawler *crawler; /* handed on to the pages */
    void *by_name;
    lcr_page *newest;
    size_t pending;
} lcr_crawl_state;

/* `*added` is NULL if the page was known. LCR_INVALID or LCR_NO_MEMORY change nothing. */
lcr_status lcr_crawl_state_add(lcr_crawl_state *state, const char *name, lcr_page **added);
void lcr_crawl_state_mark_done(lcr_crawl_state *state, lcr_page *page);
/* A missing file adds nothing. */
lcr_status lcr_crawl_state_load(lcr_crawl_state *state, const char *path);
/* The file's contents, to be freed; NULL if memory is short. */
char *lcr_crawl_state_format(const lcr_crawl_state *state, size_t *size);
void lcr_crawl_state_destroy(lcr_crawl_state *state);

#endif
