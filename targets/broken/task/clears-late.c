/*
 * @summary May miss a request before its work begins, but clears its flag again in the middle of
 * it.
 * @breaks task.responds
 */
#include <lastcall/task.h>

#include <stdatomic.h>
#include <unistd.h>

static atomic_bool is_told_to_stop;

static lc_task_result run(void *unused) {
    (void)unused;
    is_told_to_stop = false;
    lc_task_began();
    usleep(1000);
    is_told_to_stop = false; /* the mistake: a second phase starts afresh */
    while (!is_told_to_stop) {
        usleep(1000);
    }
    return LC_TASK_CANCELLED;
}

LC_TASK_ADAPTER(.name = "broken/task/clears-late", .limits = LC_EARLY_CANCEL_IS_VOID, .run = run,
                .flag = LC_FLAG(is_told_to_stop));
