#include "base/random.h"
#include "tests/support/lastcall.h"
#include "tests/support/test.h"

#include <lcr/crawler.h>
#include <lcr/interrupt.h>
#include <lcr/sync.h>

#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { PAGES = 31 };

/* Page n links to 2n + 1, 2n + 2 and the root. */
typedef struct site {
    atomic_int visits[PAGES];
    long stall_at; /* this page's visit waits for the stop, and only then finds its links */
    long fail_at;
    lcr_latch stalled;
} site;

static int visit_page(void *context, const char *page, lcr_visit *visit) {
    site *web = context;
    long number = strtol(page, NULL, 10);
    if (number < 0 || number >= PAGES || number == web->fail_at) {
        return 1;
    }
    if (number == web->stall_at) {
        lcr_latch_count_down(&web->stalled);
        lcr_sleep_until(LCR_NEVER);
    }
    for (long child = 2 * number + 1; child <= 2 * number + 2; child++) {
        char link[32];
        snprintf(link, sizeof link, "%ld", child < PAGES ? child : 0);
        lcr_visit_link(visit, link);
    }
    web->visits[number]++;
    return 0;
}

static lcr_status try_start(lcr_crawler **crawler, site *web, const char *path) {
    return lcr_crawler_start(crawler, &(lcr_crawler_config){"0", path, 3, web, visit_page});
}

static lcr_crawler *start(site *web, const char *path, long stall_at, long fail_at) {
    web->stall_at = stall_at;
    web->fail_at = fail_at;
    lcr_latch_init(&web->stalled, 1);
    lcr_crawler *crawler = NULL;
    CHECK_EQUAL(try_start(&crawler, web, path), LCR_OK);
    if (stall_at >= 0) {
        lcr_latch_await(&web->stalled, LCR_NEVER);
    }
    return crawler;
}

static void finish(site *web, const char *path, int most_visits) {
    lcr_crawler *crawler = start(web, path, -1, -1);
    CHECK_EQUAL(lcr_crawler_await(crawler, LCR_NEVER), LCR_OK);
    CHECK_EQUAL(lcr_crawler_stop(crawler), LCR_OK);
    for (int i = 0; i < PAGES; i++) {
        CHECK_THAT(web->visits[i] >= 1 && web->visits[i] <= most_visits, "page %d had %d visits", i,
                   web->visits[i]);
    }
}

TEST(links_found_during_the_stop_are_saved) {
    for (long page = 0; page < PAGES; page += 5) {
        site web = {0};
        const char *path = text_of("%s/file", temp_folder());
        CHECK_EQUAL(lcr_crawler_stop(start(&web, path, page, -1)), LCR_OK);
        finish(&web, path, 1);
    }
}

TEST(a_failed_visit_is_tried_again_after_a_restart) {
    site web = {0};
    const char *path = text_of("%s/file", temp_folder());
    lcr_crawler *crawler = start(&web, path, -1, 2);
    CHECK_EQUAL(lcr_crawler_await(crawler, LCR_NEVER), LCR_FAILED);
    CHECK_EQUAL(lcr_crawler_stop(crawler), LCR_OK);
    CHECK_CONTAINS(file_text(path), "\ntodo 2\n");
    finish(&web, path, 1);
}

TEST(a_save_without_room_keeps_the_earlier_state) {
    site web = {0};
    const char *path = text_of("%s/file", temp_folder());
    CHECK_EQUAL(lcr_crawler_stop(start(&web, path, 0, -1)), LCR_OK);
    lcr_crawler *crawler = start(&web, path, 5, -1);

    signal(SIGXFSZ, SIG_IGN);
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){16, usual.rlim_max});
    lcr_status status = lcr_crawler_stop(crawler);
    setrlimit(RLIMIT_FSIZE, &usual);

    CHECK_EQUAL(status, LCR_IO_ERROR);
    CHECK_TEXT(file_text(path), "lcr-crawl 1\ntodo 2\ntodo 1\ndone 0\nend\n");
    finish(&web, path, 2);
}

static lcr_status start_from(const char *bytes, size_t size) {
    const char *path = text_of("%s/file", temp_folder());
    FILE *file = fopen(path, "w");
    CHECK(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
    site web = {.stall_at = -1, .fail_at = -1};
    lcr_crawler *crawler = NULL;
    lcr_status status = try_start(&crawler, &web, path);
    if (crawler) {
        lcr_crawler_stop(crawler);
    } else {
        CHECK(memcmp(file_text(path), bytes, size) == 0);
    }
    return status;
}

static const char sound_state[] = "lcr-crawl 1\ntodo 2\ndone 0\nend\n";

TEST(a_state_that_is_cut_short_or_newer_is_refused_and_kept) {
    CHECK_EQUAL(start_from(sound_state, strlen(sound_state)), LCR_OK);
    for (size_t size = 0; size < strlen(sound_state); size++) {
        CHECK_EQUAL(start_from(sound_state, size), LCR_INVALID);
    }
    const char newer[] = "lcr-crawl 2\nend\n";
    CHECK_EQUAL(start_from(newer, strlen(newer)), LCR_INVALID);
}

TEST(a_changed_byte_is_refused_unless_it_is_in_a_name) {
    rng seed = {1};
    for (size_t at = 0; at < strlen(sound_state); at++) {
        char state[sizeof sound_state];
        memcpy(state, sound_state, sizeof state);
        state[at] = (char)(state[at] ^ (char)(1 + rng_below(&seed, 255)));
        bool ends_name = sound_state[at] == '\n' && sound_state[at - 1] == '2';
        bool in_name = sound_state[at] == '2' || sound_state[at] == '0' || ends_name;
        bool sound = in_name && state[at] != '\0' && state[at] != '\n';
        CHECK_EQUAL(start_from(state, strlen(sound_state)), sound ? LCR_OK : LCR_INVALID);
    }
}
