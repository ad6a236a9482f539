#include "tests/model/comparison.h"

TEST(every_check_observes_under_the_scheduler_what_it_does_natively) { check_agreement(false); }

TEST(another_observation_fails) {
    const char *const name = "mutexes/an_error_checking_mutex_reports_misuse";
    const outcome native = run_natively(name);
    CHECK_STATUS(native, 0);
    for (setting where = UNDER_EXEC; where <= INSIDE_A_TARGET; where++) {
        CHECK_STATUS(run_modelled(name, native.out, where), 0);
        const outcome run = run_modelled(name, text_of("%s0", native.out), where);
        CHECK_STATUS(run, 1);
        CHECK_CONTAINS(run.err, "differs: natively");
    }
}
