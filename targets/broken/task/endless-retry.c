/*
 * @summary Retries a failed write until it works, with no look at its flag.
 * @breaks task.responds
 * @fault io-error
 */
#include "kit/plain.h"

static lc_task_result run(void *state) {
    (void)state;
    const int file = create_file(lc_task_output());
    if (file < 0) {
        return LC_TASK_FAILED;
    }
    int written = 0;
    for (; written < RECORDS && !stop; written++) {
        while (!write_record(file)) { /* The mistake. */
            sleep(1);
        }
    }
    return result_of(close(file) == 0 && written == RECORDS);
}

LC_TASK_ADAPTER(.name = "broken/task/endless-retry", .run = run, .flag = LC_FLAG(stop));
