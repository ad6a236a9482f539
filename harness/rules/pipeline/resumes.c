#include "harness/rules/pipeline/fixture/guest.h"

#include <stdio.h>
#include <string.h>

#define MAX_PAGES 6
#define PATH_SIZE 4096

static const char *const page_names[MAX_PAGES] = {"page-1", "page-2", "page-3",
                                                  "page-4", "page-5", "page-6"};

/* A binary tree, so that a lost link loses pages. Each leaf links back to the root. */
struct lc_site {
    unsigned pages; /* set before the first crawl */
    lc_counter moves;
    lc_counter visits[MAX_PAGES];
    lc_crawl_config config;
    char state_path[PATH_SIZE];
};

static unsigned index_of(const lc_site *site, const char *page) {
    for (unsigned i = 0; i < site->pages; i++) {
        if (strcmp(page, page_names[i]) == 0) {
            return i;
        }
    }
    return MAX_PAGES;
}

/* A point in a visit at which a stop may land. */
static bool goes_on(lc_site *site) {
    lc_add(&site->moves, 1);
    lc_step();
    pipeline_may_swallow_interrupt("page visit");
    return !pipeline_ops()->interrupted || !pipeline_ops()->interrupted();
}

bool lc_site_visit(void *opaque, const char *page, void (*found)(void *context, const char *link),
                   void *context) {
    lc_site *site = opaque;
    unsigned index = index_of(site, page);
    if (index == MAX_PAGES) {
        lc_note("the crawl asks for a page that does not exist");
        return true;
    }
    for (unsigned child = 2 * index + 1; child <= 2 * index + 2; child++) {
        if (!goes_on(site)) {
            lc_note("the visit of %s is interrupted", page_names[index]);
            return false;
        }
        bool exists = child < site->pages && child < MAX_PAGES;
        found(context, page_names[exists ? child : 0]);
    }
    lc_note("%s is visited", page_names[index]);
    lc_add(&site->visits[index], 1);
    return true;
}

static const char *first_unvisited(const lc_site *site) {
    for (unsigned i = 0; i < site->pages; i++) {
        if (lc_count(&site->visits[i]) == 0) {
            return page_names[i];
        }
    }
    return NULL;
}

static void stop(void *crawl) {
    lc_note("the crawl is stopped");
    lc_expect("crawl_stop returns");
    lc_try(pipeline_ops()->crawl_stop, crawl);
    lc_expect(NULL);
}

typedef struct attempt {
    const lc_crawl_config *config;
    void *crawl;
} attempt;

static void call_start(void *argument) {
    attempt *start = argument;
    start->crawl = pipeline_ops()->crawl_start(start->config);
}

static void *try_start(const lc_site *site) {
    attempt start = {.config = &site->config};
    lc_note("a crawl starts");
    lc_expect("crawl_start returns");
    lc_try(call_start, &start);
    lc_expect(NULL);
    return start.crawl;
}

static void crawl_a_little(lc_site *site, unsigned moves) {
    int goal = lc_count(&site->moves) + (int)moves;
    void *crawl = try_start(site);
    if (crawl) {
        lc_await_for(&site->moves, goal, lc_short_time());
        stop(crawl);
    }
}

static void finish(void *crawl) {
    lc_expect("crawl_wait returns");
    pipeline_ops()->crawl_wait(crawl);
    stop(crawl);
}

static void check_all_visited(const lc_site *site) {
    const char *missed = first_unvisited(site);
    LC_CHECK(!missed, "a crawl that is stopped and restarted visits every page",
             "%s was never visited", missed);
}

static void crawl_to_the_end(lc_site *site) {
    lc_faults_enabled(false);
    void *crawl = try_start(site);
    LC_CHECK(crawl, "a crawl can start from what the last one left", "crawl_start failed");
    finish(crawl);
}

static lc_site *new_site(void) {
    lc_site *site = lc_new(sizeof *site);
    site->pages = lc_shape("pages", 2, MAX_PAGES);
    snprintf(site->state_path, PATH_SIZE, "%s/crawl", lc_scratch_folder());
    site->config = (lc_crawl_config){site, page_names[0], site->state_path,
                                     .workers = lc_shape("workers", 1, 2)};
    return site;
}

static void stop_and_restart(void) {
    lc_site *site = new_site();
    crawl_a_little(site, lc_shape("first stop after", 0, 6));
    if (lc_shape("stops", 1, 2) == 2) {
        crawl_a_little(site, lc_shape("second stop after", 0, 3));
    }
    if (first_unvisited(site)) {
        lc_exercised();
    }
    crawl_to_the_end(site);
    check_all_visited(site);
}

/* A crawl that cannot read its saved work must not take that for having none left. */
static void state_out_of_reach(void) {
    lc_site *site = new_site();
    lc_faults_enabled(false);
    crawl_a_little(site, lc_shape("first stop after", 0, 6));
    lc_faults_enabled(true);
    void *crawl = try_start(site);
    lc_faults_enabled(false);
    if (crawl) {
        finish(crawl);
        check_all_visited(site);
    }
    lc_exercised();
}

/* A crash of the machine can leave that. The crawl may refuse it, or begin again. */
static void empty_state(void) {
    lc_site *site = new_site();
    FILE *file = fopen(site->state_path, "we");
    if (file && fclose(file) == 0) {
        crawl_a_little(site, 1);
        lc_exercised();
    }
}

LC_RULE(.id = "pipeline.resumes", .level = LC_PROMISED,
        .statement = "A crawl that is stopped anywhere, or by a full disk or a shortage, and "
                     "restarted misses no "
                     "page.",
        .source = "JCiP 7.2.5",
        .reason = "Work that is neither done nor saved is never done, and nothing shows it.",
        .mend =
            "Record a link as pending before handing it to the pool, keep it so until its visit "
            "has ended, and replace the saved state atomically.",
        .needs = {.operations = "crawl_start"},
        .scenarios = {
            {"stop", stop_and_restart, .faults = "swallowed-interrupt"},
            {"full-disk", stop_and_restart, .faults = "disk-full io-error", .needs_fault = true},
            {"shortage", stop_and_restart, .needs = {.promises = LC_REPORTS_SHORTAGE},
             .faults = "no-memory no-thread no-descriptor", .needs_fault = true, .effort = 50},
            {"out-of-reach", state_out_of_reach, .faults = "no-descriptor", .needs_fault = true,
             .effort = 5},
            {"empty-state", empty_state, .effort = 1},
        });
