#include "tests/model/comparison.h"

#include <stdio.h>

TEST(every_check_observes_under_the_scheduler_what_it_does_natively) {
    check_agreement(all_checks(), false);
}

TEST(another_observation_fails) {
    const char *const name = "mutexes/an_error_checking_mutex_reports_misuse";
    const expectation right = {name, run_natively(name).out};
    const expectation wrong = {name, text_of("%s0", right.observation)};
    for (setting where = UNDER_EXEC; where < SETTINGS; where++) {
        CHECK_CONTAINS(run_modelled(wrong, where).err, "differs: natively");
        puts("\nThe next one is meant to disagree:");
        CHECK_EQUAL(count_disagreements((expectation[]){right, wrong, right}, 3, where), 1);
    }
}
