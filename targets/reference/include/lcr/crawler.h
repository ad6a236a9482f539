/*
 * Visits pages and those that they link to, and can be stopped and resumed. A page is pending from
 * the moment it is found until a visit of it has succeeded, so a stop at any point loses none. A
 * page may be visited again after a restart.
 */
#ifndef LCR_CRAWLER_H
#define LCR_CRAWLER_H

#include <lcr/deadline.h>

LCR_BEGIN_DECLS

typedef struct lcr_crawler lcr_crawler;
typedef struct lcr_visit lcr_visit;

typedef struct lcr_crawler_config {
    const char *first_page; /* used if there is no saved work */
    const char *state_path;
    unsigned workers;
    void *context;
    /*
     * Calls lcr_visit_link for each link. A throw leaves the page pending until the next start; an
     * error is not reported further. A stop interrupts it.
     */
    int (*visit)(void *context, const char *page, lcr_visit *visit);
} lcr_crawler_config;

/*
 * Fails with LCR_NO_MEMORY, LCR_NO_THREAD, LCR_IO_ERROR, or LCR_INVALID, which also stands for a
 * state file that is damaged or of another version. The file is then left as it is.
 */
lcr_status lcr_crawler_start(lcr_crawler **crawler, const lcr_crawler_config *config);
/*
 * On the visit's thread. LCR_INVALID for a name with a newline, which is ignored. After
 * LCR_NO_MEMORY the page being visited stays pending, so that the link is found again.
 */
lcr_status lcr_visit_link(lcr_visit *visit, const char *page);
/* LCR_OK once every page is visited; LCR_FAILED if all visits are over and pages are pending. */
lcr_status lcr_crawler_await(lcr_crawler *crawler, lcr_deadline deadline);
/*
 * Replaces the state file, also while the crawl runs, whatever interrupts come. After
 * LCR_NO_MEMORY or LCR_IO_ERROR the earlier state stands, which misses no page either.
 */
lcr_status lcr_crawler_save(lcr_crawler *crawler);
/* Interrupts the visits, waits for them, saves and frees. No outside call may overlap it. */
lcr_status lcr_crawler_stop(lcr_crawler *crawler);

LCR_END_DECLS

#endif
