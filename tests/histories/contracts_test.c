/* Scenarios keep to what an adapter declares, and a failure names the declaration that it lacks. */
#include "base/random.h"
#include "tests/support/lastcall.h"

#include <stdlib.h>
#include <string.h>

#define KIT SOURCE_DIR "/targets/broken/pool/kit/"

static outcome audit(const char *file, const char *rule, const char *schedules) {
    return AUDIT("run", text_of("%s/tests/histories/%s", SOURCE_DIR, file), KIT "lifecycle.c",
                 KIT "queue.c", KIT "workers.c", "--rule", rule, "--schedules", schedules, "--",
                 "-I" SOURCE_DIR "/targets");
}

static const char *first_excuse(outcome run) {
    return text_at(json_array_get(json_object_get(run.report, "defects"), 0), "excuse");
}

static void check_clause_excuses(const char *fuss, const char *clause) {
    setenv("FUSS", fuss, 1);
    unsetenv("FORBIDS");
    const outcome accused = audit("fussy-pool.c", "pool.resize,process.no-crash", "60");
    CHECK_STATUS(accused, 1);
    CHECK_TEXT(first_excuse(accused), text_of("\"%s\" in .forbids", clause));
    CHECK_CONTAINS(accused.out, "If its documentation says so");

    setenv("FORBIDS", clause, 1);
    const outcome excused = audit("fussy-pool.c", "pool.resize,process.no-crash", "60");
    CHECK_STATUS(excused, 0);
    CHECK_TEXT(verdict_of(excused, "*", "pool.resize"), "pass");
}

TEST(calls_that_may_not_overlap) { check_clause_excuses("overlap", "resize during resize"); }
TEST(a_call_that_may_not_follow) { check_clause_excuses("order", "resize after shutdown"); }
TEST(a_call_for_the_owner) { check_clause_excuses("thread", "resize from others"); }

static outcome declare(const char *clauses) {
    unsetenv("FUSS");
    setenv("FORBIDS", clauses, 1);
    return audit("fussy-pool.c", "pool.has-lifecycle", "1");
}

TEST(a_wrong_clause_is_named_with_its_mend) {
    const outcome misspelt = declare("resize during resise");
    CHECK_STATUS(misspelt, 2);
    CHECK_CONTAINS(misspelt.err, "resise");
    const outcome shapeless = declare("resize during resize, one at a time");
    CHECK_STATUS(shapeless, 2);
    CHECK_CONTAINS(shapeless.err, "'one at a time'");
    CHECK_CONTAINS(shapeless.err, "A during B");
}

static const char *any_clause(rng *random) {
    static const char *const sides[] = {"resize", "shutdown", "resize|shutdown", "wait_idle", "*"};
    static const char *const blanks[] = {" ", "  ", "\t", "\n "};
    const char *const blank = blanks[rng_below(random, COUNT_OF(blanks))];
    const char *const first = sides[rng_below(random, COUNT_OF(sides) - 1)];
    const char *const second = sides[rng_below(random, COUNT_OF(sides))];
    const char *const ends[] = {text_of("during%s%s", blank, second),
                                text_of("after%s%s", blank, second), "from others"};
    return text_of("%s%s%s%s", blank, first, blank, ends[rng_below(random, COUNT_OF(ends))]);
}

TEST(clauses_are_read_or_refused_whole) {
    rng random = {14};
    for (int round = 0; round < 12; round++) {
        const char *const first = any_clause(&random);
        char *const text = strdup(text_of("%s,%s", first, any_clause(&random)));
        CHECK_STATUS(declare(text), 0);
        text[rng_below(&random, (uint32_t)strlen(text))] = "%?\x1b\xff"[rng_below(&random, 4)];
        const outcome damaged = declare(text);
        free(text);
        CHECK_STATUS(damaged, 2);
        CHECK_CONTAINS(damaged.err, ".forbids");
        CHECK_LACKS(damaged.err, "\x1b");
    }
}

static const char *verdict_on_glue(void) {
    const outcome run = audit("glued-pool.c", "pool.no-memory", "20");
    CHECK(json_integer_value(json_object_get(result_of(run, "*", "*"), "faults_fired")) > 0);
    return verdict_of(run, "*", "pool.no-memory");
}

TEST(faults_spare_glue_and_nothing_else) {
    unsetenv("GLUE");
    CHECK_TEXT(verdict_on_glue(), "pass");
    setenv("GLUE", "marked", 1);
    CHECK_TEXT(verdict_on_glue(), "pass");
    setenv("GLUE", "unmarked", 1);
    CHECK_TEXT(verdict_on_glue(), "fail");
}
