#include "kit/finding.h"

#include <glib.h>

#define DEFECT "a graceful g_thread_pool_free hangs when no worker could start"

static void run(gpointer task, gpointer unused) {
    (void)task;
    (void)unused;
}

int main(void) {
    GThreadPool *pool = g_thread_pool_new(run, NULL, 1, FALSE, NULL);
    allow_thread_starts(0);
    g_thread_pool_push(pool, "task", NULL);
    allow_thread_starts(1); /* the shortage is over */
    hang_shows(DEFECT);
    g_thread_pool_free(pool, FALSE, TRUE);
    conclude(false, DEFECT);
}
