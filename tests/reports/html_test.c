#include "tests/reports/samples.h"

#include <string.h>

/* Opens the report in Chromium with browser_probe.js, and returns what that saw. */
static const char *probe(report run, const char *window) {
    const char *folder = temp_folder();
    const char *page = put_file(folder, "report.html",
                                text_of("%s<script>%s</script>", written_as(&run, "html"),
                                        file_text(SOURCE_DIR "/tests/reports/browser_probe.js")));
    const outcome browser =
        RUN("env", text_of("HOME=%s", folder), "chromium", "--headless", "--no-sandbox",
            "--disable-gpu", "--disable-dev-shm-usage", "--disable-background-networking",
            "--host-resolver-rules=MAP * ~NOTFOUND", text_of("--user-data-dir=%s/profile", folder),
            text_of("--window-size=%s", window), "--virtual-time-budget=5000", "--dump-dom", page);
    CHECK_STATUS(browser, 0);
    CHECK_CONTAINS(browser.out, "<title>");
    const char *title = strstr(browser.out, "<title>");
    return text_of("%.*s", (int)strcspn(title, "\n"), title);
}

/* The counts are of results, rows, columns, and defects and notices. */
static void check_usable(const char *seen) {
    static const char *const wanted[] = {
        "all=9,5,3,6 ",       "byRule=2,1,3,1 ", "byTarget=5,5,2,4 ", "byLane=1,1,2,2 ",
        "byVerdict=3,3,3,3 ", "tabStops=1 ",     "afterKeys=skip ",   "afterEnter=r5 ",
        "overflow=false ",    "foreign=0 ",      "deadLinks=0 ",      "column=2 ",
        "backdrops=2 ",       "faint=0 ",        "afterClick=d0 ",
    };
    for (size_t i = 0; i < COUNT_OF(wanted); i++) {
        CHECK_CONTAINS(seen, wanted[i]);
    }
}

TEST(filters_keys_and_both_themes_work_in_a_browser) {
    check_usable(probe(full_sample(), "1300,900"));
}

TEST(hostile_text_stays_text_and_fits_a_narrow_window) {
    const char *seen = probe(hostile_sample(), "500,900");
    check_usable(seen);
    CHECK_CONTAINS(seen, "literal=true ");
}

TEST(the_page_leads_with_defects_and_their_source_lines) {
    const report sample = defects_sample();
    const char *page = written_as(&sample, "html");
    CHECK_CONTAINS(page, "<h1>3 defects found, besides the known ones</h1>");
    check_order(page, "destroy frees the lock", "add keeps the lock");
    check_order(page, "add keeps the lock", "resume is lost");
    check_order(page, "resume is lost", "<section id=\"matrix\">");
    CHECK_CONTAINS(page, "<span>40</span>pthread_mutex_unlock(&amp;p-&gt;lock);");
    CHECK_EQUAL(occurrences(page, "class=\"finding\""), 4);
    CHECK_EQUAL(occurrences(page, "class=\"notice\""), 0);
    const report hostile = made_hostile(defects_sample());
    CHECK_LACKS(written_as(&hostile, "html"), "<img");
}

TEST(the_page_says_what_a_pass_is_worth_without_its_script) {
    static const char *const parts[] = {
        "18446744073709551615",
        "500 schedules per scenario",
        "<dd>0.1.0</dd>",
        "my-pool<small>1.4</small>",
        "Declared limits: LC_ONE_PER_PROCESS",
        "<summary>1 of 2</summary>",
        "reached 40 times, never failed",
    };
    report sample = full_sample();
    const char *page = written_as(&sample, "html");
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        CHECK_CONTAINS(page, parts[i]);
    }
    CHECK_LACKS(page, "incomplete");
    sample.run.complete = false;
    CHECK_CONTAINS(written_as(&sample, "html"), "the run is incomplete");
}
