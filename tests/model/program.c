/*
 * model-checks                    lists the checks
 * model-checks NAME               prints what a check observes
 * model-checks NAME OBSERVATION   aborts unless it observes that
 * model-checks --next             does that for the next check on the agenda
 */
#include "tests/model/kit/agenda.h"
#include "tests/model/kit/check.h"

#include <string.h>

int main(int argc, char **argv) {
    if (argc == 1) {
        list_checks();
    } else if (strcmp(argv[1], "--next") == 0) {
        run_next_on_agenda();
    } else {
        run_check(argv[1], argc > 2 ? argv[2] : NULL);
    }
    return 0;
}
