/*
 * model-checks                    lists the checks
 * model-checks NAME               prints what a check observes
 * model-checks NAME OBSERVATION   aborts unless it observes that
 */
#include "tests/model/kit/check.h"

#include <stddef.h>

int main(int argc, char **argv) {
    if (argc == 1) {
        list_checks();
    } else {
        run_check(argv[1], argc > 2 ? argv[2] : NULL);
    }
    return 0;
}
